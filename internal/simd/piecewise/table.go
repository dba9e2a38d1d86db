// Package piecewise replaces a costly smooth function with a table of
// polynomials that the vector kernels evaluate.
//
// A table checks every piece against the function as it is built. A piece that
// misses the tolerance is left out. The values that fall in it, or outside the
// table, go to finer pieces or to the function itself, so a table is never
// less accurate than it says, only slower.
package piecewise

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Table approximates a function f to within 1e-9 of max(|f|, floor).
// It is safe for concurrent use if f is.
type Table struct {
	polynomial *kernel.Polynomial
	f          func(float64) float64
	layout     kernel.Layout
	gaps       []*gap
	failed     int
	accuracy
}

// accuracy is what a table aims for.
type accuracy struct {
	floor float64
	// spare is the share of the allowed error that may go on leaving out terms.
	spare float64
}

// lean leaves a tenth of the allowed error to the interpolation itself.
const lean = 0.9

// Even tabulates f in equal pieces from lo to hi.
func Even(f func(float64) float64, lo, hi, floor float64) *Table {
	return withSides(f, lo, hi, accuracy{floor, lean})
}

// Full is Even with every term kept, which is slower and mostly far more accurate
// than promised. It is for a result that will have an amount of its own size taken off.
func Full(f func(float64) float64, lo, hi, floor float64) *Table {
	return withSides(f, lo, hi, accuracy{floor, 0})
}

func withSides(f func(float64) float64, lo, hi float64, a accuracy) *Table {
	// Positions from 16 to 32 share an exponent, so four mantissa bits number the pieces.
	t := build(f, kernel.Layout{Centre: lo, Scale: kernel.Pieces / (hi - lo), Offset: 16, First: 16, MantissaBits: 4}, a)
	// Stress scenarios can put most values just outside.
	t.gaps = append(t.gaps, &gap{from: lo - (hi - lo), to: lo, depth: refinements}, &gap{from: hi, to: hi + (hi - lo), depth: refinements})
	return t
}

// Symmetric tabulates an odd f in half octaves of 1 + |x|, out to |x| = 255.
func Symmetric(f func(float64) float64, floor float64) *Table {
	return build(f, kernel.Layout{Scale: 1, Offset: 1, Odd: true, First: 1, MantissaBits: 1}, accuracy{floor, lean})
}

// NormalScores returns the table from a uniform to its normal score, in octaves
// of the distance from 0 or 1 down to 2^-17. Its floor is 1.
func NormalScores() *Table {
	return normalScores()
}

var normalScores = sync.OnceValue(func() *Table {
	layout := kernel.Layout{Centre: 0.5, Scale: -1, Offset: 0.5, Odd: true, First: 0x1p-17}
	return build(special.NormalQuantile, layout, accuracy{1, lean})
})

func build(f func(float64) float64, layout kernel.Layout, a accuracy) *Table {
	t := &Table{polynomial: kernel.NewPolynomial(layout), f: f, layout: layout, accuracy: a}
	for piece := range kernel.Pieces {
		from, to := layout.Span(piece)
		fitted := a.fit(f, func(offset float64) float64 { return t.argument((from+to)/2 + offset) }, (to-from)/2)
		if t.polynomial.Set(piece, fitted.coefficients); fitted.matches(t.polynomial.At) {
			continue
		}
		t.polynomial.Clear(piece)
		t.failed++
		from, to = t.argument(from), t.argument(to)
		t.gaps = append(t.gaps, &gap{from: min(from, to), to: max(from, to), depth: refinements - 1})
	}
	return t
}

// argument is the x at a position: in an odd table, the one above the centre.
func (t *Table) argument(position float64) float64 {
	return t.layout.Centre + (position-t.layout.Offset)/t.layout.Scale
}

// Map sets dst to the function at src. They must not overlap.
func (t *Table) Map(dst, src []float64) {
	if !t.polynomial.Map(dst, src) {
		return
	}
	for i, y := range dst {
		if math.IsNaN(y) {
			dst[i] = t.inGap(src[i])
		}
	}
}

// At is Map for one value, with the same bits.
func (t *Table) At(x float64) float64 {
	if y := t.polynomial.At(x); !math.IsNaN(y) {
		return y
	}
	return t.inGap(x)
}

func (t *Table) inGap(x float64) float64 {
	at, sign := x, 1.0
	if t.layout.Odd && x < t.layout.Centre {
		at, sign = 2*t.layout.Centre-x, -1
	}
	for _, g := range t.gaps {
		if g.from <= at && at < g.to {
			return sign * g.at(t, at)
		}
	}
	return t.f(x)
}

// Failed is the number of pieces that missed the tolerance, and so are slow.
func (t *Table) Failed() int {
	return t.failed
}
