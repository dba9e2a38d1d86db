package joint

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// generator describes an Archimedean copula C(u) = psi(sum of phi(u_j)) in d dimensions, whose density is
// |psi^(d)(sum of phi(u_j))| x product of |phi'(u_j)|. Everything is in logarithms, because strong
// dependence takes phi past the range of a float.
type generator interface {
	// at returns log phi(u) and log |phi'(u)|.
	at(u probability) (logPhi, logSlope float64)
	// logDerivative returns log |psi^(d)(t)|.
	logDerivative(logT float64) float64
}

// probability is u with what keeps both of its ends exact.
type probability struct {
	below, above       float64 // u and 1 - u
	logBelow, logAbove float64
}

func (p probability) flipped() probability {
	return probability{p.above, p.below, p.logAbove, p.logBelow}
}

// clayton has psi(t) = (1 + t)^(-1/theta). Below zero, which needs d = 2, psi(t) = (1 - t)^(-1/theta) up to t = 1.
type clayton struct{ theta, d, logFactor float64 }

func newClayton(theta float64, d int) generator {
	c := clayton{theta: theta, d: float64(d)}
	for k := range d {
		c.logFactor += math.Log(math.Abs(1/theta + float64(k)))
	}
	return c
}

func (c clayton) at(u probability) (logPhi, logSlope float64) {
	power := -c.theta * u.logBelow
	return max(power, 0) + numeric.Log1mExp(-math.Abs(power)), math.Log(math.Abs(c.theta)) + power - u.logBelow
}

func (c clayton) logDerivative(logT float64) float64 {
	if c.theta < 0 {
		return c.logFactor - (1/c.theta+c.d)*numeric.Log1mExp(logT) // NaN outside the support
	}
	return c.logFactor - (1/c.theta+c.d)*numeric.Log1pExp(logT)
}

// gumbel has psi(t) = exp(-y) with y = t^(1/theta), and |psi^(d)| = psi t^-d x a polynomial in y.
type gumbel struct {
	theta, logTheta, d float64
	polynomial
}

func newGumbel(theta float64, d int) generator {
	return gumbel{theta, math.Log(theta), float64(d), differentiate(d, 1/theta, func(order, k float64) (float64, float64) {
		return order - k/theta, 1 / theta
	})}
}

func (g gumbel) at(u probability) (logPhi, logSlope float64) {
	logLog := math.Log(-u.logBelow)
	return g.theta * logLog, g.logTheta + (g.theta-1)*logLog - u.logBelow
}

func (g gumbel) logDerivative(logT float64) float64 {
	return -math.Exp(logT/g.theta) - g.d*logT + g.logAt(logT/g.theta)
}

// frank has psi(t) = -log(1 - h)/theta with h = (1 - exp(-theta)) exp(-t), and |psi^(d)| a polynomial in h/(1 - h).
type frank struct {
	theta, logTheta, logTop float64 // logTop is log(1 - exp(-theta))
	polynomial
}

func newFrank(theta float64, d int) generator {
	return frank{theta, math.Log(theta), numeric.Log1mExp(-theta), differentiate(d, 1/theta, func(_, k float64) (float64, float64) {
		return k, k - 1
	})}
}

func (f frank) at(u probability) (logPhi, logSlope float64) {
	// phi = log(1 + (exp(-theta u) - exp(-theta))/(1 - exp(-theta u))), in which nothing cancels.
	logRatio := -f.theta*u.below - numeric.Log1mExp(-f.theta*u.below)
	return math.Log(math.Log1p(-math.Expm1(-f.theta*u.above) * math.Exp(logRatio))), f.logTheta + logRatio
}

func (f frank) logDerivative(logT float64) float64 {
	logH := f.logTop - math.Exp(logT)
	return f.logAt(logH - numeric.Log1mExp(logH))
}

// joe has psi(t) = 1 - (1 - h)^(1/theta) with h = exp(-t), and |psi^(d)| = (1 - h)^(1/theta) x a polynomial in h/(1 - h).
type joe struct {
	theta, logTheta float64
	polynomial
}

func newJoe(theta float64, d int) generator {
	return joe{theta, math.Log(theta), differentiate(d, 1/theta, func(_, k float64) (float64, float64) {
		return k, k - 1 - 1/theta
	})}
}

// negligible is a logarithm below which log(1 + x) and exp(x) - 1 equal x in floating point.
const negligible = -40

func (j joe) at(u probability) (logPhi, logSlope float64) {
	power := j.theta * u.logAbove
	phi := -numeric.Log1mExp(power)
	logPhi = power
	if power > negligible {
		logPhi = math.Log(phi)
	}
	return logPhi, j.logTheta + power - u.logAbove + phi
}

func (j joe) logDerivative(logT float64) float64 {
	t, logRest := math.Exp(logT), logT
	if logT > negligible {
		logRest = numeric.Log1mExp(-t)
	}
	return logRest/j.theta + j.logAt(-t-logRest)
}

// polynomial holds the coefficients of y, y^2, ... y^d.
type polynomial []float64

// differentiate builds the polynomial in the d-th derivative from the first derivative's, first x y. Each
// further derivative makes the coefficient of y^k out of the same one and the one before, by the factors
// that step gives. None is negative, so nothing cancels, unlike in the closed forms with Stirling numbers.
func differentiate(d int, first float64, step func(order, k float64) (same, before float64)) polynomial {
	a := make([]float64, d+1)
	a[1] = first
	for order := 1; order < d; order++ {
		for k := order + 1; k >= 1; k-- {
			same, before := step(float64(order), float64(k))
			a[k] = same*a[k] + before*a[k-1]
		}
	}
	return a[1:]
}

// logAt evaluates by Horner's rule in y or in 1/y, whichever is below 1.
func (p polynomial) logAt(logY float64) float64 {
	small, sum := math.Exp(-math.Abs(logY)), 0.0
	if logY > 0 {
		for _, a := range p {
			sum = sum*small + a
		}
		return float64(len(p))*logY + math.Log(sum)
	}
	for k := len(p) - 1; k >= 0; k-- {
		sum = sum*small + p[k]
	}
	return logY + math.Log(sum)
}
