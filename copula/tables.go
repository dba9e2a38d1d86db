package copula

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// tabulatedScore is the largest score, either way, that the tables cover.
// One score in 150,000
// lies beyond, and takes a slower path.
const tabulatedScore = 4.5

// tabulateOverScores tabulates a function of a normal score, on first use. Errors are
// absolute up to a size of 1, which suits scores and logarithms.
func tabulateOverScores(f func(score float64) float64) func() *piecewise.Table {
	return sync.OnceValue(func() *piecewise.Table { return piecewise.Even(f, -tabulatedScore, tabulatedScore, 1) })
}

// tabulated sets dst to a tabulated function of x. It may overwrite x and scratch.
type tabulated func(dst, x, scratch []float64)

func onePass(table *piecewise.Table) tabulated {
	return func(dst, x, _ []float64) { table.Map(dst, x) }
}

// twoSided tabulates f in pieces that widen away from 0, out to 255 units. Such
// tables serve only odd functions, so each side of f is made into one.
func twoSided(f func(float64) float64, clampToUnit float64) tabulated {
	atZero := f(0)
	side := func(sign float64) *piecewise.Table {
		return piecewise.Symmetric(func(x float64) float64 {
			return sign * math.Copysign(1, x) * (f(sign*math.Abs(x)*clampToUnit) - atZero)
		}, 1)
	}
	right, left := side(1), side(-1)
	return func(dst, x, scratch []float64) {
		kernel.Affine(x, x, 1/clampToUnit, 0)
		kernel.Clamp(scratch, x, 0, math.Inf(1))
		right.Map(dst, scratch)
		kernel.Clamp(x, x, math.Inf(-1), 0)
		left.Map(scratch, x)
		kernel.Add(dst, dst, scratch)
		kernel.Affine(dst, dst, 1, atZero)
	}
}
