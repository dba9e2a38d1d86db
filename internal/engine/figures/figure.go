package figures

import (
	"math"

	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// figure is a number with its interval and origin. An exact figure's interval
// is the point itself; NaN ends mean that there is none. A figure whose value
// is not finite does not exist.
type figure struct {
	risk.Estimate
	method results.Method
}

func exactly(value float64) figure {
	return figure{risk.Estimate{Value: value, Low: value, High: value}, results.Exact}
}

// simulated wraps the estimate of a moment: order 1 for a mean or an ES, and 2 for
// an sd. A tail with index a has finite moments only below order a. So the figure
// exists if the index is above the order, and the central limit theorem gives it
// an interval if the index is above twice the order.
func simulated(e risk.Estimate, order, index float64) figure {
	if index <= order {
		e.Value = math.NaN()
	}
	if index <= 2*order {
		e.Low, e.High = math.NaN(), math.NaN()
	}
	return figure{e, results.Simulated}
}

// withoutInterval returns a figure worked out from others, some of which may be simulated.
func withoutInterval(value float64, method results.Method) figure {
	return figure{risk.Estimate{Value: value, Low: math.NaN(), High: math.NaN()}, method}
}

func (f figure) width() float64 {
	return f.High - f.Low
}

func (f figure) negated() figure {
	return figure{risk.Estimate{Value: -f.Value, Low: -f.High, High: -f.Low}, f.method}
}

// plus adds the errors whole, which holds however the two are correlated.
func (f figure) plus(other figure) figure {
	return figure{risk.Estimate{Value: f.Value + other.Value, Low: f.Low + other.Low, High: f.High + other.High}, f.methodWith(other)}
}

// minus adds the errors in quadrature. That is wide enough for two figures that
// rise together, as a quantile and a mean of the same losses do.
func (f figure) minus(other figure) figure {
	value := f.Value - other.Value
	return figure{risk.Estimate{
		Value: value,
		Low:   value - math.Hypot(f.Value-f.Low, other.High-other.Value),
		High:  value + math.Hypot(f.High-f.Value, other.Value-other.Low),
	}, f.methodWith(other)}
}

func (f figure) methodWith(other figure) results.Method {
	if f.method == results.Exact {
		return other.method
	}
	return f.method
}

// movedTo returns the figure at another value, with an interval of the same size.
func (f figure) movedTo(value float64) figure {
	return figure{risk.Estimate{Value: value, Low: value - (f.Value - f.Low), High: value + (f.High - f.Value)}, f.method}
}

// withError lengthens both sides of the interval by an independent error.
func (f figure) withError(side float64) figure {
	f.Low, f.High = f.Value-math.Hypot(f.Value-f.Low, side), f.Value+math.Hypot(f.High-f.Value, side)
	return f
}
