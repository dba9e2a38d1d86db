package credit

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/num/special"
)

// Cycle is the systematic part S of a borrower's score under a Gaussian copula, on a grid.
// The score is √R² S + √(1 − R²) × noise, and S follows S(t) = φ S(t − 1) + √(1 − φ²) × noise.
//
// Given S the periods are independent, so the chances of each rating and each S can be
// carried from one period to the next: the forward recursion of a hidden Markov chain.
// The integrals over S use the trapezoid rule, whose error on a normal density of width
// σ and a step h is 2 exp(−2π² σ²/h²).
type Cycle struct {
	Points []float64 // the values of S

	start []float64          // the chance of each point
	moves func() [][]float64 // from each point, the chance of each in the next period
}

const (
	cycleReach = 8.5 // No draw has a score beyond it.
	cycleStep  = 0.9 // The step, in widths σ, that makes the rule's error 5e-11.
	mostPoints = 401
)

// CyclePoints returns how many points the grid needs, or false if that is too many. Each
// argument is a correlation with S that makes the integrands narrower: √R², and the LGD's loading.
func CyclePoints(persistence float64, correlations ...float64) (int, bool) {
	precision := (1 + persistence*persistence) / (1 - persistence*persistence)
	for _, r := range correlations {
		precision += r * r / (1 - r*r)
	}
	// Rounding up to a multiple of 4 lets most borrowers share a grid.
	points := 8*math.Ceil(cycleReach*math.Sqrt(precision)/cycleStep/4) + 1
	if !(points <= mostPoints) {
		return 0, false
	}
	return int(points), true
}

// NewCycle returns the grid with as many points as CyclePoints asks for.
func NewCycle(points int, persistence float64) *Cycle {
	c, step := &Cycle{Points: floats.Span(make([]float64, points), -cycleReach, cycleReach)}, 2*cycleReach/float64(points-1)
	around := func(mean, sd float64) []float64 {
		chances := make([]float64, points)
		for i, s := range c.Points {
			chances[i] = special.NormalDensity((s-mean)/sd) * step / sd
		}
		return chances
	}
	c.start = around(0, 1)
	c.moves = sync.OnceValue(func() (moves [][]float64) {
		for _, s := range c.Points {
			moves = append(moves, around(persistence*s, math.Sqrt(1-persistence*persistence)))
		}
		return moves
	})
	return c
}

// Follow takes a borrower through some periods from a rating. Thresholds has the
// [Thresholds] of each rating but default. It returns the chance of ending at each
// rating, and the chance of defaulting, in any period, with S at each point.
func (c *Cycle) Follow(thresholds [][]float64, from, periods int, rSquared float64) (ratings, defaults []float64) {
	alive, points := len(thresholds), len(c.Points)
	given := make([][][]float64, alive) // by rating at the start and at the end, the chance at each point
	chances, next := zeros(alive, points), zeros(alive+1, points)
	defaults = next[alive]
	copy(chances[from], c.start)
	for period := range periods {
		for start, at := range chances {
			if period > 0 {
				clear(at)
				for i, p := range next[start] {
					floats.AddScaled(at, p, c.moves()[i])
				}
				clear(next[start])
			}
		}
		for start, at := range chances {
			if period == 0 && start != from {
				continue
			}
			if given[start] == nil {
				given[start] = c.transitionsGiven(thresholds[start], rSquared)
			}
			for end, moving := range given[start] {
				for i, p := range moving {
					next[end][i] += at[i] * p
				}
			}
		}
	}
	for _, at := range next {
		ratings = append(ratings, floats.Sum(at))
	}
	floats.Scale(1/floats.Sum(ratings), ratings)
	return ratings, defaults
}

// transitionsGiven returns the chance of each rating in one period, at each point.
func (c *Cycle) transitionsGiven(thresholds []float64, rSquared float64) [][]float64 {
	loading, own := math.Sqrt(rSquared), math.Sqrt(1-rSquared)
	chances := zeros(len(thresholds), len(c.Points))
	for i, s := range c.Points {
		thisOrWorse := 1.0
		for to, threshold := range thresholds {
			worse := special.NormalCDF((threshold - loading*s) / own)
			chances[to][i], thisOrWorse = thisOrWorse-worse, worse
		}
	}
	return chances
}

func zeros(rows, columns int) [][]float64 {
	values, matrix := make([]float64, rows*columns), make([][]float64, rows)
	for i := range matrix {
		matrix[i] = values[i*columns : (i+1)*columns]
	}
	return matrix
}
