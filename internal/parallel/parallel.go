// Package parallel spreads independent tasks over the processors and counts them off.
package parallel

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Each calls task for 0 to n - 1, and progress, one call at a time, at the start and as each ends.
// Once the context is cancelled it starts no more, and returns the context's error.
func Each(ctx context.Context, n int, progress func(done, total int), task func(i int)) error {
	var group errgroup.Group
	group.SetLimit(Limit())
	var counting sync.Mutex
	done := 0
	progress(done, n)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error {
			task(i)
			counting.Lock()
			defer counting.Unlock()
			done++
			progress(done, n)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
