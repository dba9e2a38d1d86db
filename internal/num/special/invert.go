package special

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// logTail is the logarithm of one of a point's two tail probabilities:
// whichever can be computed without cancellation.
type logTail struct {
	value float64
	upper bool
}

// tailOfScore returns the smaller tail of a normal score.
func tailOfScore(score float64) logTail {
	return logTail{NormalLogCDF(-math.Abs(score)), score > 0}
}

// side returns the logarithm of the upper or the lower tail.
func (t logTail) side(upper bool) float64 {
	if t.upper == upper {
		return t.value
	}
	return numeric.Log1mExp(min(t.value, 0))
}

func (t logTail) probabilities() (below, above float64) {
	value := min(t.value, 0)
	own, other := math.Exp(value), 0-math.Expm1(value)
	if t.upper {
		return other, own
	}
	return own, other
}

// point describes a distribution at one value of its variable.
type point struct {
	tail       logTail
	logDensity float64
	slope      float64 // of logDensity
}

// invert finds where a distribution has the target tail, by Halley's method
// from the guess u. The density must be log-concave, as those of a gamma
// variable's logarithm and a beta variable's logit are. The log tail is then
// concave, so the steps cannot cycle.
func invert(target logTail, u float64, at func(float64) point) float64 {
	lo, hi := math.Inf(-1), math.Inf(1)
	for range 200 {
		p := at(u)
		value := p.tail.side(target.upper)
		miss, rate := value-target.value, math.Exp(p.logDensity-value)
		if target.upper {
			rate = -rate
		}
		if (miss > 0) != target.upper {
			hi = u
		} else {
			lo = u
		}
		step := -miss / rate
		if bend := step * (p.slope - rate) / 2; math.Abs(bend) < 0.5 {
			step /= 1 + bend
		}
		// Convergence is cubic: after a step of 1e-5 the error is at rounding.
		if math.Abs(miss) < 1e-5 && math.Abs(step) < 1e-5 || math.Abs(miss) < 1e-15 || math.Abs(step) <= 1e-15*math.Abs(u) {
			return u + step
		}
		reach := 2 + math.Abs(u)
		if next := u + max(-reach, min(step, reach)); next > lo && next < hi {
			u = next
		} else {
			u = (max(lo, u-reach) + min(hi, u+reach)) / 2
		}
	}
	return u
}

// continuedFraction evaluates first + a1/(b1 + a2/(b2 + ...)) by Lentz's method.
func continuedFraction(first float64, term func(n float64) (a, b float64)) float64 {
	value, c, d := first, first, 0.0
	for n := 1.0; n < 1e6; n++ {
		a, b := term(n)
		c, d = b+a/c, 1/(b+a*d)
		value *= c * d
		if !(math.Abs(c*d-1) > 5e-16) {
			break
		}
	}
	return value
}
