package marginals

import (
	"math"
)

// lognormal is exp(sigma Z) for a standard normal Z; exp(mu) is its scale and its median. Given
// a mean and a coefficient of variation, sigma^2 = log(1 + cv^2). Every moment
// exists, though the tail is heavier than any exponential.
type lognormal struct {
	positiveValues
	lightTails
	sigma float64
}

func newLognormal(a *arguments) law {
	if a.has("mu") {
		// Past these limits the variance overflows.
		mu, sigma := a.between("mu", -200, 200), a.between("sigma", 1e-8, 12)
		return scaled(lognormal{sigma: sigma}, math.Exp(mu), 0)
	}
	if a.has("median") {
		return scaled(lognormal{sigma: a.between("sigma", 1e-8, 12)}, a.between("median", 1e-86, 1e86), 0)
	}
	mean, cv := a.variation(1e-8, 1e20)
	return scaled(lognormal{sigma: math.Sqrt(math.Log1p(cv * cv))}, mean/math.Sqrt(1+cv*cv), 0)
}

func (l lognormal) at(score float64) float64 {
	return math.Exp(l.sigma * score)
}

func (l lognormal) tails(x float64) (below, above float64) {
	return normalTails(math.Log(x) / l.sigma)
}

func (l lognormal) logDensity(x float64) float64 {
	return normal{}.logDensity(math.Log(x)/l.sigma) - math.Log(l.sigma*x)
}

func (l lognormal) partial(x float64) (below, above powers) {
	z := math.Log(x) / l.sigma
	return sizeBiased(func(order float64) (moment, below, above float64) {
		tilt := order * l.sigma
		below, above = normalTails(z - tilt)
		return math.Exp(tilt * tilt / 2), below, above
	})
}

func (l lognormal) meanAndVariance() (mean, variance float64) {
	mean = math.Exp(l.sigma * l.sigma / 2)
	return mean, mean * mean * math.Expm1(l.sigma*l.sigma)
}
