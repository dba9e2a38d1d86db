package risk

import "github.com/riskagg/aggregate/internal/num/interval"

// Estimate is a simulated figure and its 95% interval. Low and High are NaN
// where there are too few draws for one. The interval of a mean or an ES
// assumes a finite variance, and that of an sd a finite fourth moment.
type Estimate struct {
	Value, Low, High float64
}

// withError returns the normal interval for an estimate with this variance.
func withError(value, variance float64) Estimate {
	return Estimate(interval.Normal(value, variance))
}
