package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// normal is the standard normal distribution: the score itself.
type normal struct {
	lightTails
}

func newNormal(a *arguments) law {
	mean, sd := a.number("mean"), a.positive("sd")
	return scaled(normal{}, sd, mean)
}

func (normal) at(score float64) float64 {
	return score
}

func (normal) tails(x float64) (below, above float64) {
	return normalTails(x)
}

func (normal) logDensity(x float64) float64 {
	return -(x*x + math.Log(2*math.Pi)) / 2
}

func (normal) partial(x float64) (below, above powers) {
	under, over := normalTails(x)
	density := special.NormalDensity(x)
	return powers{-density, under - x*density}, powers{density, over + x*density}
}

func (normal) meanAndVariance() (mean, variance float64) {
	return 0, 1
}

func (normal) support() (lo, hi float64) {
	return -infinity, infinity
}
