package engine

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/riskagg/aggregate/internal/engine/figures"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// Outcome is what a run found.
type Outcome struct {
	Tables   results.Tables // the nodes' columns are left for whoever stores the draws
	Warnings []string

	// Thresholds holds each event's, by node. Passing one is strict, except that
	// a lower event with a level also takes in the threshold itself. Package
	// ties says which losses count as equal to it.
	Thresholds [][]float64

	Draws    int64     // in each scenario
	Sampling *Sampling // nil for a job without pilots
	// EquivalentDraws is set under tail sampling. Precision is the one that a job with a precision reached, or nil
	// if some figure has no interval.
	EquivalentDraws []figures.Equivalent
	Precision       *float64
}

// Finish works out the tables from a state that covers all the draws, and uses the state up.
//
// It goes through the draws again where one pass could not do: for a quantile
// that fell outside its window, for an event whose thresholds are simulated
// quantiles, and to give the sink the draws of the tail. It adds draws if a precision needs them.
func (e *Engine) Finish(ctx context.Context, s *State, o Options) (*Outcome, error) {
	if !s.Done() && s.From == 0 || s.First != 0 || s.End < e.sampling.Draws {
		return nil, errors.New("not all of the draws have been made")
	}
	if e.job.Precision > 0 && !e.restored {
		if err := e.reachPrecision(ctx, s, o); err != nil {
			return nil, err
		}
	}
	simulations, thresholds, err := e.complete(ctx, s, o)
	if err != nil {
		return nil, err
	}
	s.tallies = nil
	out, err := figures.WorkOut(ctx, e.plan, simulations, thresholds, o.Drain)
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{Tables: out.Tables, Warnings: out.Warnings, Thresholds: thresholds, Draws: s.End, EquivalentDraws: out.EquivalentDraws}
	if reached := out.Precision.Reached; e.job.Precision > 0 && !math.IsInf(reached, 1) {
		outcome.Precision = &reached
	}
	if e.HasPilots() {
		sampling := e.sampling
		sampling.Draws, outcome.Sampling = s.End, &sampling
	}
	return outcome, nil
}

// complete makes any further passes that the figures of a finished state need. It returns the events' thresholds too.
func (e *Engine) complete(ctx context.Context, s *State, o Options) ([]figures.Simulation, [][]float64, error) {
	for i, m := range e.models {
		repack := s.tallies[i].Unpack()
		if err := m.checkFinite(s.tallies[i]); err != nil {
			return nil, nil, err
		}
		// A quantile can, rarely, fall outside its window. The pass is then repeated with
		// wider ones. A wide enough window keeps every draw, so this loop ends.
		for margin := 24.0; s.tallies[i].MissedQuantile(); margin *= 4 {
			t := m.newMainTally(s.End, margin)
			if err := m.newPass(t, o.Workers, newProgress(o, "repeating a pass", s.End)).runAll(ctx, 0, s.End); err != nil {
				return nil, nil, err
			}
			s.tallies[i] = t
		}
		repack()
	}
	thresholds := e.plan.Thresholds(s.tallies[0])
	if err := e.secondPass(ctx, s, thresholds, o); err != nil {
		return nil, nil, err
	}
	simulations := make([]figures.Simulation, len(e.models))
	for i, m := range e.models {
		simulations[i] = figures.Simulation{
			Case: m.Case, Draws: s.End, Tally: s.tallies[i], Release1: o.Release1, Conditioned: m.conditioned, Laws: m.sources.Laws(),
			Presample: e.presample.errors[i](),
			Tree:      m.tree, Extras: m.extras, GrossLaws: m.gross.Laws(),
			NewReplay: func() risk.Replay { return m.newSimulator(m.mixture()).replay },
		}
		if s.secondTallies != nil {
			simulations[i].Tally = e.plan.WithEvents(s.tallies[i], s.secondTallies[i], s.tallies[0])
		}
		if m.tail != nil {
			simulations[i].ByChance = m.tail.loans().has
			for _, tail := range s.tallies[i].AllocatingTails() {
				tail.SetBook(m.tail.loans().book)
			}
		}
	}
	return simulations, thresholds, nil
}

func (p *pass) runAll(ctx context.Context, first, end int64) error {
	if _, err := p.run(ctx, first, end, time.Time{}); err != nil {
		return err
	}
	return ctx.Err()
}

// checkFinite refuses a scenario in which a loss overflowed, naming the deepest node that shows it.
func (m *model) checkFinite(t *tally.Tally) error {
	for i := len(m.tree.Nodes) - 1; i >= 0; i-- {
		if stats := t.Nodes[i]; stats != nil && math.IsNaN(stats.Moments.Mean().Value) {
			return m.overflowOf(i)
		}
	}
	return nil
}

func (m *model) overflowOf(node int) error {
	return problem.Usage("scenario %q: some losses of %q are beyond 1.8e308, the largest number there is room for; "+
		"give its heaviest-tailed risks a limit", m.Name, m.tree.Nodes[node].Name)
}
