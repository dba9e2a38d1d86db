package engine

import (
	"context"
	"time"
)

// A large state takes long to write. So the wait for the next checkpoint is
// workPerCheckpoint times as long as the last one took, but at least
// Options.CheckpointEvery and at most longestWait times that.
const (
	workPerCheckpoint = 50
	longestWait       = 20
)

// checkpointer decides when a pass saves its state.
type checkpointer struct {
	save  func(*State) error // nil if nothing is saved
	every time.Duration
	due   time.Time // when the pass should next pause; zero for never
}

func newCheckpointer(o Options) *checkpointer {
	c := &checkpointer{save: o.Checkpoint, every: o.CheckpointEvery}
	if c.save != nil {
		c.due = time.Now().Add(c.every)
	}
	return c
}

// pause is called while the state stands still. It saves the state if ctx is cancelled,
// or if a checkpoint is due and the pass has more to do. Then it returns ctx's error.
func (c *checkpointer) pause(ctx context.Context, s *State, more bool) error {
	cancelled, start := ctx.Err(), time.Now()
	if c.save != nil && (cancelled != nil || more && !start.Before(c.due)) {
		if err := c.save(s); err != nil {
			return err
		}
		c.due = time.Now().Add(max(c.every, min(workPerCheckpoint*time.Since(start), longestWait*c.every)))
	}
	return cancelled
}
