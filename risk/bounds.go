package risk

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riskagg/aggregate/internal/num/special"
)

// MaxBoundedRisks is the most risks that [Bounds] takes. Past it the rows it can
// afford are too few for the number of risks.
const MaxBoundedRisks = 1000

const (
	boundCells = 400_000 // rows x risks, between the limits below
	fewestRows = 4095
	mostRows   = 32767
	mostSweeps = 40
	// leastGain is the relative gain of a sweep below which the search stops.
	leastGain = 1e-5
)

// Bounds returns the least and the greatest VaR that a sum of risks can have
// under any dependence. Each function gives one risk's loss at a normal score,
// and must not fall as the score rises.
//
// It uses the rearrangement algorithm of Embrechts, Puccetti and Rüschendorf
// (2013), which is a search and not a proof. Against the known solutions for up
// to 50 continuous risks it is within 0.2%. The same input gives the same bits.
func Bounds(ctx context.Context, losses []func(score float64) float64, level float64) (best, worst float64, err error) {
	if len(losses) == 0 || len(losses) > MaxBoundedRisks {
		return 0, 0, fmt.Errorf("bounds on VaR take from 1 to %d risks, not %d", MaxBoundedRisks, len(losses))
	}
	if !(level > 0 && level < 1) {
		return 0, 0, fmt.Errorf("level is %v; it must be between 0 and 1", level)
	}
	// With an odd number of rows, atoms that just fill the tail do not overfill it.
	rows := min(max(boundCells/len(losses), fewestRows), mostRows) | 1
	// The worst VaR is the highest floor that the sum can have over the upper
	// tails. The best is the lowest ceiling over the rest: the same, negated.
	if worst, err = highestFloor(ctx, quantileColumns(losses, level, rows, 1)); err != nil {
		return 0, 0, err
	}
	best, err = highestFloor(ctx, quantileColumns(losses, level, rows, -1))
	return 0 - best, worst, err
}

// quantileColumns returns sign x each risk's quantiles, rising, at the middles
// of equal cells above the level (sign 1) or below it (sign -1).
func quantileColumns(losses []func(float64) float64, level float64, rows int, sign float64) [][]float64 {
	scores := make([]float64, rows)
	for i := range scores {
		near := (float64(i) + 0.5) / float64(rows)
		if sign > 0 {
			scores[i] = special.Score(level+(1-level)*near, (1-level)*(1-near))
		} else {
			scores[i] = special.Score(level*(1-near), 1-level+level*near)
		}
	}
	// The first row is the risk's own VaR, which alone can decide the bound. It
	// is read just below the level, so that rounding cannot carry it past an atom.
	slack := 2.3e-16*level + 1e-12*min(level, 1-level)
	scores[0] = special.Score(level-slack, 1-level+slack)

	columns := make([][]float64, len(losses))
	for j, loss := range losses {
		columns[j] = make([]float64, rows)
		for i, score := range scores {
			columns[j][i] = sign * loss(score)
		}
	}
	return columns
}

// highestFloor arranges each column so that the least row sum is as high as it
// can find. Again and again, it orders one column against the sum of the others.
func highestFloor(ctx context.Context, sorted [][]float64) (float64, error) {
	rows, last := len(sorted[0]), len(sorted)-1
	// after[j] is the sum of the columns after j. Taking a column off the whole
	// sum would be simpler, but a heavy tail would wipe out the others' digits.
	arranged, after := make([][]float64, len(sorted)), make([][]float64, len(sorted))
	random := rand.New(rand.NewPCG(1, 1))
	for j, column := range sorted {
		arranged[j], after[j] = slices.Clone(column), make([]float64, rows)
		random.Shuffle(rows, func(a, b int) { arranged[j][a], arranged[j][b] = arranged[j][b], arranged[j][a] })
	}
	before, others := make([]float64, rows), make([]rowSum, rows)
	floor, idle := math.Inf(-1), 0
	for sweep := 0; sweep < mostSweeps && idle < 2; sweep++ {
		for j := last - 1; j >= 0; j-- {
			for i := range rows {
				after[j][i] = after[j+1][i] + arranged[j+1][i]
			}
		}
		clear(before)
		for j, column := range sorted {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			for i := range others {
				others[i] = rowSum{before[i] + after[j][i], i}
			}
			slices.SortFunc(others, largestFirst)
			for rank, r := range others {
				arranged[j][r.row] = column[rank]
				before[r.row] += column[rank]
			}
		}
		reached := slices.Min(before)
		if idle++; reached-floor > leastGain*math.Abs(reached) {
			idle = 0
		}
		floor = max(floor, reached)
	}
	return floor, nil
}

type rowSum struct {
	sum float64
	row int
}

func largestFirst(a, b rowSum) int {
	switch {
	case a.sum > b.sum:
		return -1
	case a.sum < b.sum:
		return 1
	}
	return a.row - b.row
}
