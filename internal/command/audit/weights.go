package audit

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

const (
	// mostWeight is the largest weight that the manual allows a draw.
	mostWeight = 10
	// logOdds sets what counts as chance: a sound run fails a check less often than once in 1e12 times.
	logOdds = 12 * math.Ln10
	// fewestLoans is the smallest book in which tail sampling takes the loans' shares of ES from their chances of default.
	fewestLoans = 100
)

// chance is how far a sum of independent terms can lie from its mean on one side, by
// Bernstein's inequality, given its variance and the largest that a term can be.
func chance(variance, largest float64) float64 {
	return math.Sqrt(2*logOdds*variance) + 2*logOdds*largest/3
}

// weights follows the weights of one scenario's draws. A plain draw has weight 1.
type weights struct {
	ones    []float64
	sum     float64
	varied  bool // some weight is not 1
	invalid int64
}

// of returns the weights of some rows, given their column, or nil for a run that has none.
func (w *weights) of(column []float64, rows int) []float64 {
	if column == nil {
		for len(w.ones) < rows {
			w.ones = append(w.ones, 1)
		}
		column = w.ones[:rows]
	}
	// Short sums first, so that rounding does not grow with the number of draws.
	for some := range slices.Chunk(column, kernel.Width) {
		sum := 0.0
		for _, weight := range some {
			if sum, w.varied = sum+weight, w.varied || weight != 1; !(weight > 0 && weight <= mostWeight) {
				w.invalid++
			}
		}
		w.sum += sum
	}
	return column
}

// most is the largest weight that a draw of the scenario could have had.
func (w *weights) most() float64 {
	if w.varied {
		return mostWeight
	}
	return 1
}

// checkWeights checks what must hold of any weights: their range, and a mean of 1 but for chance.
func (r *recount) checkWeights() {
	if r.weights.invalid > 0 {
		r.fail("%d draws in %s have a weight that is not above 0 and at most %d", r.weights.invalid, r.scenario, mostWeight)
	}
	if n := float64(r.seen); !r.tailOnly && math.Abs(r.weights.sum-n) > chance(mostWeight*n, mostWeight) {
		r.fail("the weights in %s have a mean of %v, where it should be about 1", r.scenario, r.weights.sum/n)
	}
}

// largestLoan returns the most that one loan loses, if a job's shares of ES may go by chances of default, and else 0.
func largestLoan(j *job.Job) (largest float64) {
	loans := 0
	for _, risk := range j.Risks {
		if _, below, otherwise, twoValued := risk.Loss.Step(); twoValued {
			loans, largest = loans+1, max(largest, math.Abs(below-otherwise))
		}
	}
	if j.Sampling != job.TailSampling || loans < fewestLoans {
		return 0
	}
	return largest
}
