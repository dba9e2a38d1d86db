package engine

import (
	"cmp"
	"encoding"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// A curve takes about 100 kB for each worker, and 50 rows. Risks have theirs in
// jobs of up to curvedRisks, and other nodes up to curvedNodes, from the top down.
const (
	curvedRisks = 200
	curvedNodes = 500
)

// tally holds everything that a pass accumulates for one scenario.
type tally struct {
	nodes   []*gauges     // nil for a node that needs none
	events  []*risk.Event // nil for an event that another pass counts
	members [][]member    // by node; shared
}

// gauges are one node's accumulators.
type gauges struct {
	moments *risk.Moments
	tails   []*risk.Tail // for the job's levels, and then for those of its events
	curve   *risk.Curve  // may be nil
}

// newTally returns the empty tally of the main pass. Its windows reach margin standard deviations.
func (m *model) newTally(margin float64) *tally {
	e, centres := m.engine, m.centres()
	t := &tally{nodes: make([]*gauges, len(e.tree.nodes)), events: e.events.early(), members: e.events.members}
	curved := e.curved()
	for i := range e.tree.nodes {
		if e.tree.nodes[i].isRisk() && !m.conditioned {
			continue
		}
		g := &gauges{moments: risk.NewMoments(centres[i])}
		config := risk.TailConfig{Draws: e.job.Draws, Margin: margin, Centre: centres[i]}
		if i == total {
			config.PartCentres = centres
		}
		g.addTails(config, e.job.Levels)
		if m.index == 0 {
			g.addTails(risk.TailConfig{Draws: e.job.Draws, Margin: margin, OnlyVaR: true}, e.events.levels[i])
		}
		if curved[i] {
			g.curve = new(risk.Curve)
		}
		t.nodes[i] = g
	}
	return t
}

func (g *gauges) addTails(config risk.TailConfig, levels []float64) {
	for _, config.Level = range levels {
		tail, err := risk.NewTail(config)
		if err != nil {
			panic(err) // the job's levels and draws were validated
		}
		g.tails = append(g.tails, tail)
	}
}

// curved says which nodes have an exceedance curve.
func (e *Engine) curved() []bool {
	curved := make([]bool, len(e.tree.nodes))
	var others []int
	for i, n := range e.tree.nodes {
		if n.isRisk() {
			curved[i] = len(e.job.Risks) <= curvedRisks
		} else {
			others = append(others, i)
		}
	}
	depth := func(i int) int {
		if n := e.tree.nodes[i]; n.Kind == results.Group {
			return 1 + strings.Count(n.Name, "/")
		}
		return 0
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(depth(a), depth(b)) })
	for _, i := range others[:min(len(others), curvedNodes)] {
		curved[i] = true
	}
	return curved
}

// fork returns an empty tally for one worker, to be merged back.
func (t *tally) fork() *tally {
	forked := &tally{nodes: make([]*gauges, len(t.nodes)), events: make([]*risk.Event, len(t.events)), members: t.members}
	for i, g := range t.nodes {
		if g == nil {
			continue
		}
		forked.nodes[i] = &gauges{moments: g.moments.Fork()}
		for _, tail := range g.tails {
			forked.nodes[i].tails = append(forked.nodes[i].tails, tail.Fork())
		}
		if g.curve != nil {
			forked.nodes[i].curve = new(risk.Curve)
		}
	}
	for i, event := range t.events {
		if event != nil {
			forked.events[i] = event.Fork()
		}
	}
	return forked
}

// add takes one node's losses in the block that starts at draw first.
func (t *tally) add(node int, first int64, losses []float64) {
	if g := t.nodes[node]; g != nil {
		g.moments.Add(losses)
		for _, tail := range g.tails {
			tail.Add(uint64(first), losses)
		}
		if g.curve != nil {
			g.curve.Add(losses)
		}
	}
	for _, m := range t.members[node] {
		if event := t.events[m.event]; event != nil {
			event.Add(m.place, losses)
		}
	}
}

// endBlock follows the last add of a block of so many draws.
func (t *tally) endBlock(draws int, replay risk.Replay) {
	for _, event := range t.events {
		if event != nil {
			event.EndBlock(draws)
		}
	}
	if g := t.nodes[total]; g != nil {
		for _, tail := range g.tails {
			tail.Settle(replay)
		}
	}
}

// merge takes over another tally of the same kind.
func (t *tally) merge(other *tally) {
	parallel.For(len(t.nodes), func(i int) {
		g, from := t.nodes[i], other.nodes[i]
		if g == nil {
			return
		}
		g.moments.Merge(from.moments)
		for k, tail := range g.tails {
			tail.Merge(from.tails[k])
		}
		if g.curve != nil {
			g.curve.Merge(from.curve)
		}
	})
	for i, event := range t.events {
		if event != nil {
			event.Merge(other.events[i])
		}
	}
}

type storable interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// accumulators lists the tally's parts in a fixed order, for storing.
func (t *tally) accumulators() (all []storable) {
	for _, g := range t.nodes {
		if g == nil {
			continue
		}
		all = append(all, g.moments)
		for _, tail := range g.tails {
			all = append(all, tail)
		}
		if g.curve != nil {
			all = append(all, g.curve)
		}
	}
	for _, event := range t.events {
		if event != nil {
			all = append(all, event)
		}
	}
	return all
}

// missed reports whether any quantile fell outside its window.
func (t *tally) missed() bool {
	for _, g := range t.nodes {
		for k := 0; g != nil && k < len(g.tails); k++ {
			if _, err := g.tails[k].VaR(); err != nil {
				return true
			}
		}
	}
	return false
}
