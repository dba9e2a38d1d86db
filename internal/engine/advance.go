package engine

import (
	"context"
	"time"

	"github.com/riskagg/aggregate/job"
)

// A large state takes long to write. So the wait for the next checkpoint is
// workPerCheckpoint times as long as the last one took, but at least
// Options.CheckpointEvery and at most longestWait times that.
const (
	workPerCheckpoint = 50
	longestWait       = 20
)

// Advance makes the main pass over what is left of a state's draws. If ctx is
// cancelled, it saves a checkpoint and returns ctx's error.
func (e *Engine) Advance(ctx context.Context, s *State, o Options) error {
	draws := s.End - s.First
	progress := newProgress(o, "simulating", draws*int64(len(e.models)))
	progress.add(draws*int64(s.Scenario) + s.Next - s.First)
	if e.job.Output.Draws == job.KeepTail || e.job.Output.Draws == job.KeepNone {
		o.Sink = nil
	}
	var due time.Time
	if o.Checkpoint != nil {
		due = time.Now().Add(o.CheckpointEvery)
	}
	var current *pass
	for !s.Done() {
		m := e.models[s.Scenario]
		if len(s.tallies) == s.Scenario {
			s.tallies = append(s.tallies, m.newTally(e.windowMargin))
		}
		if current == nil || current.model != m {
			current = &pass{model: m, tally: s.tallies[s.Scenario], sink: o.Sink, workers: o.Workers, progress: progress}
		}
		next, err := current.run(ctx, s.Next, s.End, due)
		if err != nil {
			return err
		}
		if s.Next = next; next == s.End {
			s.Scenario, s.Next = s.Scenario+1, s.First
		}
		if start := time.Now(); o.Checkpoint != nil && (ctx.Err() != nil || !s.Done() && !start.Before(due)) {
			if err := o.Checkpoint(s); err != nil {
				return err
			}
			due = time.Now().Add(max(o.CheckpointEvery, min(workPerCheckpoint*time.Since(start), longestWait*o.CheckpointEvery)))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
