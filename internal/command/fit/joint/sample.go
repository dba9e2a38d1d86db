package joint

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/num/special"
)

// Sample is complete rows of observations with their marginals taken out.
type Sample struct {
	Ranks  []*rank.Ranks
	Scores [][]float64 // standard normal, by column

	ties    []ties // by column
	kendall func() *mat.SymDense
	levels  func() levels
}

// NewSample joins each column's ranks and its scores, which come from those ranks or from a fitted marginal.
func NewSample(ranks []*rank.Ranks, scores [][]float64) *Sample {
	s := &Sample{Ranks: ranks, Scores: scores}
	for _, column := range ranks {
		s.ties = append(s.ties, tiesOf(column))
	}
	s.kendall = sync.OnceValue(func() *mat.SymDense {
		return factor.Symmetric(len(ranks), func(i, j int) float64 { return rank.Kendall(ranks[i], ranks[j]) })
	})
	s.levels = sync.OnceValue(func() levels { return levelsOf(s.Scores) })
	return s
}

func (s *Sample) size() (rows, columns int) { return len(s.Scores[0]), len(s.Scores) }

// meanTau is Kendall's tau averaged over the pairs.
func (s *Sample) meanTau() float64 {
	d := float64(len(s.Ranks))
	return (mat.Sum(s.kendall()) - d) / (d * (d - 1))
}

// levels lists each distinct probability in a sample once. Ranks repeat from column to
// column, so a generator is evaluated about n times and not n x d.
type levels struct {
	distinct []archimedean.Probability
	cells    [][]int32 // by column and row: an index into distinct
}

func levelsOf(scores [][]float64) levels {
	var l levels
	known := make(map[float64]int32, len(scores[0]))
	for _, column := range scores {
		cells := make([]int32, len(column))
		for row, score := range column {
			at, ok := known[score]
			if !ok {
				at = int32(len(l.distinct))
				l.distinct = append(l.distinct, probabilityOf(score))
				// Ranks take fewer than 2n values; scores from fitted marginals hardly repeat.
				if len(known) < 2*len(column) {
					known[score] = at
				}
			}
			cells[row] = at
		}
		l.cells = append(l.cells, cells)
	}
	return l
}

func probabilityOf(score float64) archimedean.Probability {
	small := special.NormalCDF(-math.Abs(score))
	p := archimedean.ProbabilityOf(small)
	if score > 0 {
		return p.Complement()
	}
	return p
}
