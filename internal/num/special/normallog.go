package special

import "math"

// logSqrtTwoPi is log(sqrt(2 pi)).
const logSqrtTwoPi = 0.91893853320467274178

// NormalLogCDF returns log P(Z <= z), also where the probability underflows.
func NormalLogCDF(z float64) float64 {
	switch {
	case z > 0:
		return math.Log1p(-NormalCDF(-z))
	case z > -36:
		return math.Log(NormalCDF(z))
	}
	// Mills' ratio as an asymptotic series; the next term is below 3e-17 here.
	r := 1 / (z * z)
	series := r * (-1 + r*(3+r*(-15+r*(105+r*(-945+r*10395)))))
	return -z*z/2 - logSqrtTwoPi - math.Log(-z) + math.Log1p(series)
}

// NormalQuantileOfLog is the inverse of NormalLogCDF.
func NormalQuantileOfLog(logP float64) float64 {
	switch {
	case logP > -math.Ln2:
		return -NormalQuantile(-math.Expm1(logP))
	case logP > -600:
		return NormalQuantile(math.Exp(logP))
	}
	z := -math.Sqrt2 * math.Sqrt(-logP)
	if logP < -1e18 {
		return z // the other terms are below rounding
	}
	for range 4 {
		z += (NormalLogCDF(z) - logP) / (z + 1/z)
	}
	return z
}
