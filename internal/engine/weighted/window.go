package weighted

import (
	"cmp"
	"math"

	"github.com/riskagg/aggregate/internal/num/quantile"
)

const (
	defaultMargin = 6
	// fewestToNarrow is how many draws a window takes in before it first narrows.
	fewestToNarrow = 512
	// bandErrors is how many standard errors from VaR its allocation reaches.
	bandErrors = 3
)

// beyond returns the weight that may lie above VaR among the draws seen: n(1 − p).
func (t *Tail) beyond() float64 {
	if t.mirrored() {
		return float64(t.seen) - quantile.Beyond(t.seen, t.config.Level)
	}
	return quantile.Beyond(t.seen, t.config.Level)
}

// narrow shrinks the window to where the final figures can still fall.
func (t *Tail) narrow() {
	defer func() { t.narrowAt = max(fewestToNarrow, 2*len(t.inside)) }()
	beyond, margin := t.beyond(), cmp.Or(t.config.Margin, defaultMargin)
	_, squares, ok := t.roughlyAt(beyond)
	if !ok {
		return
	}
	// Three typical weights cover the skew of the sum while few draws are in it.
	reach := (margin + bandErrors/2) * (math.Sqrt(squares) + 3*squares/beyond)
	// A few draws of the largest weight may be missing so far. They would raise VaR.
	unseen := margin / defaultMargin * min(3*MostWeight, 30*beyond/math.Sqrt(float64(t.seen)))
	lo, _, ok := t.roughlyAt(beyond + reach)
	if !ok {
		lo = t.lo
	}
	hi, _, ok := t.roughlyAt(beyond - reach - unseen)
	if !ok {
		hi = t.hi
	}
	t.shrink(lo, hi)
}

// shrink moves the window's ends inwards.
func (t *Tail) shrink(lo, hi float64) {
	oldEnds, oldPools, oldInside := [2]float64{t.lo, t.hi}, [2]pool{t.atLo, t.atHi}, t.inside
	t.lo, t.hi, t.atLo, t.atHi, t.inside = lo, hi, pool{}, pool{}, t.inside[:0]
	for i, end := range oldEnds {
		switch old := &oldPools[i]; {
		case old.count == 0:
		case end == lo:
			t.atLo = *old
		case end == hi:
			t.atHi = *old
		default:
			if end > hi {
				t.overWindow.merge(&old.mass, false)
			}
			if sign := t.correctionFor(end, hi); sign != 0 {
				t.correction.merge(old, sign < 0)
			}
		}
	}
	for _, d := range oldInside {
		if d.loss > hi {
			t.overWindow.add(d.weight)
		}
		t.place(d)
	}
}

// roughlyAt returns the least loss with at most some weight above it, if that lies in the
// window, and Σw² over that weight. Its sums are rounded, which does for placing the window.
func (t *Tail) roughlyAt(weight float64) (loss, squares float64, ok bool) {
	weight, squares = weight-t.overWindow.weight.Value(), t.overWindow.squares.Value()
	if weight < 0 {
		return 0, 0, false
	}
	// holds takes a pool's draws off the weight, or reports that the weight ends among them.
	holds := func(p *pool) bool {
		if p.count == 0 {
			return false
		}
		all := p.weight.Value()
		squares += p.mass.squares.Value() * min(weight/all+1/float64(p.count), 1)
		weight -= all
		return weight < 0
	}
	if holds(&t.atHi) {
		return t.hi, squares, true
	}
	// This is Hoare's selection, by weight.
	for draws := t.inside; len(draws) > 0; {
		middle := draws[len(draws)/2].loss
		above := partition(draws, middle)
		if w, s := weigh(draws[:above]); w <= weight {
			weight, squares = weight-w, squares+s
		} else {
			draws = draws[:above]
			continue
		}
		atOrAbove := above + partition(draws[above:], math.Nextafter(middle, math.Inf(-1)))
		w, s := weigh(draws[above:atOrAbove])
		if weight < w {
			return middle, squares + s*min(weight/w+1/float64(atOrAbove-above), 1), true
		}
		draws, weight, squares = draws[atOrAbove:], weight-w, squares+s
	}
	ok = holds(&t.atLo)
	return t.lo, squares, ok
}

// partition puts the draws above a loss first, and counts them. It swaps every draw, since a branch could not be predicted.
func partition(draws []draw, loss float64) (above int) {
	for i := range draws {
		d, first, isAbove := &draws[i], &draws[above], 0
		if d.loss > loss {
			isAbove = 1
		}
		// Swapping whole structs would load across two recent stores, which stalls the processor.
		d.loss, first.loss = first.loss, d.loss
		d.weight, first.weight = first.weight, d.weight
		d.index, first.index = first.index, d.index
		above += isAbove
	}
	return above
}

func weigh(draws []draw) (weight, squares float64) {
	for _, d := range draws {
		weight, squares = weight+d.weight, squares+d.weight*d.weight
	}
	return weight, squares
}
