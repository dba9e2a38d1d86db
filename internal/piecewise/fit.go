package piecewise

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/kernel"
)

const (
	terms = kernel.Terms
	// tolerance is half of what a table promises, as the error between the
	// points checked can be a little larger than at them.
	tolerance = 0.5e-9
	// orderTolerance bounds the error as a share of the function's rise over the
	// piece. It keeps draws in order where the function is tiny against the
	// floor, as a gamma of small shape is over most of its range.
	orderTolerance = 1e-5
	// roundoff is what the function's own rounding and the interpolation's add up to.
	roundoff = 0x1p-46
)

// chebyshev holds what every fit shares, on the interval from −1 to 1.
type chebyshev struct {
	nodes  [terms]float64        // the roots of T12, where the function is matched
	checks [terms + 1]float64    // the extrema of T12, where the error peaks
	cosine [terms][terms]float64 // Tk at each node
	powers [terms][terms]float64 // the coefficients of Tk
}

var basis = sync.OnceValue(func() *chebyshev {
	var c chebyshev
	for j := range terms {
		angle := math.Pi * (float64(j) + 0.5) / terms
		c.nodes[j] = math.Cos(angle)
		for k := range terms {
			c.cosine[k][j] = math.Cos(float64(k) * angle)
		}
	}
	for j := range c.checks {
		// Just short of the ends, which belong to the next piece.
		c.checks[j] = math.Cos(math.Pi*float64(j)/terms) * (1 - 1e-9)
	}
	c.powers[0][0], c.powers[1][1] = 1, 1
	for k := 2; k < terms; k++ { // Tk = 2 x T(k−1) − T(k−2)
		for n := range terms {
			c.powers[k][n] = -c.powers[k-2][n]
			if n > 0 {
				c.powers[k][n] += 2 * c.powers[k-1][n-1]
			}
		}
	}
	return &c
})

// fit interpolates the function on one piece, and reports whether the result is close enough.
func (t *Table) fit(piece int) bool {
	c := basis()
	from, to := t.layout.Span(piece)
	middle, radius := (from+to)/2, (to-from)/2
	var values [terms]float64
	for j, node := range c.nodes {
		values[j] = t.f(t.argument(middle + radius*node))
	}
	rise := math.Abs(values[0] - values[terms-1])
	allowed := func(exact float64) float64 {
		return min(tolerance*max(math.Abs(exact), t.floor), orderTolerance*rise+roundoff*math.Abs(exact))
	}
	var points, exact [terms + 1]float64
	least := math.Inf(1)
	for j, check := range c.checks {
		points[j] = t.argument(middle + radius*check)
		exact[j] = t.f(points[j])
		least = min(least, allowed(exact[j]))
	}
	t.polynomial.Set(piece, c.interpolate(values, radius, least*t.spare))
	for j, x := range points {
		if !(math.Abs(t.polynomial.At(x)-exact[j]) <= allowed(exact[j])) || math.IsInf(exact[j], 0) {
			return false
		}
	}
	return true
}

// interpolate returns the polynomial through values at the nodes times radius,
// less any top terms that together move it by no more than spare.
func (c *chebyshev) interpolate(values [terms]float64, radius, spare float64) (coefficients [terms]float64) {
	// Working from one of the values keeps a constant function exact.
	base := values[terms/2]
	var weights [terms]float64
	for k := range weights {
		for j, value := range values {
			weights[k] += (value - base) * c.cosine[k][j] * (2.0 / terms)
		}
	}
	weights[0] /= 2
	for _, length := range kernel.Lengths {
		if floats.Norm(weights[length:], 1) <= spare { // each |Tk| is at most 1
			clear(weights[length:])
			break
		}
	}
	for k := terms - 1; k >= 0; k-- {
		for n := range k + 1 {
			coefficients[n] += weights[k] * c.powers[k][n]
		}
	}
	coefficients[0] += base
	scale := 1.0
	for n := range coefficients {
		coefficients[n] *= scale
		scale /= radius
	}
	return coefficients
}
