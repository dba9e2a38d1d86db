package copula

import (
	"sync"

	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// tabulatedScore is the largest score, either way, that the tables cover. One
// score in 150,000 lies beyond, and takes a slower path.
const tabulatedScore = 4.5

// tabulateOverScores tabulates a function of a normal score, on first use. Errors are
// absolute up to a size of 1, which suits scores and logarithms.
func tabulateOverScores(f func(score float64) float64) func() *piecewise.Table {
	return sync.OnceValue(func() *piecewise.Table { return piecewise.Even(f, -tabulatedScore, tabulatedScore, 1) })
}

// tabulateMixing is tabulateOverScores for a variable that all risks share. Sampling the tail puts
// many of its scores far out, so the table goes on to ±6.75.
func tabulateMixing(f func(score float64) float64) func() *piecewise.Table {
	return sync.OnceValue(func() *piecewise.Table {
		return piecewise.Range{Lo: -tabulatedScore, Hi: tabulatedScore, Before: 4, After: 4, Floor: 1}.Table(f)
	})
}
