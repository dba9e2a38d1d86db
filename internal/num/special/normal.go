package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// NormalCDF is the standard normal distribution function. The upper tail is
// NormalCDF(-z): through erfc, neither tail cancels.
func NormalCDF(z float64) float64 {
	return math.Erfc(-z/math.Sqrt2) / 2
}

// NormalDensity is the standard normal density.
func NormalDensity(z float64) float64 {
	return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi)
}

// NormalQuantile inverts NormalCDF. It is infinite at 0 and 1, and NaN outside.
func NormalQuantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}

// Score is the normal score of a point with these probabilities below and
// above it. It works from the smaller one, which has not been rounded to 1.
func Score(below, above float64) float64 {
	if below <= above {
		return NormalQuantile(below)
	}
	return -NormalQuantile(above)
}
