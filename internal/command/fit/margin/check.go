package margin

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// kolmogorov is the largest gap between a continuous distribution function and that of a sample in rising order.
// Both rise, so a stretch whose ends leave no room for a larger gap is skipped; few values are evaluated.
func kolmogorov(s Sample, cdf func(float64) float64) float64 {
	sorted, survival, largest := s.Exact, s.Survival(), 0.0
	below := func(i int) float64 { // the observed share below value i
		if i == 0 {
			return 0
		}
		return 1 - survival[i-1]
	}
	visit := func(i int) float64 {
		p := cdf(sorted[i])
		largest = max(largest, p-below(i), below(i+1)-p)
		return p
	}
	var search func(first, last int, low, high float64)
	search = func(first, last int, low, high float64) {
		if last-first < 2 || max(high-below(first+1), below(last)-low) <= largest {
			return
		}
		middle := (first + last) / 2
		p := visit(middle)
		search(first, middle, low, p)
		search(middle, last, p, high)
	}
	search(0, len(sorted)-1, visit(0), visit(len(sorted)-1))
	return largest
}

// Poor reports whether the best fit is rejected at the 1% level by Kolmogorov's test, and is off by
// more than a percentage point. The test is lenient here, since the parameters come from the same values.
func (r *Ranking) Poor() bool {
	best := r.Fits[0]
	return best.Distance > max(0.01, 1.63/math.Sqrt(float64(len(r.Sorted)-best.Zeros)))
}

// Scores maps values to normal scores through a parametric fit. A mass of zeros, or a count, is placed at its middle.
func (f *Fit) Scores(values []float64) []float64 {
	least := 1e-30            // keeps the squares of t quantiles finite
	if f.Family == "pareto" { // it starts at the smallest value, whose probability of 0 would decide a copula's likelihood
		least = math.Pow(float64(len(values)), -2)
	}
	scores := make([]float64, len(values))
	for i, v := range values {
		below, above := f.Loss.Below(v), f.Loss.Above(v)
		if v == 0 || f.IsCount() {
			atom := 1 - below - above
			below, above = below+atom/2, above+atom/2
		}
		scores[i] = special.Score(max(least, below), max(least, above))
	}
	return scores
}
