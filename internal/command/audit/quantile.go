package audit

import (
	"math"
	"math/big"
	"strconv"

	"github.com/riskagg/aggregate/results"
)

// quantile checks a VaR by counting, which needs neither sorting nor memory: v
// is the k-th smallest draw exactly if fewer than k lie below it and at least k
// at or below it. ES and its shares are then sums over the draws beyond v.
type quantile struct {
	row    results.Measure
	col    int
	lo, hi float64 // what counts as equal to VaR

	above, tied int64
	sumAbove    float64
	shares      []*share
}

// share is a column's mean over the draws that make up the total's ES.
type share struct {
	name   string
	col    int
	stated float64
	ceded  bool // so it is stated with the opposite sign

	above, tied, size float64
}

// tableAccuracy is ten times the error allowed in the tables that draws are made from.
const tableAccuracy = 1e-8

func newQuantile(row results.Measure, col int) *quantile {
	q := &quantile{row: row, col: col, lo: *row.Value, hi: *row.Value}
	if row.Method != results.Simulated {
		slack := tableAccuracy * math.Abs(*row.Value)
		q.lo, q.hi = q.lo-slack, q.hi+slack
	}
	return q
}

func (q *quantile) add(columns [][]float64) {
	sum := 0.0
	for i, x := range columns[q.col] {
		if x < q.lo {
			continue
		}
		if x > q.hi {
			q.above++
			sum += x
		} else {
			q.tied++
		}
		for _, s := range q.shares {
			part := columns[s.col][i]
			if s.size += math.Abs(part); x > q.hi {
				s.above += part
			} else {
				s.tied += part
			}
		}
	}
	q.sumAbove += sum
}

func (q *quantile) conclude(r *recount) {
	n, level, at := r.Manifest.Draws, *q.row.Level, *q.row.Value
	name := figureName(r.scenario, q.row.Node, results.VaR, &level)
	rank, beyond := rankOf(n, level)
	below, atOrBelow := n-q.above-q.tied, n-q.above
	if q.row.Method != results.Simulated {
		slack := chanceRanks(n, level)
		if r.plausible++; float64(below-rank) > slack || float64(rank-atOrBelow) > slack {
			r.fail("the exact %s is %v, but %d draws lie above it where about %.0f should", name, at, q.above, beyond)
		}
		return
	}
	if r.recomputed++; below >= rank || atOrBelow < rank {
		r.fail("%s is %v, which is not draw %d in order: %d lie below it and %d equal it", name, at, rank, below, q.tied)
		return
	}
	// The draws at VaR share whatever weight those above it leave.
	rest := beyond - float64(q.above)
	if es, exists := r.figures[figureKey{r.scenario, q.row.Node, results.ES, level}]; exists {
		r.compare(figureName(r.scenario, q.row.Node, results.ES, &level), es, (q.sumAbove+rest*at)/beyond, math.Abs(at))
	}
	for _, s := range q.shares {
		mean := (s.above + rest*s.tied/float64(q.tied)) / beyond
		if s.ceded {
			mean = -mean
		}
		r.compare(s.name, s.stated, mean, s.size/float64(q.above+q.tied))
	}
}

// rankOf returns ceil(np) and n(1 − p), with p the decimal that the level prints as.
func rankOf(n int64, level float64) (rank int64, beyond float64) {
	p, _ := new(big.Rat).SetString(strconv.FormatFloat(level, 'f', -1, 64))
	np := p.Mul(p, big.NewRat(n, 1))
	if rank = new(big.Int).Quo(np.Num(), np.Denom()).Int64(); !np.IsInt() {
		rank++
	}
	beyond, _ = np.Sub(big.NewRat(n, 1), np).Float64()
	return rank, beyond
}

// chanceRanks is a distance from np that a binomial count passes on one side less
// often than once in 1e12 times, by Bernstein's inequality, plus one for rounding np.
func chanceRanks(n int64, p float64) float64 {
	const logOdds = 12 * math.Ln10
	return math.Sqrt(2*logOdds*float64(n)*p*(1-p)) + 2*logOdds/3 + 1
}
