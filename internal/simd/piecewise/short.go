package piecewise

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// The kernels evaluate short polynomials, in the distance t from the start of a piece.

// shortBasis holds what every short fit shares, on the interval from 0 to 1.
type shortBasis struct {
	nodes    [kernel.Terms]float64               // Chebyshev's, where the function is matched
	checks   [kernel.Terms + 1]float64           // between them and at the ends, where the error peaks
	lagrange [kernel.Terms][kernel.Terms]float64 // each is 1 at its own node and 0 at the others
}

var shortFits = sync.OnceValue(func() *shortBasis {
	var b shortBasis
	for j := range b.nodes {
		b.nodes[j] = (1 - math.Cos(math.Pi*(float64(j)+0.5)/kernel.Terms)) / 2
	}
	for j := range b.checks {
		// Just short of the ends, where the function may jump.
		b.checks[j] = (1 - math.Cos(math.Pi*float64(j)/kernel.Terms)*(1-1e-4)) / 2
	}
	for j, node := range b.nodes {
		c := &b.lagrange[j]
		c[0] = 1
		for k, other := range b.nodes {
			if k == j {
				continue
			}
			lower := 0.0
			for n := range c { // multiply by (t − other)/(node − other)
				c[n], lower = (lower-other*c[n])/(node-other), c[n]
			}
		}
	}
	return &b
})

// fitShort interpolates f(t) for t from 0 to width. It returns the largest error as a share of
// max(|f|, floor), which is infinite if the polynomial could put draws out of order.
func fitShort(f func(t float64) float64, width, floor float64) (q kernel.Quintic, worst float64) {
	b := shortFits()
	var values [kernel.Terms]float64
	for j, node := range b.nodes {
		values[j] = f(width * node)
	}
	var c [kernel.Terms]float64
	// Working from one of the values keeps a constant function exact.
	for j := 1; j < kernel.Terms; j++ {
		for n, weight := range &b.lagrange[j] {
			c[n] += (values[j] - values[0]) * weight
		}
	}
	c[0] += values[0]
	scale := 1.0
	for n := range c {
		c[n] *= scale
		scale /= width
	}
	q = kernel.NewQuintic(c, width)
	rise := math.Abs(values[kernel.Terms-1] - values[0])
	for _, check := range &b.checks {
		exact := f(width * check)
		size, miss := math.Abs(exact), math.Abs(q.At(width*check)-exact)
		if !(miss <= orderTolerance*rise+shortRoundoff*size+underflow) || math.IsInf(exact, 0) {
			return q, math.Inf(1)
		}
		if miss > underflow {
			worst = max(worst, miss/max(size, floor))
		}
		if worst > shortTolerance {
			break // f may be costly, and the polynomial has failed
		}
	}
	return q, worst
}

const (
	// shortTolerance is a quarter of what a table promises. A long polynomial or another
	// table may stand between a short one and the function, and takes its own share.
	shortTolerance = 2.5e-10
	// shortRoundoff allows for the rounding of a function that solves an equation.
	shortRoundoff = 1e-13
	// underflow is an error too small to tell from the rounding of subnormal numbers.
	underflow = 1e-290
)
