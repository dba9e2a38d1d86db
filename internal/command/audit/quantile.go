package audit

import (
	"math"
	"math/big"
	"strconv"

	"github.com/riskagg/aggregate/results"
)

// quantile checks a VaR by weighing, which needs neither sorting nor memory: v is
// the VaR exactly if the draws above it weigh at most n(1 − p), and more than that
// together with those equal to it. ES and its shares are then sums over the draws beyond v.
type quantile struct {
	row    results.Measure
	col    int
	lo, hi float64 // what counts as equal to VaR

	above, tied float64 // weights
	sumAbove    float64
	anyBelow    bool
	heaviest    float64 // the largest weight at or above VaR
	shares      []*share
}

// share is a column's mean over the draws that make up the total's ES.
type share struct {
	name   string
	col    int
	stated float64
	ceded  bool // so it is stated with the opposite sign
	// largestLoan is set if the share may go by the loans' chances of default, which the stored defaults only scatter about.
	largestLoan float64

	above, tied, size, squares float64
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

func (q *quantile) add(columns [][]float64, weights []float64) {
	var above, tied, sum float64
	for i, x := range columns[q.col] {
		if x < q.lo {
			q.anyBelow = true
			continue
		}
		w := weights[i]
		if q.heaviest = max(q.heaviest, w); x > q.hi {
			above, sum = above+w, sum+w*x
		} else {
			tied += w
		}
		for _, s := range q.shares {
			part := w * columns[s.col][i]
			if s.size, s.squares = s.size+math.Abs(part), s.squares+part*part; x > q.hi {
				s.above += part
			} else {
				s.tied += part
			}
		}
	}
	q.above, q.tied, q.sumAbove = q.above+above, q.tied+tied, q.sumAbove+sum
}

func (q *quantile) conclude(r *recount) {
	level, at := *q.row.Level, *q.row.Value
	name, beyond := figureName(r.scenario, q.row.Node, results.VaR, &level), beyondOf(r.Manifest.Draws, level)
	if q.row.Method != results.Simulated {
		most := r.weights.most()
		slack := chance(beyond*(most-(1-level)), most) + 1
		if r.plausible++; q.above > beyond+slack || q.above+q.tied < beyond-slack {
			r.fail("the exact %s is %v, but %.0f draws lie above it where about %.0f should", name, at, q.above, beyond)
		}
		return
	}
	// Whole counts add up exactly, and weights to within rounding.
	slack := 0.0
	if r.weights.varied {
		slack = 1e-12 * beyond
	}
	// At a very low level all the draws together may weigh too little. VaR is then the least of them.
	isLeast := !q.anyBelow && r.seen == r.Manifest.Draws
	if r.recomputed++; q.tied == 0 || q.above > beyond+slack || q.above+q.tied <= beyond-slack && !isLeast {
		r.fail("%s is %v, which is not the least draw with at most %.10g above it: %.10g lie above it and %.10g equal it", name, at, beyond, q.above, q.tied)
		return
	}
	// The draws at VaR share whatever weight those above it leave.
	rest := beyond - q.above
	if es, exists := r.figures[figureKey{r.scenario, q.row.Node, results.ES, level}]; exists {
		r.compare(figureName(r.scenario, q.row.Node, results.ES, &level), es, (q.sumAbove+rest*at)/beyond, math.Abs(at))
	}
	for _, s := range q.shares {
		mean, size := (s.above+rest*s.tied/q.tied)/beyond, s.size/(q.above+q.tied)
		if s.ceded {
			mean = -mean
		}
		if s.largestLoan == 0 || agree(s.stated, mean, size) {
			r.compare(s.name, s.stated, mean, size)
			continue
		}
		// A loan that the draws never show can have a variance of this much of one default, times its share.
		oneDefault := s.largestLoan * q.heaviest / beyond
		slack := chance(s.squares/(beyond*beyond)+oneDefault*math.Abs(s.stated), oneDefault)
		if r.plausibleShares++; math.Abs(s.stated-mean) > slack {
			r.fail("%s is %v, but the draws give %v, which is too far off for chance", s.name, s.stated, mean)
		}
	}
}

// beyondOf returns n(1 − p), with p the decimal that the level prints as.
func beyondOf(n int64, level float64) float64 {
	p, _ := new(big.Rat).SetString(strconv.FormatFloat(level, 'f', -1, 64))
	np := p.Mul(p, big.NewRat(n, 1))
	beyond, _ := np.Sub(big.NewRat(n, 1), np).Float64()
	return beyond
}
