package compare

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/results"
)

// quantilePair follows one node's VaR through both runs' draws.
//
// Shared random numbers make two smooth errors alike. But a VaR at an atom errs by
// a jump to the next value, and one run may jump where the other does not.
type quantilePair struct {
	sides  [2]neighbourhood
	beyond probe // whether a draw is beyond VaR

	widestGap float64 // between neighbouring values in either run's interval
	jumps     bool    // in one of the runs, the interval spans several atoms or a wide gap
	// displaced is the share of the tail that may belong on the other side of VaR.
	displaced float64
}

// neighbourhood gathers the draws that lie in the interval of one run's VaR.
type neighbourhood struct {
	col              int
	value, low, high float64
	runDraws         int64
	met              map[float64]bool
	tied             bool // two draws were equal
}

// builtOn returns the key of a node's VaR at the figure's level, or the zero key if it has no level.
func (f *Figure) builtOn(node string) key {
	if f.Level == nil {
		return key{}
	}
	return key{f.Scenario, node, results.VaR, *f.Level}
}

// quantile returns the pair that follows a VaR, or nil unless both runs give that an interval.
func (p *pairing) quantile(k key) *quantilePair {
	if q, followed := p.quantiles[k]; followed {
		return q
	}
	q := new(quantilePair)
	for i, m := range [2]*model{p.a, p.b} {
		row := m.figures[k]
		if row == nil || row.Low == nil || row.High == nil {
			return nil
		}
		q.sides[i] = neighbourhood{
			col: m.columns[k.node], value: *row.Value, low: *row.Low, high: *row.High, runDraws: m.Manifest.Draws, met: map[float64]bool{},
		}
	}
	q.beyond.a, q.beyond.b = p.a.weighted(p.a.onMeasure(k)), p.b.weighted(p.b.onMeasure(k))
	p.quantiles[k] = q
	return q
}

func (q *quantilePair) add(a, b block, draws []int) {
	q.beyond.add(a, b, draws)
	for i, block := range [2]block{a, b} {
		n := &q.sides[i]
		for _, x := range block[n.col][:len(draws)] {
			if n.low <= x && x <= n.high {
				n.tied, n.met[x] = n.tied || n.met[x], true
			}
		}
	}
}

func (q *quantilePair) conclude(draws int64) {
	const z95 = 1.96
	shorter := min(q.sides[0].runDraws, q.sides[1].runDraws)
	if q.displaced = 1; q.beyond.sumA > 0 {
		q.displaced = min(z95*math.Sqrt(q.beyond.aa*float64(draws)/float64(shorter))/q.beyond.sumA, 1)
	}
	for _, n := range q.sides {
		values := []float64{n.low, n.value, n.high}
		for x := range n.met {
			values = append(values, x)
		}
		slices.Sort(values)
		gap := 0.0
		for i := range values[1:] {
			gap = max(gap, values[i+1]-values[i])
		}
		if !n.tied { // The run's other draws fill the gaps between these.
			gap *= float64(draws) / float64(n.runDraws)
		}
		q.widestGap = max(q.widestGap, gap)
		q.jumps = q.jumps || n.low < n.high && (n.tied || gap > (n.high-n.low)/4)
	}
}

// allowForJump corrects a figure's move, whose errors have been given the correlation of smooth ones.
func (p *pairing) allowForJump(probe *probe, draws int64) {
	q, m, k := probe.quantile, probe.move, probe.key
	switch {
	case probe.own && k.measure == results.ES:
		m.jump = q.displaced * q.widestGap
	case probe.own:
		m.jump = q.widestGap
	// On either side of a jump, the total may be made of quite different parts.
	case k.measure == results.ES && q.jumps:
		k.measure = results.VaR
		m.jump = q.displaced * max(readShare(p.a.shares[k]).longerSide(), readShare(p.b.shares[k]).longerSide())
	case k.measure == results.ES:
	case q.jumps:
		m.correlation = 0
	default: // A share moves with VaR as well as with the draws around it.
		r, _ := q.beyond.correlation(draws)
		m.correlation = min(m.correlation, r)
	}
	if math.IsNaN(m.jump) {
		m.correlation = 0
	}
}
