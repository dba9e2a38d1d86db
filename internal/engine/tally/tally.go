// Package tally accumulates what a pass over a scenario's draws needs to keep: each
// node's moments, tails and curve, and a count for each event. Tallies merge
// exactly, so the way in which the draws are split among workers moves no bit.
package tally

import (
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/risk"
)

// Tally holds everything that a pass accumulates for one scenario.
type Tally struct {
	Nodes  []*Statistics // nil for a node whose figures need no draws
	Events []Event       // nil for an event that the other pass counts

	// ThresholdErrors is set by the second pass, by event. It is nil where no threshold is simulated.
	ThresholdErrors []*ThresholdError

	eventsOf [][]membership // the plan's
	run      Run
	block    *weighted.Block // the weights of the draws in hand; nil for plain draws
	packing
}

// Statistics are one node's accumulators.
type Statistics struct {
	Moments Moments
	Tails   []Tail // for the job's levels, and then for the thresholds of its events
	Curve   Curve  // may be nil
}

// newStatistics returns accumulators of the mean and sd for a node with a typical value.
func (t *Tally) newStatistics(centre float64) *Statistics {
	return &Statistics{Moments: newMoments(t.block, centre)}
}

// addTails gives the node at a place a tail for each of some levels.
func (t *Tally) addTails(place int, config risk.TailConfig, levels []float64) {
	config.Draws, config.Margin = t.run.Draws, t.run.WindowMargin
	stats := t.Nodes[place]
	for _, config.Level = range levels {
		stats.Tails = append(stats.Tails, newTail(t.block, config, t.run.Guesses.at(place, len(stats.Tails))))
	}
}

// Fork returns an empty tally for one worker, to be merged back.
func (t *Tally) Fork() *Tally {
	return t.forkWith(newBlock(t.IsWeighted()))
}

func (t *Tally) forkWith(block *weighted.Block) *Tally {
	forked := &Tally{Nodes: make([]*Statistics, len(t.Nodes)), Events: make([]Event, len(t.Events)), eventsOf: t.eventsOf, block: block}
	for i, stats := range t.Nodes {
		if stats == nil {
			continue
		}
		forked.Nodes[i] = &Statistics{Moments: stats.Moments.fork(block)}
		for _, tail := range stats.Tails {
			forked.Nodes[i].Tails = append(forked.Nodes[i].Tails, tail.fork(block))
		}
		if stats.Curve != nil {
			forked.Nodes[i].Curve = stats.Curve.fork(block)
		}
	}
	for i, event := range t.Events {
		if event != nil {
			forked.Events[i] = event.fork(block)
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

// EndBlock follows the last Add of a block of so many draws.
func (t *Tally) EndBlock(draws int) {
	for _, event := range t.Events {
		if event != nil {
			event.EndBlock(draws)
		}
	}
}

// Settle lets the total's tails make some of their draws again, to allocate them. Call it between blocks.
func (t *Tally) Settle(replay risk.Replay) {
	if stats := t.Nodes[tree.Total]; stats != nil {
		for _, tail := range stats.Tails {
			tail.Settle(replay)
		}
	}
}

// Merge takes over another tally of the same kind.
func (t *Tally) Merge(other *Tally) {
	defer t.Unpack()()
	other.Unpack()
	parallel.For(len(t.Nodes), func(i int) {
		stats, from := t.Nodes[i], other.Nodes[i]
		if stats == nil {
			return
		}
		stats.Moments.merge(from.Moments)
		for k, tail := range stats.Tails {
			tail.merge(from.Tails[k])
		}
		if stats.Curve != nil {
			stats.Curve.merge(from.Curve)
		}
	})
	for i, event := range t.Events {
		if event != nil {
			event.merge(other.Events[i])
		}
	}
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
