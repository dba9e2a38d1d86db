package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// gamma has the density x^(shape-1) exp(-x) / Gamma(shape). The rate is one over
// the scale, and the shape is 1/cv^2. Shape 1 is the exponential, and a large
// shape is nearly normal. The tail is exponential.
type gamma struct {
	positiveValues
	lightTails
	shape float64
}

func newGamma(a *arguments) law {
	if a.has("mean") {
		mean, cv := a.variation(1e-6, 1e3)
		return scaled(gamma{shape: 1 / (cv * cv)}, mean*cv*cv, 0)
	}
	g := gamma{shape: a.between("shape", 1e-6, 1e12)}
	if a.has("rate") {
		return scaled(g, 1/a.positive("rate"), 0)
	}
	return scaled(g, a.positive("scale"), 0)
}

func (g gamma) at(score float64) float64 {
	return special.GammaAt(score, g.shape)
}

func (g gamma) tails(x float64) (below, above float64) {
	return special.GammaTails(x, g.shape)
}

func (g gamma) logDensity(x float64) float64 {
	return (g.shape-1)*math.Log(x) - x - special.LogGamma(g.shape)
}

func (g gamma) partial(x float64) (below, above powers) {
	return sizeBiased(func(order float64) (moment, below, above float64) {
		below, above = special.GammaTails(x, g.shape+order)
		return rising(g.shape, order), below, above
	})
}

func (g gamma) meanAndVariance() (mean, variance float64) {
	return g.shape, g.shape
}

// rising returns a for order 1, and a (a + 1) for order 2.
func rising(a, order float64) float64 {
	return a * (1 + (order-1)*a)
}
