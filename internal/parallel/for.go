package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for 0 to n − 1 on up to Limit goroutines. It hands out
// batches, so it suits many small tasks that need no cancelling or counting.
func For(n int, do func(i int)) {
	var next atomic.Int64
	var running sync.WaitGroup
	workers := min(Limit(), n)
	batch := max(1, n/(64*max(workers, 1)))
	for range workers {
		running.Go(func() {
			for end := 0; end < n; {
				end = int(next.Add(int64(batch)))
				for i := end - batch; i < min(end, n); i++ {
					do(i)
				}
			}
		})
	}
	running.Wait()
}
