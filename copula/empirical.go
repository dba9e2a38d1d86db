package copula

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/text"
)

// cell is the ranks, from 0, that an observation and those tied with it occupy.
type cell struct{ first, count int32 }

type empirical struct {
	cells [][]cell  // cells[risk][row] is where the row ranks in that risk
	rows  [][]int32 // rows[risk][rank] is the row with that rank
}

// NewEmpirical returns the copula of observed ranks, from one column of values for
// each risk. A draw picks a row, and spreads each risk evenly over the 1/n cell of
// its rank there, so the marginals stay exact. Tied values share their cells: the
// order of the rows adds no dependence.
//
// Inside a cell risks are independent, so it has no tail dependence in the limit,
// and says nothing of events rarer than 1 in n.
func NewEmpirical(columns [][]float64) (Copula, error) {
	if len(columns) == 0 || len(columns[0]) < 2 || len(columns[0]) > math.MaxInt32 {
		return nil, refuse("file", "an empirical copula needs a column for each risk, with 2 rows or more")
	}
	e := &empirical{}
	for i, values := range columns {
		if len(values) != len(columns[0]) {
			return nil, refuse("file", "column %d has %d rows, but the first has %d", i+1, len(values), len(columns[0]))
		}
		if row := slices.IndexFunc(values, math.IsNaN); row >= 0 {
			return nil, refuse("file", "row %d of column %d is not a number", row+1, i+1)
		}
		e.add(values)
	}
	return e, nil
}

func (e *empirical) add(values []float64) {
	rows, cells := make([]int32, len(values)), make([]cell, len(values))
	for i := range rows {
		rows[i] = int32(i)
	}
	slices.SortFunc(rows, func(a, b int32) int { return cmp.Or(cmp.Compare(values[a], values[b]), cmp.Compare(a, b)) })
	for first, end := 0, 0; first < len(rows); first = end {
		for end < len(rows) && values[rows[end]] == values[rows[first]] {
			end++
		}
		for _, row := range rows[first:end] {
			cells[row] = cell{int32(first), int32(end - first)}
		}
	}
	e.cells, e.rows = append(e.cells, cells), append(e.rows, rows)
}

func (e *empirical) String() string {
	return "empirical copula of " + text.Counted(len(e.cells[0]), "row")
}

func (e *empirical) Pair(i, j int) Pair { return Pair{law: empiricalPair{e.cells[i], e.cells[j]}} }

func (e *empirical) CDF(u ...float64) (float64, bool) {
	if len(u) > len(e.cells) {
		return 0, false
	}
	return empiricalCDF(e.cells, u...), true
}

func empiricalCDF(cells [][]cell, u ...float64) float64 {
	n, sum := float64(len(cells[0])), 0.0
	for row := range cells[0] {
		share := 1.0
		for risk, x := range u {
			c := cells[risk][row]
			share *= clampToUnit((x*n - float64(c.first)) / float64(c.count))
		}
		sum += share
	}
	return sum / n
}

type empiricalPair [2][]cell

// tau is concordant less discordant pairs of rows over n²/2: two draws from tied
// rows, or from the same one, are as often one as the other.
func (p empiricalPair) tau() float64 {
	n := float64(len(p[0]))
	var ranks [2]*rank.Ranks
	scale := 1.0 // from tau-b, whose divisor counts only untied pairs
	for k, cells := range p {
		firsts, untied := make([]float64, len(cells)), 0.0
		for row, c := range cells {
			firsts[row] = float64(c.first)
			untied += n - float64(c.count)
		}
		ranks[k], scale = rank.Of(firsts), scale*math.Sqrt(untied)/n
	}
	if scale == 0 {
		return 0
	}
	return scale * rank.Kendall(ranks[0], ranks[1])
}

func (p empiricalPair) spearman() float64 {
	n, sum := float64(len(p[0])), 0.0
	centred := func(c cell) float64 { return (float64(c.first)+float64(c.count)/2)/n - 0.5 }
	for row := range p[0] {
		sum += centred(p[0][row]) * centred(p[1][row])
	}
	return 12 * sum / n
}

func (p empiricalPair) tails() Tails { return Tails{} }

func (p empiricalPair) cdf(u, v float64) float64 { return empiricalCDF(p[:], u, v) }
