package quantile

import (
	"math"
	"math/big"
	"strconv"

	"github.com/riskagg/aggregate/internal/num/interval"
)

// decimal returns the number that a level prints as: 0.55 is 55/100, which the float is not.
func decimal(level float64) *big.Rat {
	value, ok := new(big.Rat).SetString(strconv.FormatFloat(level, 'g', -1, 64))
	if !ok {
		return new(big.Rat)
	}
	return value
}

// Complement is 1 − level, worked out in decimal: 0.01 for 0.99.
func Complement(level float64) float64 {
	complement, _ := new(big.Rat).Sub(big.NewRat(1, 1), decimal(level)).Float64()
	return complement
}

// ranks are the places among the sorted draws, from 1, that a level's figures
// use. They depend on the number of draws and the level alone.
type ranks struct {
	at        int64   // VaR
	low, high int64   // the ends of VaR's interval, which may lie outside the draws
	band      int64   // how far from VaR its allocation reaches
	beyond    float64 // n (1 − p)
}

// Rank is the place of VaR among the sorted draws, from 1.
func Rank(draws int64, level float64) int64 {
	return ranksOf(draws, level).at
}

// Beyond is n(1 − p), worked out in decimal: the number of draws that ES is a mean over.
func Beyond(draws int64, level float64) float64 {
	return ranksOf(draws, level).beyond
}

func ranksOf(draws int64, level float64) ranks {
	n := big.NewRat(draws, 1)
	below := new(big.Rat).Mul(n, decimal(level))
	whole, rest := new(big.Int).QuoRem(below.Num(), below.Denom(), new(big.Int))
	beyond, _ := new(big.Rat).Sub(n, below).Float64()
	centre, _ := below.Float64()
	// The number of draws under the true quantile is binomial(n, p), whatever the
	// distribution. The halves correct its normal approximation for continuity.
	sd := math.Sqrt(beyond * level)
	return ranks{
		at:     whole.Int64() + int64(rest.Sign()),
		low:    int64(math.Floor(centre + 0.5 - interval.Z95*sd)),
		high:   int64(math.Ceil(centre + 0.5 + interval.Z95*sd)),
		band:   int64(math.Ceil(3 * sd)),
		beyond: beyond,
	}
}
