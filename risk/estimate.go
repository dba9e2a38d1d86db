package risk

import "math"

// z95 is the normal quantile that leaves 2.5% on each side.
const z95 = 1.959963984540054

// Estimate is a simulated figure and its 95% interval. Low and High are NaN
// where there are too few draws for one. The interval of a mean or an ES
// assumes a finite variance, and that of an sd a finite fourth moment.
type Estimate struct {
	Value, Low, High float64
}

// withError returns the normal interval for an estimate with this variance.
func withError(value, variance float64) Estimate {
	// Rounding can leave a variance of 0 slightly negative.
	half := z95 * math.Sqrt(max(variance, 0))
	return Estimate{value, value - half, value + half}
}
