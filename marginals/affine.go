package marginals

import (
	"math"
	"slices"
)

// affine is inner x scale + offset, for a positive scale. It is rounded once, as
// the vector kernel rounds it, so an atom has the same bits on either path.
type affine struct {
	inner         law
	scale, offset float64
}

func transform(l law, scale, offset float64) law {
	if scale == 1 && offset == 0 {
		return l
	}
	offset += 0 // never -0
	outer := affine{l, scale, offset}
	switch l := l.(type) {
	case constant:
		return constant{value: outer.apply(l.value)}
	case affine:
		// Two steps become one, unless an atom that the first puts at exactly 0 could move.
		if l.offset == 0 || isSmooth(l.inner) {
			return affine{l.inner, l.scale * scale, outer.apply(l.offset)}
		}
	}
	return outer
}

func (a affine) apply(x float64) float64 {
	return math.FMA(x, a.scale, a.offset)
}

// invert returns the greatest inner value that maps to y or less. Where there
// may be atoms, a rounded division could land on the wrong side of one.
func (a affine) invert(y float64) float64 {
	x := (y - a.offset) / a.scale
	if math.IsInf(x, 0) || isSmooth(a.inner) {
		return x
	}
	slack := max(1e-15*(math.Abs(y)+math.Abs(a.offset)), 1e-320)/a.scale + 1e-320
	return fromOrdinal(ordinal(leastWhere(x-slack, x+slack, func(x float64) bool { return !(a.apply(x) <= y) })) - 1)
}

// ordinal numbers the floats in order.
func ordinal(x float64) int64 {
	if x < 0 {
		return -ordinal(-x)
	}
	return int64(math.Float64bits(math.Abs(x)))
}

func fromOrdinal(n int64) float64 {
	if n < 0 {
		return -fromOrdinal(-n)
	}
	return math.Float64frombits(uint64(n))
}

func (a affine) at(score float64) float64 {
	return a.apply(a.inner.at(score))
}

func (a affine) tails(x float64) (below, above float64) {
	return a.inner.tails(a.invert(x))
}

func (a affine) part(lo, hi float64) moments {
	m := a.inner.part(a.invert(lo), a.invert(hi))
	return moments{m.mass, a.apply(m.mean), m.variance * a.scale * a.scale}
}

func (a affine) support() (lo, hi float64) {
	lo, hi = a.inner.support()
	return a.apply(lo), a.apply(hi)
}

func (a affine) tailIndex() (lower, upper float64) {
	return a.inner.tailIndex()
}

func (a affine) knots() []float64 {
	knots := a.inner.knots()
	for i, x := range knots {
		knots[i] = a.apply(x)
	}
	return slices.Compact(knots)
}
