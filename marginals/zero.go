package marginals

import "github.com/riskagg/aggregate/internal/num/special"

// zeroed is 0 with the probability zero, and otherwise inner: a mixture whose
// quantile needs no solving.
type zeroed struct {
	inner              law
	zero               float64
	negative, positive float64 // the probabilities of the two signs
}

func withZero(l law, zero float64) law {
	switch zero {
	case 0:
		return l
	case 1:
		return constant{}
	}
	if a, ok := l.(affine); ok && a.offset == 0 {
		return transform(withZero(a.inner, zero), a.scale, 0) // scaled copies share a table
	}
	negative, _ := l.tails(justBelow(0))
	_, positive := l.tails(0)
	return zeroed{l, zero, (1 - zero) * negative, (1 - zero) * positive}
}

func (z zeroed) blend() blend {
	return blend{{constant{}, z.zero}, {z.inner, 1 - z.zero}}
}

func (z zeroed) at(score float64) float64 {
	below, above := normalTails(score)
	switch rest := 1 - z.zero; {
	case z.negative > 0 && score <= special.Score(z.negative, 1-z.negative):
		return min(z.inner.at(special.Score(below/rest, max(above-z.zero, 0)/rest)), 0)
	case z.positive > 0 && score > special.Score(1-z.positive, z.positive):
		under, _ := difference(z.zero, below, rest, above)
		return max(z.inner.at(special.Score(max(under, 0)/rest, above/rest)), 0)
	}
	return 0
}

func (z zeroed) tails(x float64) (below, above float64) {
	below, above = z.inner.tails(x)
	if x < 0 {
		return (1 - z.zero) * below, (1-z.zero)*above + z.zero
	}
	return (1-z.zero)*below + z.zero, (1 - z.zero) * above
}

func (z zeroed) part(lo, hi float64) moments {
	return z.inner.part(lo, hi).times(1 - z.zero).pool(atom(0, z.zero, lo, hi))
}

func (z zeroed) support() (lo, hi float64) {
	lo, hi = z.inner.support()
	return min(lo, 0), max(hi, 0)
}

func (z zeroed) tailIndex() (lower, upper float64) {
	return z.inner.tailIndex()
}

func (z zeroed) knots() []float64 {
	return z.blend().knots()
}
