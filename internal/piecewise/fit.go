package piecewise

import (
	"math"
	"sync"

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
func (t *Table) fit(piece int, floor float64) bool {
	c := basis()
	from, to := t.layout.Span(piece)
	middle, radius := (from+to)/2, (to-from)/2
	var values [terms]float64
	for j, node := range c.nodes {
		values[j] = t.f(t.argument(middle + radius*node))
	}
	t.polynomial.Set(piece, c.interpolate(values, radius))

	rise := math.Abs(values[0] - values[terms-1])
	for _, check := range c.checks {
		x := t.argument(middle + radius*check)
		exact := t.f(x)
		allowed := min(tolerance*max(math.Abs(exact), floor), orderTolerance*rise+roundoff*math.Abs(exact))
		if !(math.Abs(t.polynomial.At(x)-exact) <= allowed) || math.IsInf(exact, 0) {
			return false
		}
	}
	return true
}

// interpolate returns the polynomial through values at the nodes times radius.
func (c *chebyshev) interpolate(values [terms]float64, radius float64) (coefficients [terms]float64) {
	// Working from one of the values keeps a constant function exact.
	base := values[terms/2]
	for k := terms - 1; k >= 0; k-- {
		var weight float64
		for j, value := range values {
			weight += (value - base) * c.cosine[k][j]
		}
		weight *= 2.0 / terms
		if k == 0 {
			weight /= 2
		}
		for n := range k + 1 {
			coefficients[n] += weight * c.powers[k][n]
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
