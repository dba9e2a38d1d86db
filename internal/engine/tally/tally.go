// Package tally accumulates what a pass over a scenario's draws needs to keep: each
// node's moments, tails and curve, and a count for each event. Tallies merge
// exactly, so the way in which the draws are split among workers moves no bit.
package tally

import (
	"encoding"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/risk"
)

// Tally holds everything that a pass accumulates for one scenario.
type Tally struct {
	Nodes  []*Statistics // nil for a node whose figures need no draws
	Events []*risk.Event // nil for an event that the other pass counts

	// ThresholdErrors is set by the second pass, by event. It is nil where no threshold is simulated.
	ThresholdErrors []*ThresholdError

	eventsOf [][]membership // the plan's
}

// Statistics are one node's accumulators.
type Statistics struct {
	Moments *risk.Moments
	Tails   []*risk.Tail // for the job's levels, and then for the thresholds of its events
	Curve   *risk.Curve  // may be nil
}

func (stats *Statistics) addTails(config risk.TailConfig, levels []float64) {
	for _, config.Level = range levels {
		tail, err := risk.NewTail(config)
		if err != nil {
			panic(err) // the job's levels and draws were validated
		}
		stats.Tails = append(stats.Tails, tail)
	}
}

// Fork returns an empty tally for one worker, to be merged back.
func (t *Tally) Fork() *Tally {
	forked := &Tally{Nodes: make([]*Statistics, len(t.Nodes)), Events: make([]*risk.Event, len(t.Events)), eventsOf: t.eventsOf}
	for i, stats := range t.Nodes {
		if stats == nil {
			continue
		}
		forked.Nodes[i] = &Statistics{Moments: stats.Moments.Fork()}
		for _, tail := range stats.Tails {
			forked.Nodes[i].Tails = append(forked.Nodes[i].Tails, tail.Fork())
		}
		if stats.Curve != nil {
			forked.Nodes[i].Curve = new(risk.Curve)
		}
	}
	for i, event := range t.Events {
		if event != nil {
			forked.Events[i] = event.Fork()
		}
	}
	return forked
}

// Add takes one node's losses in the block that starts at draw first.
func (t *Tally) Add(node int, first int64, losses []float64) {
	if stats := t.Nodes[node]; stats != nil {
		stats.Moments.Add(losses)
		for _, tail := range stats.Tails {
			tail.Add(uint64(first), losses)
		}
		if stats.Curve != nil {
			stats.Curve.Add(losses)
		}
	}
	for _, m := range t.eventsOf[node] {
		if event := t.Events[m.event]; event != nil {
			event.Add(m.place, losses)
		}
	}
}

// EndBlock follows the last Add of a block. The total's tails may then make some
// of their draws again, to allocate them.
func (t *Tally) EndBlock(draws int, replay risk.Replay) {
	for _, event := range t.Events {
		if event != nil {
			event.EndBlock(draws)
		}
	}
	if stats := t.Nodes[tree.Total]; stats != nil {
		for _, tail := range stats.Tails {
			tail.Settle(replay)
		}
	}
}

// Merge takes over another tally of the same kind.
func (t *Tally) Merge(other *Tally) {
	parallel.For(len(t.Nodes), func(i int) {
		stats, from := t.Nodes[i], other.Nodes[i]
		if stats == nil {
			return
		}
		stats.Moments.Merge(from.Moments)
		for k, tail := range stats.Tails {
			tail.Merge(from.Tails[k])
		}
		if stats.Curve != nil {
			stats.Curve.Merge(from.Curve)
		}
	})
	for i, event := range t.Events {
		if event != nil {
			event.Merge(other.Events[i])
		}
	}
}

// Accumulator is a part of a tally that can be stored and read back.
type Accumulator interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// Accumulators lists the tally's parts in a fixed order, for storing.
func (t *Tally) Accumulators() (all []Accumulator) {
	for _, stats := range t.Nodes {
		if stats == nil {
			continue
		}
		all = append(all, stats.Moments)
		for _, tail := range stats.Tails {
			all = append(all, tail)
		}
		if stats.Curve != nil {
			all = append(all, stats.Curve)
		}
	}
	for _, event := range t.Events {
		if event != nil {
			all = append(all, event)
		}
	}
	return all
}

// MissedQuantile reports whether any quantile fell outside its window.
func (t *Tally) MissedQuantile() bool {
	for _, stats := range t.Nodes {
		for k := 0; stats != nil && k < len(stats.Tails); k++ {
			if _, err := stats.Tails[k].VaR(); err != nil {
				return true
			}
		}
	}
	return false
}

// Needs reports whether the tally looks at a node's losses at all.
func (t *Tally) Needs(node int) bool {
	return t.Nodes[node] != nil || len(t.eventsOf[node]) > 0
}

// Must unwraps a figure from a tally for which MissedQuantile is false, and which so has no error to give.
func Must[T any](figure T, err error) T {
	if err != nil {
		panic(err)
	}
	return figure
}
