package piecewise

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

const (
	// terms is the length of a long polynomial.
	terms = 12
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

// fitted is a long polynomial for one piece.
type fitted struct {
	coefficients [terms]float64 // in the offset from the middle of the piece
	close        bool           // whether it is within the tolerance of the function
}

// fit interpolates f at argument(offset), for offsets within a radius of 0.
func (a accuracy) fit(f, argument func(float64) float64, radius float64) (p fitted) {
	c := basis()
	var values [terms]float64
	for j, node := range c.nodes {
		values[j] = f(argument(radius * node))
	}
	rise := math.Abs(values[0] - values[terms-1])
	var exact, allowed [terms + 1]float64
	for j, check := range c.checks {
		exact[j] = f(argument(radius * check))
		size := math.Abs(exact[j])
		allowed[j] = min(tolerance*max(size, a.floor), orderTolerance*rise+roundoff*size)
	}
	p.coefficients = c.interpolate(values, radius, a.spare*slices.Min(allowed[:]))
	for j, check := range c.checks {
		if !(math.Abs(p.at(radius*check)-exact[j]) <= allowed[j]) || math.IsInf(exact[j], 0) {
			return p
		}
	}
	p.close = true
	return p
}

// at sums four interleaved polynomials in t⁴, which is a shorter chain than Horner's.
func (p *fitted) at(t float64) float64 {
	c, square := &p.coefficients, t*t
	fourth := square * square
	q0, q1 := math.FMA(math.FMA(c[8], fourth, c[4]), fourth, c[0]), math.FMA(math.FMA(c[9], fourth, c[5]), fourth, c[1])
	q2, q3 := math.FMA(math.FMA(c[10], fourth, c[6]), fourth, c[2]), math.FMA(math.FMA(c[11], fourth, c[7]), fourth, c[3])
	return math.FMA(math.FMA(q3, t, q2), square, math.FMA(q1, t, q0))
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
	for _, length := range [...]int{8, 10} {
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
