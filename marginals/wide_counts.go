package marginals

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// wideCounts draws counts that have too many values to list. It tabulates the
// smooth function that is k at the greatest score of each count k, and rounds up.
type wideCounts struct {
	counts
	table *piecewise.Table
}

func newWideCounts(c counts) wideCounts {
	smooth := func(score float64) float64 {
		k := c.at(score)
		if k == 0 || k == infinity {
			return k
		}
		return solve(func(x float64) float64 { return special.Score(c.smoothTails(x)) - score }, k-1, k)
	}
	return wideCounts{c, piecewise.Range{Lo: -vectorReach, Hi: vectorReach, Floor: 1, Finest: true}.Table(smooth)}
}

func (w wideCounts) at(score float64) float64 {
	return max(math.Ceil(w.table.At(score)), 0)
}

func (w wideCounts) fill(dst, scores []float64) {
	w.table.Map(dst, scores)
	for i, x := range dst {
		dst[i] = max(math.Ceil(x), 0)
	}
}

// withWideCountsTabulated puts tables in the place of any wide counts inside a
// law, and reports whether there were some. No polynomial fits such a law.
func withWideCountsTabulated(l law) (_ law, wide bool) {
	switch l := l.(type) {
	case counts:
		if l.knots() == nil {
			return newWideCounts(l), true
		}
	case truncated:
		if _, ok := l.inner.(counts); !ok || l.knots() == nil {
			l.inner, wide = withWideCountsTabulated(l.inner)
		}
		return l, wide
	case zeroed:
		l.inner, wide = withWideCountsTabulated(l.inner)
		return l, wide
	case affine:
		l.inner, wide = withWideCountsTabulated(l.inner)
		return l, wide
	case clamped:
		l.inner, wide = withWideCountsTabulated(l.inner)
		return l, wide
	case *mixture:
		parts := slices.Clone(l.blend)
		for i, c := range parts {
			inner, found := withWideCountsTabulated(c.law)
			parts[i].law, wide = inner, wide || found
		}
		return &mixture{parts, l.breaks}, wide
	}
	return l, false
}
