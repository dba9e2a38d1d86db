package parallel

import (
	"slices"
	"sync"
)

// restrictions are the counts of workers that callers of Restrict hold now. They are
// kept for the process, as GOMAXPROCS is, so that no loop needs the count passed down to it.
var restrictions struct {
	sync.Mutex
	held []int
}

// Limit returns how many goroutines a parallel loop may use: the smallest
// restriction in force, or Workers if there is none.
func Limit() int {
	restrictions.Lock()
	defer restrictions.Unlock()
	if len(restrictions.held) == 0 {
		return Workers()
	}
	return slices.Min(restrictions.held)
}

// Restrict holds every parallel loop to so many workers, until lift is called.
// A count outside 1 to MaxWorkers, such as 0 for the default, changes nothing.
func Restrict(workers int) (lift func()) {
	if workers < 1 || workers > MaxWorkers {
		return func() {}
	}
	restrictions.Lock()
	defer restrictions.Unlock()
	restrictions.held = append(restrictions.held, workers)
	return sync.OnceFunc(func() {
		restrictions.Lock()
		defer restrictions.Unlock()
		i := slices.Index(restrictions.held, workers)
		restrictions.held = slices.Delete(restrictions.held, i, i+1)
	})
}
