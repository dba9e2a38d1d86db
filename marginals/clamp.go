package marginals

// clamped is inner held between lo and hi, with an atom at each end that binds.
// A limit is its upper end, and a deductible its lower end after a shift.
type clamped struct {
	inner  law
	lo, hi float64
}

func clamp(l law, lo, hi float64) law {
	switch bottom, top := l.support(); {
	case top <= lo:
		return constant{value: lo}
	case bottom >= hi || lo == hi:
		return constant{value: hi}
	case bottom >= lo && top <= hi:
		return l
	default:
		return clamped{l, max(lo, bottom), min(hi, top)}
	}
}

func (c clamped) at(score float64) float64 {
	return max(c.lo, min(c.inner.at(score), c.hi))
}

func (c clamped) tails(x float64) (below, above float64) {
	switch {
	case x < c.lo:
		return 0, 1
	case x >= c.hi:
		return 1, 0
	}
	return c.inner.tails(x)
}

func (c clamped) part(lo, hi float64) moments {
	var sum moments
	if from, to := max(lo, c.lo), min(hi, c.hi); from < to {
		sum = c.inner.part(from, to)
	}
	floored, _ := c.inner.tails(c.lo)
	_, capped := c.inner.tails(c.hi)
	return sum.pool(atom(c.lo, floored, lo, hi)).pool(atom(c.hi, capped, lo, hi))
}

func (c clamped) support() (lo, hi float64) {
	return c.lo, c.hi
}

func (c clamped) tailIndex() (lower, upper float64) {
	return tailIndexWithin(c.inner, c.lo, c.hi)
}

func (c clamped) knots() []float64 {
	return knotsWithin(c.inner, c)
}

// tailIndexWithin is the tail index of a law once it is cut off at lo and hi.
func tailIndexWithin(l law, lo, hi float64) (lower, upper float64) {
	lower, upper = l.tailIndex()
	if lo > -infinity {
		lower = infinity
	}
	if hi < infinity {
		upper = infinity
	}
	return lower, upper
}

// knotsWithin returns the ends of outer, and the knots of inner between them.
func knotsWithin(inner, outer law) []float64 {
	lo, hi := outer.support()
	knots := inner.knots()
	return mergeKnots(finiteEnds(outer), knots[upTo(knots, lo):upTo(knots, hi)])
}
