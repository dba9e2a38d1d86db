package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// truncated is inner given lo <= X <= hi.
type truncated struct {
	inner              law
	lo, hi             float64
	under, kept, above float64 // inner's probability below, within and above the range
}

// leastKept is the smallest probability to condition on. Its share for a
// remote score must not underflow.
const leastKept = 1e-250

// truncate conditions a law on a range, ends included, or returns nil if the
// range has no probability. It works on the innermost laws, so that scaled
// copies share a table and no quantile falls on an atom just outside.
func truncate(l law, lo, hi float64) law {
	bottom, top := l.support()
	if lo <= bottom && hi >= top {
		return l
	}
	kept := probability(l, justBelow(lo), hi)
	if kept < leastKept || lo == hi && isSmooth(l) {
		return nil
	}
	lo, hi = max(lo, bottom), min(hi, top)
	switch l := l.(type) {
	case *discrete, loan:
		return truncateAtoms(l, lo, hi)
	case *mixture:
		return l.truncate(lo, hi)
	case zeroed:
		return l.blend().truncate(lo, hi)
	case truncated:
		return truncate(l.inner, lo, hi)
	case affine:
		return l.truncate(lo, hi)
	case clamped:
		return l.truncate(lo, hi)
	case counts:
		lo, hi = math.Ceil(lo), math.Floor(hi)
	}
	if lo == hi {
		return constant{value: lo}
	}
	under, _ := l.tails(justBelow(lo))
	_, above := l.tails(hi)
	return truncated{l, lo, hi, under, kept, above}
}

func truncateAtoms(l law, lo, hi float64) law {
	var outcomes []outcome
	for _, x := range l.knots() {
		if lo <= x && x <= hi {
			outcomes = append(outcomes, outcome{x, l.part(justBelow(x), x).mass})
		}
	}
	return discreteOf(outcomes)
}

func (b blend) truncate(lo, hi float64) law {
	var parts blend
	for _, c := range b {
		if kept := truncate(c.law, lo, hi); kept != nil {
			parts = append(parts, component{kept, c.share * probability(c.law, justBelow(lo), hi)})
		}
	}
	if parts == nil {
		return nil
	}
	return mix(parts)
}

func (a affine) truncate(lo, hi float64) law {
	from := a.invert(lo)
	if !isSmooth(a) && lo > -infinity {
		from = math.Nextafter(a.invert(justBelow(lo)), infinity)
	}
	if a.inner = truncate(a.inner, from, a.invert(hi)); a.inner == nil {
		return nil
	}
	return clamp(transform(a.inner, a.scale, a.offset), lo, hi) // against rounding of the ends
}

func (c clamped) truncate(lo, hi float64) law {
	// A range that holds an end holds all that was moved to it.
	if lo <= c.lo {
		lo = -infinity
	}
	if hi >= c.hi {
		hi = infinity
	}
	if c.inner = truncate(c.inner, lo, hi); c.inner == nil {
		return nil
	}
	return clamp(c.inner, c.lo, c.hi)
}

func (t truncated) at(score float64) float64 {
	below, above := normalTails(score)
	x := t.inner.at(special.Score(t.under+t.kept*below, t.above+t.kept*above))
	return max(t.lo, min(x, t.hi))
}

func (t truncated) tails(x float64) (below, above float64) {
	switch {
	case x < t.lo:
		return 0, 1
	case x >= t.hi:
		return 1, 0
	}
	under, over := t.inner.tails(x)
	below, _ = difference(t.under, under, t.kept+t.above, over)
	above, _ = difference(under, t.under+t.kept, over, t.above)
	return max(0, min(below/t.kept, 1)), max(0, min(above/t.kept, 1))
}

func (t truncated) part(lo, hi float64) moments {
	if lo, hi = max(lo, justBelow(t.lo)), min(hi, t.hi); lo >= hi {
		return moments{}
	}
	return t.inner.part(lo, hi).times(1 / t.kept)
}

func (t truncated) support() (lo, hi float64) {
	return t.lo, t.hi
}

func (t truncated) tailIndex() (lower, upper float64) {
	return tailIndexWithin(t.inner, t.lo, t.hi)
}

func (t truncated) knots() []float64 {
	if _, ok := t.inner.(counts); ok {
		return likelyCounts(t)
	}
	return knotsWithin(t.inner, t)
}
