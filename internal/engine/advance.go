package engine

import (
	"context"

	"github.com/riskagg/aggregate/job"
)

// Advance makes the main pass over what is left of a state's draws. The engine must be
// prepared. If ctx is cancelled, it saves a checkpoint and returns ctx's error.
func (e *Engine) Advance(ctx context.Context, s *State, o Options) error {
	if e.HasPilots() && !e.prepared {
		panic("engine: the job's pilots have not been run")
	}
	return e.advance(ctx, s, o, e.expected)
}

func (e *Engine) advance(ctx context.Context, s *State, o Options, expected forecast) error {
	draws := s.End - s.From
	progress := newProgress(o, "simulating", draws*int64(len(e.models)))
	if s.First == 0 && s.End >= e.sampling.Draws {
		progress.remark = func(done int64) string { return expected.describe(s.From + done/int64(len(e.models))) }
	}
	progress.add(draws*int64(s.Scenario) + s.Next - s.From)
	if e.job.Output.Draws == job.KeepTail || e.job.Output.Draws == job.KeepNone {
		o.Sink = nil
	}
	checkpoints := newCheckpointer(o)
	var current *pass
	for !s.Done() {
		m := e.models[s.Scenario]
		if len(s.tallies) == s.Scenario {
			s.tallies = append(s.tallies, m.newMainTally(e.sampling.Draws, e.windowMargin))
		}
		if current == nil || current.model != m {
			s.tallies[s.Scenario].Unpack()
			if current = m.newPass(s.tallies[s.Scenario], o.Workers, progress); o.Sink != nil {
				current.writeTo(o.Sink, nil)
			}
		}
		next, err := current.run(ctx, s.Next, s.End, checkpoints.due)
		if err != nil {
			return err
		}
		if s.Next = next; next == s.End {
			s.tallies[s.Scenario].Pack()
			s.Scenario, s.Next = s.Scenario+1, s.From
		}
		if err := checkpoints.pause(ctx, s, !s.Done()); err != nil {
			return err
		}
	}
	return nil
}
