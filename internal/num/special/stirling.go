package special

import "math"

// LogGamma returns log Gamma(a) for positive a.
func LogGamma(a float64) float64 {
	value, _ := math.Lgamma(a)
	return value
}

// logFactorial returns log Gamma(1 + a) without rounding a tiny a away.
func logFactorial(a float64) float64 {
	if a > 1e-3 {
		return LogGamma(1 + a)
	}
	// The Taylor coefficients are Euler's constant, then zeta(k)/k.
	return a * (-0.5772156649015329 + a*(0.8224670334241132+a*(-0.40068563438653143+a*(0.27058080842778454-a*0.20738555102867398))))
}

// stirlingError returns log Gamma(a) less Stirling's formula. Densities written
// with it have no large terms that cancel when a is large.
func stirlingError(a float64) float64 {
	if a < 15 {
		return LogGamma(a) - (a-0.5)*math.Log(a) + a - logSqrtTwoPi
	}
	r := 1 / (a * a)
	return (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / a
}

// deviance returns e - log(1 + e). The caller passes logRatio = log(1 + e),
// which it knows better than e tells when e is near -1.
func deviance(e, logRatio float64) float64 {
	if math.Abs(e) > 0.3 {
		return e - logRatio
	}
	// log(1 + e) = 2 atanh(v), whose first term cancels against e.
	v := e / (2 + e)
	sum, power := e*v, 2*v
	for k := 3.0; k < 40; k += 2 {
		power *= v * v
		next := sum - power/k
		if next == sum {
			break
		}
		sum = next
	}
	return sum
}

// logOf is math.Log, which on amd64 is wrong for subnormal numbers.
func logOf(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p100) - 100*math.Ln2
	}
	return math.Log(x)
}
