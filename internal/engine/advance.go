package engine

import (
	"context"

	"github.com/riskagg/aggregate/job"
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
	checkpoints := newCheckpointer(o)
	var current *pass
	for !s.Done() {
		m := e.models[s.Scenario]
		if len(s.tallies) == s.Scenario {
			s.tallies = append(s.tallies, m.newMainTally(e.windowMargin))
		}
		if current == nil || current.model != m {
			current = &pass{model: m, tally: s.tallies[s.Scenario], sink: o.Sink, workers: o.Workers, progress: progress}
		}
		next, err := current.run(ctx, s.Next, s.End, checkpoints.due)
		if err != nil {
			return err
		}
		if s.Next = next; next == s.End {
			s.Scenario, s.Next = s.Scenario+1, s.First
		}
		if err := checkpoints.pause(ctx, s, !s.Done()); err != nil {
			return err
		}
	}
	return nil
}
