package engine

import (
	"context"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/job"
)

// secondPosition says how far the second pass has come. That pass always covers all the draws.
type secondPosition struct {
	Scenario int   // those before it are done
	Next     int64 // the first draw of that scenario that is not
}

// NextPart returns where the draws of a scenario begin that the sink has not yet been given.
func (s *State) NextPart(scenario int) int64 {
	current, next, from := s.Scenario, s.Next, s.From
	if s.engine.job.Output.Draws == job.KeepTail {
		current, next, from = s.second.Scenario, s.second.Next, 0
	}
	switch {
	case scenario < current:
		return s.End
	case scenario == current:
		return next
	}
	return from
}

func (s *State) forgetSecondPass() {
	s.second, s.secondTallies = secondPosition{}, nil
}

// keepsTail reports whether it is the second pass that gives the sink its draws.
func (e *Engine) keepsTail(o Options) bool {
	return o.Sink != nil && e.job.Output.Draws == job.KeepTail
}

// secondPass counts the events whose thresholds were not known in the main pass,
// and gives the sink the draws of the tail if only those are kept. It goes on from
// where the state has it, and saves checkpoints as the main pass does.
func (e *Engine) secondPass(ctx context.Context, s *State, thresholds [][]float64, o Options) error {
	keepTail := e.keepsTail(o)
	if !keepTail && !e.plan.NeedsSecondPass() {
		return nil
	}
	at, draws := &s.second, s.End
	progress := newProgress(o, "second pass", draws*int64(len(e.models)))
	progress.add(draws*int64(at.Scenario) + at.Next)
	checkpoints := newCheckpointer(o)
	var current *pass
	for at.Scenario < len(e.models) {
		if len(s.secondTallies) == at.Scenario {
			s.secondTallies = append(s.secondTallies, e.plan.NewSecondTally(s.tallies[0], thresholds, s.tallies[at.Scenario].IsWeighted()))
		}
		if m := e.models[at.Scenario]; current == nil || current.model != m {
			current = m.newPass(s.secondTallies[at.Scenario], o.Workers, progress)
			if keepTail {
				lowest := tally.Must(s.tallies[at.Scenario].Nodes[tree.Total].Tails[0].VaR())
				current.writeTo(o.Sink, &lowest.Value)
			}
		}
		next, err := current.run(ctx, at.Next, draws, checkpoints.due)
		if err != nil {
			return err
		}
		if at.Next = next; next == draws {
			*at = secondPosition{Scenario: at.Scenario + 1}
		}
		if err := checkpoints.pause(ctx, s, at.Scenario < len(e.models)); err != nil {
			return err
		}
	}
	return nil
}
