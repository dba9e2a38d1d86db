package report

import (
	"math"
	"sort"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/results"
)

// quantiles is an exceedance curve, losses rising. The distribution is drawn
// from it because it reflects every draw and costs no further simulation.
type quantiles []results.CurvePoint

// exceeded returns the loss that is exceeded with a probability.
func (q quantiles) exceeded(probability float64) float64 {
	i := sort.Search(len(q), func(i int) bool { return q[i].Probability <= probability })
	if i == 0 || i == len(q) {
		return q[min(i, len(q)-1)].Loss
	}
	a, b := q[i-1], q[i]
	return a.Loss + (b.Loss-a.Loss)*(a.Probability-probability)/(a.Probability-b.Probability)
}

// masses returns the probability between each two edges.
func (q quantiles) masses(edges []float64) []float64 {
	q = q.thinned()
	masses := make([]float64, len(edges)-1)
	for i := range masses {
		masses[i] = q.above(edges[i]) - q.above(edges[i+1])
	}
	return masses
}

// thinned drops points so close to the one before that the curve's rounding, to
// 0.1%, would show in the slope between them.
func (q quantiles) thinned() quantiles {
	const apart = 0.04
	kept := quantiles{q[0]}
	for i := 1; i < len(q); i++ {
		if q[i].Loss-kept[len(kept)-1].Loss >= apart*math.Abs(q[i].Loss) || i == len(q)-1 {
			kept = append(kept, q[i])
		}
	}
	return kept
}

// above returns the probability of a loss above x. Between two points it is
// linear in the normal score, which bends as distributions do.
func (q quantiles) above(x float64) float64 {
	i := sort.Search(len(q), func(i int) bool { return q[i].Loss > x })
	switch {
	case i == 0:
		return q[0].Probability
	case i == len(q):
		return q[i-1].Probability
	}
	a, b := special.NormalQuantile(q[i-1].Probability), special.NormalQuantile(q[i].Probability)
	return special.NormalCDF(a + (b-a)*(x-q[i-1].Loss)/(q[i].Loss-q[i-1].Loss))
}

// lumpy reports whether one loss has a mass of its own, short of the very
// smallest losses. The curve would give that mass only to the step of its grid.
func (q quantiles) lumpy() bool {
	for i := 1; i < len(q); i++ {
		if q[i].Loss == q[i-1].Loss && q[i].Probability < 0.97 {
			return true
		}
	}
	return false
}
