// Package interval holds what the 95% intervals of simulated figures share.
package interval

import "math"

// Z95 is the normal quantile that leaves 2.5% on each side.
const Z95 = 1.959963984540054

// Estimate is a figure and its 95% interval. Low and High are NaN if it has none.
type Estimate struct {
	Value, Low, High float64
}

// Normal returns the normal interval for an estimate with this variance.
func Normal(value, variance float64) Estimate {
	// Rounding can leave a variance of 0 slightly negative.
	half := Z95 * math.Sqrt(max(variance, 0))
	return Estimate{value, value - half, value + half}
}
