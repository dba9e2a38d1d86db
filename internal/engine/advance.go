package engine

import (
	"context"
	"time"

	"github.com/riskagg/aggregate/job"
)

// checkpointShare keeps checkpoints under a fiftieth of the time, by spacing
// those of a large state up to twenty times as far apart.
const checkpointShare = 50

// Advance makes the main pass over what is left of a state's draws. If ctx is
// cancelled, it saves a checkpoint and returns ctx's error.
func (e *Engine) Advance(ctx context.Context, s *State, o Options) error {
	stretch := s.End - s.First
	meter := newMeter(o, "simulating", stretch*int64(len(e.models)))
	meter.add(stretch*int64(s.Scenario) + s.Next - s.First)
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
			s.tallies = append(s.tallies, m.newTally(e.margin))
		}
		if current == nil || current.model != m {
			current = &pass{model: m, tally: s.tallies[s.Scenario], sink: o.Sink, workers: o.Workers, meter: meter}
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
			due = time.Now().Add(max(o.CheckpointEvery, min(checkpointShare*time.Since(start), 20*o.CheckpointEvery)))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
