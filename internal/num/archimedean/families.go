package archimedean

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// Clayton has ψ(s) = (1 + s)^(−1/θ). A negative θ, which needs d = 2, has
// ψ(s) = (1 − s)^(−1/θ) up to s = 1; Psi does not serve that case.
type Clayton struct{ Theta float64 }

func (c Clayton) Psi(logS float64) (below, above float64) {
	return expAndComplement(-numeric.Log1pExp(logS) / c.Theta)
}

func (c Clayton) LogPhi(u Probability) float64 {
	power := -c.Theta * u.LogBelow
	return max(power, 0) + numeric.Log1mExp(-math.Abs(power))
}

func (c Clayton) LogPhiSlope(u Probability) float64 {
	return math.Log(math.Abs(c.Theta)) - c.Theta*u.LogBelow - u.LogBelow
}

func (c Clayton) LogDerivative(d int) func(logS float64) float64 {
	logFactor, power := 0.0, 1/c.Theta+float64(d)
	for k := range d {
		logFactor += math.Log(math.Abs(1/c.Theta + float64(k)))
	}
	if c.Theta < 0 {
		return func(logS float64) float64 { return logFactor - power*numeric.Log1mExp(logS) } // NaN outside the support
	}
	return func(logS float64) float64 { return logFactor - power*numeric.Log1pExp(logS) }
}

// Gumbel has ψ(s) = exp(−y) with y = s^(1/θ). |ψ⁽ᵈ⁾| is ψ s^−d times a polynomial in y.
type Gumbel struct{ Theta float64 }

func (g Gumbel) Psi(logS float64) (below, above float64) {
	return expAndComplement(-math.Exp(logS / g.Theta))
}

func (g Gumbel) LogPhi(u Probability) float64 { return g.Theta * math.Log(-u.LogBelow) }

func (g Gumbel) LogPhiSlope(u Probability) float64 {
	return math.Log(g.Theta) + (g.Theta-1)*math.Log(-u.LogBelow) - u.LogBelow
}

func (g Gumbel) LogDerivative(d int) func(logS float64) float64 {
	p := differentiate(d, 1/g.Theta, func(order, k float64) (float64, float64) { return order - k/g.Theta, 1 / g.Theta })
	return func(logS float64) float64 {
		return -math.Exp(logS/g.Theta) - float64(d)*logS + p.logAt(logS/g.Theta)
	}
}

// Frank has ψ(s) = −log(1 − h)/θ with h = (1 − e^−θ) e^−s, for θ > 0. |ψ⁽ᵈ⁾| is a polynomial in h/(1 − h).
type Frank struct{ Theta float64 }

func (f Frank) Psi(logS float64) (below, above float64) {
	return -logExponentialCDF(numeric.LogAddExp(logS, LogExponential(-f.Theta))) / f.Theta,
		numeric.Log1pExp(numeric.LogExpm1(f.Theta)+logExponentialCDF(logS)) / f.Theta
}

// LogPhi writes 1 − e^−φ as e^(−θu) (1 − share), whose logarithm survives any θ.
func (f Frank) LogPhi(u Probability) float64 {
	share := math.Exp(-f.Theta*u.Above) * math.Expm1(-f.Theta*u.Below) / math.Expm1(-f.Theta)
	return LogExponential(-f.Theta*u.Below + math.Log1p(-min(share, 1)))
}

func (f Frank) LogPhiSlope(u Probability) float64 {
	return math.Log(f.Theta) - numeric.LogExpm1(f.Theta*u.Below)
}

func (f Frank) LogDerivative(d int) func(logS float64) float64 {
	p := differentiate(d, 1/f.Theta, func(_, k float64) (float64, float64) { return k, k - 1 })
	logHAtZero := numeric.Log1mExp(-f.Theta)
	return func(logS float64) float64 {
		logH := logHAtZero - math.Exp(logS)
		return p.logAt(logH - numeric.Log1mExp(logH))
	}
}

// Joe has ψ(s) = 1 − (1 − h)^(1/θ) with h = e^−s. |ψ⁽ᵈ⁾| is (1 − h)^(1/θ) times a polynomial in h/(1 − h).
type Joe struct{ Theta float64 }

func (j Joe) Psi(logS float64) (below, above float64) {
	above, below = expAndComplement(logExponentialCDF(logS) / j.Theta)
	return below, above
}

func (j Joe) LogPhi(u Probability) float64 { return LogExponential(j.Theta * u.LogAbove) }

func (j Joe) LogPhiSlope(u Probability) float64 {
	power := j.Theta * u.LogAbove
	return math.Log(j.Theta) + power - u.LogAbove - numeric.Log1mExp(power)
}

func (j Joe) LogDerivative(d int) func(logS float64) float64 {
	p := differentiate(d, 1/j.Theta, func(_, k float64) (float64, float64) { return k, k - 1 - 1/j.Theta })
	return func(logS float64) float64 {
		logRest := logExponentialCDF(logS) // log(1 − h)
		return logRest/j.Theta + p.logAt(-math.Exp(logS)-logRest)
	}
}
