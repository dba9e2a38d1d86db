package marginals

import (
	"math"
	"sort"
)

// search finds which stretch between cutoffs a score falls in. An even grid over
// the scores points at the answer, or at the stretch just before it, for nearly
// every score: there is no loop and no branch that is hard to predict.
type search struct {
	cutoffs []float64 // the greatest score of each stretch; the last is +Inf
	first   []int32   // for each cell, how many cutoffs lie in earlier cells
	density float64   // cells per unit of score
	top     float64   // the number of the last cell
}

// searchReach is the score up to which the grid is even. Its end cells take the rest.
const searchReach = 4.5

func newSearch(cutoffs []float64) search {
	cells := min(max(8*len(cutoffs), 256), 1<<21)
	s := search{cutoffs, make([]int32, cells+1), float64(cells) / (2 * searchReach), float64(cells - 1)}
	cutoffs[len(cutoffs)-1] = infinity
	for _, z := range cutoffs[:len(cutoffs)-1] {
		s.first[s.cell(z)+1]++
	}
	for c := range cells {
		s.first[c+1] += s.first[c]
	}
	return s
}

func (s *search) cell(score float64) int {
	position := (score + searchReach) * s.density
	if !(position > 0) {
		return 0
	}
	if position > s.top {
		position = s.top
	}
	return int(position)
}

// guess returns the score's stretch, unless that stretch's cutoff is below the score.
func (s *search) guess(score float64) int {
	i := int(s.first[s.cell(score)])
	return i + count(s.cutoffs[i] < score)
}

// find returns the score's stretch, where cutoffs crowd into one cell.
func (s *search) find(score float64) int {
	c := s.cell(score)
	from, to := s.first[c], s.first[c+1]
	return int(from) + sort.SearchFloat64s(s.cutoffs[from:to], score)
}

// count compiles to a flag, not a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// stepsOf returns the fill of a law that takes only these values within the reach of tables.
func stepsOf(l law, values []float64) fill {
	cutoffs := make([]float64, len(values))
	for i, x := range values {
		cutoffs[i] = scoreOf(l, x)
	}
	s := newSearch(cutoffs)
	return func(dst, scores []float64) {
		for n, z := range scores {
			i := s.guess(z)
			if s.cutoffs[i] < z {
				i = s.find(z)
			}
			dst[n] = values[i]
			if math.Abs(z) > tableReach {
				dst[n] = l.at(z)
			}
		}
	}
}
