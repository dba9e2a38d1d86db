// Package credit has the formulas of a loan: its chance of default, its loss at
// each rating, and where its rating may be after several periods.
//
// Ratings are numbered from 0, the best, and the last is default.
package credit

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// ValuePrefix starts the name of the parameter that holds a bond's value at a rating, as in value.BBB.
const ValuePrefix = "value."

// DefaultProbability is a loan's pd, or the one that its hazard gives over its horizon.
func DefaultProbability(parameters map[string]float64) float64 {
	if pd, given := parameters["pd"]; given {
		return pd
	}
	return -math.Expm1(-parameters["hazard"] * parameters["horizon"])
}

// Cutoff is the score below which a loan defaults.
func Cutoff(pd float64) float64 {
	return -special.Score(1-pd, pd)
}

// BetaShape returns the parameters of the beta distribution with a mean and a
// standard deviation. They are positive only if sd² < mean (1 − mean).
func BetaShape(mean, sd float64) (alpha, beta float64) {
	sum := mean*(1-mean)/(sd*sd) - 1
	return sum * mean, sum * (1 - mean)
}

// LossesByRating returns what a loan loses in going from one rating to each.
//
// With a value at each rating, that is the fall in value, as in CreditMetrics.
// Otherwise it is exposure × (1 − exp(−duration × the rise in spread)), the fall in
// the price of a zero-coupon bond, and exposure × lgd at default.
func LossesByRating(parameters map[string]float64, ratings []string, spreads []float64, from int) []float64 {
	losses := make([]float64, len(ratings))
	exposure, bySpreads := parameters["exposure"]
	for to, rating := range ratings {
		switch {
		case !bySpreads:
			losses[to] = parameters[ValuePrefix+ratings[from]] - parameters[ValuePrefix+rating]
		case to == len(ratings)-1:
			losses[to] = exposure * parameters["lgd"]
		default:
			losses[to] = 0 - exposure*math.Expm1(-parameters["duration"]*(spreads[to]-spreads[from]))
		}
	}
	return losses
}

// Thresholds returns, for a row of a transition matrix, the least score that leads to
// each rating. They cumulate from default upwards, so they fall, and the last is −Inf.
func Thresholds(row []float64) []float64 {
	thresholds := make([]float64, len(row))
	var worse float64
	for to := len(row) - 1; to >= 0; to-- {
		var asGood float64
		for _, p := range row[:to+1] {
			asGood += p
		}
		switch {
		case worse == 0:
			thresholds[to] = math.Inf(-1)
		case asGood == 0:
			thresholds[to] = math.Inf(1)
		default:
			thresholds[to] = -special.Score(asGood, worse)
		}
		worse += row[to]
	}
	return thresholds
}

// Step returns the chances of each rating a period after those given, if periods are independent.
func Step(chances []float64, transitions [][]float64) []float64 {
	next := make([]float64, len(chances))
	for from, p := range chances {
		for to, q := range transitions[from] {
			next[to] += p * q
		}
	}
	return next
}

// After returns the chances of each rating some independent periods after one: a row of the matrix's power.
func After(transitions [][]float64, from, periods int) []float64 {
	chances := transitions[from]
	for range periods - 1 {
		chances = Step(chances, transitions)
	}
	return chances
}
