package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/rounding"
)

// A term's amount is meant to meet an atom that equals it but for rounding: three
// claims of 0.7 are 2.0999999999999996, and truncate: {min: 2.1} must keep them.
// The functions here move the amount onto such an atom, and otherwise leave it
// alone, so that a law without one keeps every bit.

// tieAbove returns the greatest atom that lies above x by rounding alone, or x if
// there is none. The size is that of the largest amount that went into x.
func tieAbove(l law, x, size float64) float64 {
	margin := rounding.Margin(size)
	if !holdsAtom(l, x, x+margin, x, x+1000*margin) {
		return x
	}
	negligible := 1e-3 * probability(l, x, x+margin)
	return leastWhere(x, x+margin, func(y float64) bool { return probability(l, y, x+margin) <= negligible })
}

// tieBelow is tieAbove for the least atom below x.
func tieBelow(l law, x, size float64) float64 {
	margin, under := rounding.Margin(size), justBelow(x)
	if !holdsAtom(l, x-margin, under, x-1000*margin, under) {
		return x
	}
	negligible := 1e-3 * probability(l, x-margin, under)
	return leastWhere(x-margin, under, func(y float64) bool { return probability(l, x-margin, y) > negligible })
}

// holdsAtom reports whether the range from lo to hi has most of the probability of
// the far wider one around it, which a density would not.
func holdsAtom(l law, lo, hi, wideLo, wideHi float64) bool {
	if isSmooth(l) || !(lo < hi) || math.IsInf(hi-lo, 0) {
		return false
	}
	mass := probability(l, lo, hi)
	return mass > 1e-12*min(l.tails(hi)) && mass > probability(l, wideLo, wideHi)/2
}

// leastWhere returns the least float above lo at which a condition holds. It
// must hold at hi, and from any float at which it holds up to hi.
func leastWhere(lo, hi float64, holds func(float64) bool) float64 {
	from, to := ordinal(lo), ordinal(hi)
	for from+1 < to {
		if middle := from + int64((uint64(to)-uint64(from))/2); holds(fromOrdinal(middle)) {
			to = middle
		} else {
			from = middle
		}
	}
	return fromOrdinal(to)
}
