package marginals

import "math"

// gpd is the generalised Pareto distribution, P(X > x) = (1 + xi x)^(-1/xi).
// With xi above 0 it has moments below the order 1/xi; with xi below 0 it ends
// at -1/xi. Four other families are its special cases:
//
//	exponential  xi = 0        P(X > x) = exp(-x/mean)
//	uniform      xi = -1
//	lomax        xi = 1/alpha  P(X > x) = (scale/(scale + x))^alpha
//	pareto       xi = 1/alpha  P(X > x) = (min/x)^alpha, a Lomax moved up by min
//
// Powers go through log1p and expm1, so nothing cancels as xi nears 0.
type gpd struct {
	xi float64
}

const paretoScaleAdvice = "pareto with scale means different things in different tools: " +
	"write family pareto with min for P(X > x) = (min/x)^alpha, " +
	"or family lomax with scale for P(X > x) = (scale/(scale + x))^alpha"

func newGPD(a *arguments) law {
	return scaled(gpd{a.between("xi", -100, 100)}, a.positive("scale"), 0)
}

func newExponential(a *arguments) law {
	if a.has("rate") {
		return exponential(1/a.positive("rate"), 0)
	}
	return exponential(a.positive("mean"), 0)
}

func exponential(mean, start float64) law {
	return scaled(gpd{0}, mean, start)
}

func newUniform(a *arguments) law {
	lo, hi := a.number("min"), a.number("max")
	if !a.failed() && hi <= lo {
		a.fail("max", "max is %s; it must be above min, %s", show(hi), show(lo))
	}
	return stretched(continuous{gpd{-1}}, lo, hi)
}

func newLomax(a *arguments) law {
	alpha := a.between("alpha", 0.01, 1e12)
	return scaled(gpd{1 / alpha}, a.positive("scale")/alpha, 0)
}

func newPareto(a *arguments) law {
	alpha, start := a.between("alpha", 0.01, 1e12), a.positive("min")
	return scaled(gpd{1 / alpha}, start/alpha, start)
}

// isExponential holds also where xi is so small that xi x could underflow.
func (g gpd) isExponential() bool {
	return math.Abs(g.xi) < 1e-30
}

func (g gpd) at(score float64) float64 {
	if g.isExponential() {
		return hazardAt(score)
	}
	return math.Expm1(g.xi*hazardAt(score)) / g.xi
}

func (g gpd) tails(x float64) (below, above float64) {
	if g.isExponential() {
		return hazardTails(x)
	}
	return hazardTails(math.Log1p(max(g.xi*x, -1)) / g.xi)
}

func (g gpd) logDensity(x float64) float64 {
	if g.isExponential() {
		return -x
	}
	return -(1 + 1/g.xi) * math.Log1p(max(g.xi*x, -1))
}

// partial uses that the excess over x is again generalised Pareto, with the scale 1 + xi x.
func (g gpd) partial(x float64) (below, above powers) {
	_, mass := g.tails(x)
	mean, variance := g.meanAndVariance()
	scale := 1 + g.xi*x
	mean = x + scale*mean
	return powers{math.NaN(), math.NaN()}, powers{mass * mean, mass*scale*scale*variance + mass*mean*mean}
}

func (g gpd) meanAndVariance() (mean, variance float64) {
	mean, variance = infinity, infinity
	if g.xi < 1 {
		mean = 1 / (1 - g.xi)
	}
	if g.xi < 0.5 {
		variance = mean * mean / (1 - 2*g.xi)
	}
	return mean, variance
}

func (g gpd) support() (lo, hi float64) {
	if g.xi < 0 {
		return 0, -1 / g.xi
	}
	return 0, infinity
}

func (g gpd) tailIndex() (lower, upper float64) {
	if g.xi > 0 {
		return infinity, 1 / g.xi
	}
	return infinity, infinity
}
