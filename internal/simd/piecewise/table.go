// Package piecewise replaces a costly function with a table of polynomials that the vector
// kernels evaluate.
//
// A [Table] serves a smooth function, and [Segments] one with kinks and jumps. A [Function] adds
// the scaling and clamping around either, and [Compositions] folds two tables into one.
//
// Every piece is checked against the function as it is built. A piece that misses the tolerance is
// left out. The values that fall in it, or outside the table, go to finer pieces or to the function
// itself, so a table is never less accurate than it says, only slower.
package piecewise

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Pieces is the number of long polynomials that cover a table's range. Long ones need few values
// of the function, and short ones are quick to evaluate, so each long one is then split into short ones.
const Pieces = 16

// Table approximates a function f to within 1e-9 of max(|f|, floor).
// It is safe for concurrent use if f is.
type Table struct {
	polynomial *kernel.Polynomial
	f          func(float64) float64
	layout     kernel.Layout // of the long polynomials
	gaps       []*gap
	failed     int
	accuracy
}

// accuracy is what a table aims for.
type accuracy struct {
	floor float64
	// spare is the share of the allowed error that may go on leaving out a long polynomial's top terms.
	spare float64
	// follow is how closely the short polynomials should follow the long ones.
	follow float64
}

const (
	// lean is the spare of the tables that make scores. It saves no time. It stays because the draws of
	// stored runs came from such polynomials, and a score that moves can carry a count to the next number.
	lean = 0.9
	// closely leaves the joins of short polynomials smooth enough to tabulate across.
	closely = 2e-11

	// A long polynomial is split into 2^leastSplit to 2^mostSplit short ones.
	leastSplit, mostSplit = 2, 4
)

// Range describes a table of equal pieces from Lo to Hi.
type Range struct {
	Lo, Hi, Floor float64
	// Before and After add pieces of the same width outside the range, up to sixteen in all, for
	// tails that are sampled more often than they occur. [Table.Failed] does not count them.
	Before, After int
	// Unbroken keeps every term, so that the pieces join closely enough to be composed with another table.
	Unbroken bool
	// Finest takes the shortest pieces, which are mostly far more accurate than promised. It is for
	// a result that will be rounded, or have an amount of its own size taken off.
	Finest bool
}

// Even tabulates f in equal pieces from lo to hi.
func Even(f func(float64) float64, lo, hi, floor float64) *Table {
	return Range{Lo: lo, Hi: hi, Floor: floor}.Table(f)
}

// Full is Even at its most accurate, for a result whose last digits matter.
func Full(f func(float64) float64, lo, hi, floor float64) *Table {
	return Range{Lo: lo, Hi: hi, Floor: floor, Unbroken: true, Finest: true}.Table(f)
}

// Table tabulates f over the range.
func (r Range) Table(f func(float64) float64) *Table {
	a, width := accuracy{r.Floor, lean, closely}, r.Hi-r.Lo
	if r.Unbroken {
		a.spare = 0
	}
	if r.Finest {
		a.follow = 0
	}
	// Positions from 32 to 64 share an exponent, so five mantissa bits number the pieces.
	layout := kernel.Layout{Scale: Pieces / width, First: 32, MantissaBits: 5, Pieces: r.Before + Pieces + r.After}
	layout.Offset = layout.First + float64(r.Before) - r.Lo*layout.Scale
	t := build(f, layout, a, r.Before, false)
	// Stress scenarios can put most values just outside.
	t.gaps = append(t.gaps, &gap{from: r.Lo - width, to: r.Lo, depth: refinements}, &gap{from: r.Hi, to: r.Hi + width, depth: refinements})
	return t
}

// halfOctaves lays pieces out by 1 + |x|/unit, to |x| = 2047 units.
func halfOctaves(unit float64) kernel.Layout {
	return kernel.Layout{Scale: 1 / unit, Offset: 1, TwoSided: true, First: 1, MantissaBits: 1, Pieces: 22}
}

// Symmetric tabulates an odd f in pieces that widen away from 0.
func Symmetric(f func(float64) float64, floor float64) *Table {
	return build(f, halfOctaves(1), accuracy{floor, lean, closely}, 0, true)
}

// TwoSided tabulates any f in pieces that widen away from 0, where they are half a unit wide.
func TwoSided(f func(float64) float64, unit, floor float64) *Table {
	return build(f, halfOctaves(unit), accuracy{floor, lean, closely}, 0, false)
}

// octaves lays pieces out by a uniform's distance from 0 or 1, down to 2^-17.
var octaves = kernel.Layout{Centre: 0.5, Scale: -1, Offset: 0.5, TwoSided: true, First: 0x1p-17, Pieces: Pieces}

// NormalScores returns the table from a uniform to its normal score. Its floor is 1.
func NormalScores() *Table {
	return normalScores()
}

var normalScores = sync.OnceValue(func() *Table {
	return build(special.NormalQuantile, octaves, accuracy{1, lean, 0}, 0, true)
})

// LogExponentials returns the table from a uniform u to log(−log u). Its floor is 1.
func LogExponentials() *Table {
	return logExponentials()
}

var logExponentials = sync.OnceValue(func() *Table {
	return direct(func(u float64) float64 { return math.Log(-math.Log(u)) }, octaves.Split(mostSplit), 1)
})

// NormalProbabilities returns the table of the normal distribution function. Its floor is 0, and it is quick from −9 to 9.
func NormalProbabilities() *Table {
	return normalProbabilities()
}

var normalProbabilities = sync.OnceValue(func() *Table {
	const perUnit, reach = 48, 9
	layout := kernel.Layout{Scale: perUnit, Offset: 1024 + reach*perUnit, First: 1024, MantissaBits: 10, Pieces: 2 * reach * perUnit}
	return direct(special.NormalCDF, layout, 0)
})

// direct fits the short polynomials to the function itself. That is more accurate, and suits one that is cheap.
func direct(f func(float64) float64, l kernel.Layout, floor float64) *Table {
	t := &Table{polynomial: kernel.NewPolynomial(l), f: f}
	for side := range l.Sides() {
		for piece := range l.Pieces {
			from, to := l.Span(piece)
			if q, worst := fitShort(func(w float64) float64 { return f(l.Argument(side, from+w)) }, to-from, floor); worst <= shortTolerance {
				t.polynomial.Set(side, piece, q)
			} else {
				t.failed++
			}
		}
	}
	return t
}

// Map sets dst to the function at src. They must not overlap.
func (t *Table) Map(dst, src []float64) {
	t.mapScaled(dst, src, 1, 0)
}

func (t *Table) mapScaled(dst, src []float64, scale, offset float64) {
	t.polynomial.Map(dst, src, scale, offset, t.inGap)
}

// At is Map for one value, with the same bits.
func (t *Table) At(x float64) float64 {
	y := t.polynomial.At(x)
	if math.IsNaN(y) {
		y = t.inGap(x)
	}
	return y + 0 // as Map, never −0
}

func (t *Table) inGap(x float64) float64 {
	for _, g := range t.gaps {
		if g.from <= x && x < g.to {
			return g.at(t, x)
		}
	}
	return t.f(x)
}

// Failed is the number of pieces that missed the tolerance, and so are slow.
func (t *Table) Failed() int {
	return t.failed
}
