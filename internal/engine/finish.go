package engine

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Outcome is what a run found.
type Outcome struct {
	Tables   results.Tables // the nodes' columns are left for whoever stores the draws
	Warnings []string

	// Thresholds holds each event's, by node. Passing one is strict, except that
	// a lower event with a level also takes in the threshold itself. Package
	// ties says which losses count as equal to it.
	Thresholds [][]float64
}

// Finish works out the tables from a state that covers all the draws, and uses the state up.
//
// It goes through the draws again where one pass could not do: for a quantile
// that fell outside its window, for an event whose thresholds are simulated
// quantiles, and to give the sink the draws of the tail.
func (e *Engine) Finish(ctx context.Context, s *State, o Options) (*Outcome, error) {
	if !s.Done() || s.First != 0 || s.End != e.job.Draws {
		return nil, errors.New("not all of the draws have been made")
	}
	for i, m := range e.models {
		if err := m.checkFinite(s.tallies[i]); err != nil {
			return nil, err
		}
		// A wide enough window never narrows, so this ends.
		for margin := 24.0; s.tallies[i].missed(); margin *= 4 {
			s.tallies[i] = m.newTally(margin)
			again := pass{model: m, tally: s.tallies[i], workers: o.Workers, meter: newMeter(o, "repeating a pass", e.job.Draws)}
			if err := again.runAll(ctx); err != nil {
				return nil, err
			}
		}
	}
	out := &Outcome{Thresholds: e.events.thresholds(s.tallies[0])}
	if err := e.secondPass(ctx, s, out.Thresholds, o); err != nil {
		return nil, err
	}
	for _, n := range e.tree.nodes {
		out.Tables.Nodes = append(out.Tables.Nodes, results.Node{Node: n.Name, Kind: n.Kind, Parent: n.Parent})
	}
	var base *sheet
	for i, m := range e.models {
		sheet := &sheet{model: m, tree: e.tree, tally: s.tallies[i], base: base, out: out}
		if err := sheet.fill(ctx); err != nil {
			return nil, err
		}
		if i == 0 {
			base = sheet
		}
	}
	return out, nil
}

func (p *pass) runAll(ctx context.Context) error {
	if _, err := p.run(ctx, 0, p.model.Job.Draws, time.Time{}); err != nil {
		return err
	}
	return ctx.Err()
}

func (e *Engine) secondPass(ctx context.Context, s *State, thresholds [][]float64, o Options) error {
	keepTail := o.Sink != nil && e.job.Output.Draws == job.KeepTail
	if !keepTail && !e.events.anyLate() {
		return nil
	}
	meter := newMeter(o, "second pass", e.job.Draws*int64(len(e.models)))
	for i, m := range e.models {
		late := &tally{nodes: make([]*gauges, len(e.tree.nodes)), events: e.events.counters(thresholds, true), members: e.events.members}
		second := pass{model: m, tally: late, workers: o.Workers, meter: meter}
		if keepTail {
			lowest := settled(s.tallies[i].nodes[total].tails[0].VaR())
			second.sink, second.from = o.Sink, &lowest.Value
		}
		if err := second.runAll(ctx); err != nil {
			return err
		}
		for k, counter := range late.events {
			if counter != nil {
				s.tallies[i].events[k] = counter
			}
		}
	}
	return nil
}

// checkFinite refuses a scenario in which a loss overflowed, naming the deepest node that shows it.
func (m *model) checkFinite(t *tally) error {
	for i := len(t.nodes) - 1; i >= 0; i-- {
		if g := t.nodes[i]; g != nil && math.IsNaN(g.moments.Mean().Value) {
			return problem.Usage("scenario %q: some losses of %q are beyond 1.8e308, the largest number there is room for; "+
				"give its heaviest-tailed risks a limit", m.Name, m.engine.tree.nodes[i].Name)
		}
	}
	return nil
}

// settled unwraps a figure of a tail that is known not to have missed.
func settled[T any](figure T, err error) T {
	if err != nil {
		panic(err)
	}
	return figure
}
