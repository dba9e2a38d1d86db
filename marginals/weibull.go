package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// weibull has P(X > x) = exp(-x^shape). Every moment exists; below shape 1 the
// tail is heavier than the exponential's.
type weibull struct {
	positiveValues
	lightTails
	shape float64
}

func newWeibull(a *arguments) law {
	// Below this range the variance overflows; above it, the variance cancels.
	return scaled(weibull{shape: a.between("shape", 0.02, 1000)}, a.positive("scale"), 0)
}

func (w weibull) at(score float64) float64 {
	return math.Pow(hazardAt(score), 1/w.shape)
}

func (w weibull) tails(x float64) (below, above float64) {
	return hazardTails(math.Pow(x, w.shape))
}

func (w weibull) logDensity(x float64) float64 {
	return math.Log(w.shape) + (w.shape-1)*math.Log(x) - math.Pow(x, w.shape)
}

func (w weibull) partial(x float64) (below, above powers) {
	hazard := math.Pow(x, w.shape)
	return sizeBiased(func(order float64) (moment, below, above float64) {
		below, above = special.GammaTails(hazard, 1+order/w.shape)
		return math.Gamma(1 + order/w.shape), below, above
	})
}

func (w weibull) meanAndVariance() (mean, variance float64) {
	mean = math.Gamma(1 + 1/w.shape)
	return mean, math.Gamma(1+2/w.shape) - mean*mean
}
