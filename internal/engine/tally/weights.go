package tally

import (
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/engine/weighted"
)

// Guesses say roughly where the VaR of each of a tally's tails lies, by node and tail.
type Guesses [][]*weighted.Guess

func (g Guesses) at(node, tail int) *weighted.Guess {
	if g == nil {
		return nil
	}
	return g[node][tail]
}

// Guesses returns what a trial's tally found, for the tally of the main pass to start from.
// It is for weighted draws whose quantiles did not miss.
func (t *Tally) Guesses() Guesses {
	guesses := make(Guesses, len(t.Nodes))
	for i, stats := range t.Nodes {
		for k := 0; stats != nil && k < len(stats.Tails); k++ {
			guesses[i] = append(guesses[i], Must(stats.Tails[k].(weightedTail).Guess()))
		}
	}
	return guesses
}

func newBlock(isWeighted bool) *weighted.Block {
	if !isWeighted {
		return nil
	}
	return weighted.NewBlock()
}

// IsWeighted reports whether the tally takes weighted draws.
func (t *Tally) IsWeighted() bool {
	return t.block != nil
}

// StartBlock gives a weighted tally the weights of the draws from first, before their losses.
func (t *Tally) StartBlock(first int64, weights []float64) {
	t.block.Start(uint64(first), weights)
}

// AllocatingTails returns the total's tails that want to be shown every part in every
// block, after the total. Plain tails do not: they make their few draws again.
func (t *Tally) AllocatingTails() (tails []*weighted.Tail) {
	if !t.IsWeighted() || t.Nodes[tree.Total] == nil {
		return nil
	}
	for _, tail := range t.Nodes[tree.Total].Tails {
		if tail := tail.(weightedTail).Tail; tail.Allocates() {
			tails = append(tails, tail)
		}
	}
	return tails
}

// Extend readies the tally for more draws in all than it was made for.
func (t *Tally) Extend(draws int64) {
	defer t.Unpack()()
	t.run.Draws = draws
	for _, stats := range t.Nodes {
		for k := 0; stats != nil && k < len(stats.Tails); k++ {
			stats.Tails[k].extend(draws)
		}
	}
}
