package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// law is a distribution on the real line. Families are laws, and so is each
// term around another law. Laws can be compared, and equal ones share a table.
type law interface {
	// at is the least x with P(X <= x) >= Phi(score).
	at(score float64) float64
	// tails returns P(X <= x) and P(X > x), each to its own relative accuracy.
	tails(x float64) (below, above float64)
	// part returns the moments of X where lo < X <= hi.
	part(lo, hi float64) moments
	support() (lo, hi float64)
	// tailIndex is the order from which moments are infinite, on each side.
	tailIndex() (lower, upper float64)
	// knots lists in rising order the values at which the law has an atom, a
	// kink or the end of a gap. Between them, at is smooth. The caller owns the list.
	knots() []float64
}

// lightTails is embedded by laws that have all their moments.
type lightTails struct{}

func (lightTails) tailIndex() (lower, upper float64) {
	return infinity, infinity
}

// moments are a probability, and the mean and variance given that event.
type moments struct {
	mass, mean, variance float64
}

// pool returns the moments of the union of two disjoint events. All the terms
// of the variance are positive, where raw second moments would cancel.
func (m moments) pool(other moments) moments {
	if !(other.mass > 0) {
		return m
	}
	if !(m.mass > 0) {
		return other
	}
	mass := m.mass + other.mass
	p, q, gap := m.mass/mass, other.mass/mass, other.mean-m.mean
	if gap == 0 {
		return moments{mass, m.mean, p*m.variance + q*other.variance}
	}
	pooled := moments{mass, p*m.mean + q*other.mean, p*m.variance + q*other.variance + (p*gap)*(q*gap)}
	if math.IsNaN(pooled.variance) {
		pooled.variance = infinity
	}
	return pooled
}

func (m moments) times(probability float64) moments {
	m.mass *= probability
	return m
}

// atom returns the part of a point mass that lies in (lo, hi].
func atom(value, mass, lo, hi float64) moments {
	if lo < value && value <= hi {
		return moments{mass, value, 0}
	}
	return moments{}
}

func whole(l law) moments {
	return l.part(-infinity, infinity)
}

// justBelow turns a strict inequality into a weak one: X < x is X <= justBelow(x).
func justBelow(x float64) float64 {
	return math.Nextafter(x, -infinity)
}

// probability returns P(lo < X <= hi).
func probability(l law, lo, hi float64) float64 {
	belowLo, aboveLo := l.tails(lo)
	belowHi, aboveHi := l.tails(hi)
	mass, _ := difference(belowLo, belowHi, aboveLo, aboveHi)
	return max(mass, 0)
}

// difference returns an integral between two points from the integrals below
// and above each. It subtracts the smaller pair, and returns their size too,
// which bounds the rounding. A pair may be NaN if it is not known.
func difference(belowLo, belowHi, aboveLo, aboveHi float64) (value, size float64) {
	below := max(math.Abs(belowLo), math.Abs(belowHi))
	above := max(math.Abs(aboveLo), math.Abs(aboveHi))
	if below <= above || math.IsNaN(above) {
		return belowHi - belowLo, below
	}
	return aboveLo - aboveHi, above
}

// scoreOf returns the greatest score at which the law is x or less.
func scoreOf(l law, x float64) float64 {
	return special.Score(l.tails(x))
}

// normalTails returns the probabilities below and above a score.
func normalTails(score float64) (below, above float64) {
	tail := special.NormalCDF(-math.Abs(score))
	if score < 0 {
		return tail, 1 - tail
	}
	return 1 - tail, tail
}

// hazardAt returns -log P(Z > score): the unit exponential's quantile.
func hazardAt(score float64) float64 {
	return 0 - special.NormalLogCDF(-score)
}

// hazardTails returns the unit exponential's tails.
func hazardTails(hazard float64) (below, above float64) {
	return 0 - math.Expm1(-hazard), math.Exp(-hazard)
}

// isSmooth reports whether the law is a continuous family, perhaps truncated
// and scaled: one with no atom, kink or gap.
func isSmooth(l law) bool {
	switch l := l.(type) {
	case continuous:
		return true
	case affine:
		return isSmooth(l.inner)
	case truncated:
		return isSmooth(l.inner)
	}
	return false
}

// atomsOf returns the values that have a probability of their own, and those probabilities.
func atomsOf(l law) (values, masses []float64) {
	if isSmooth(l) {
		return nil, nil
	}
	for _, x := range l.knots() {
		// A density leaves about 1e-16 of its tail between neighbouring numbers.
		below, above := l.tails(x)
		if mass := probability(l, justBelow(x), x); mass > 1e-12*min(below, above) && mass > 1e-30 {
			values, masses = append(values, x), append(masses, mass)
		}
	}
	return values, masses
}
