package compare

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// block is some draws, by node.
type block = [][]float64

// influence is what one draw adds to a figure's error, up to a constant and a positive factor.
// It is 0 where the figure takes no notice of a draw, so that it can be multiplied by a weight.
type influence func(b block, draw int) float64

// bandInIntervals is the width of the band that VaR is allocated over, 3
// standard errors each way, in units of VaR's own 95% interval.
const bandInIntervals = 3 / 1.96

// model is one scenario of one run.
type model struct {
	*remade
	scenario string
	columns  map[string]int
	figures  map[key]*results.Measure
	shares   map[key]*results.Allocation
	tailFrom float64 // no share depends on a draw with a lower total
}

func (r *remade) model(scenario string) *model {
	m := &model{
		remade: r, scenario: scenario, tailFrom: math.Inf(1),
		columns: map[string]int{}, figures: map[key]*results.Measure{}, shares: map[key]*results.Allocation{},
	}
	for i, n := range r.tables.Nodes {
		m.columns[n.Node] = i
	}
	for i, row := range r.tables.Measures {
		if row.Scenario == scenario && row.Value != nil {
			m.figures[key{scenario, row.Node, row.Measure, orZero(row.Level)}] = &r.tables.Measures[i]
		}
	}
	for i, row := range r.tables.Allocation {
		if row.Scenario == scenario && row.Measure == results.VaR && row.Value != nil {
			m.shares[key{scenario, row.Node, row.Measure, row.Level}] = &r.tables.Allocation[i]
		}
	}
	return m
}

func (m *model) newReader() *engine.Reader {
	return m.engine.Draws(slices.IndexFunc(m.cases, func(c scenarios.Case) bool { return c.Name == m.scenario }))
}

// weighted returns the influence of a weighted draw, given that of a plain one. The weights are a block's last column.
func (m *model) weighted(plain influence) influence {
	if plain == nil || !m.Manifest.IsWeighted() {
		return plain
	}
	return func(b block, i int) float64 { return b[len(b)-1][i] * plain(b, i) }
}

func (m *model) inTail(b block, draw int) bool { return b[m.columns[job.Total]][draw] >= m.tailFrom }

// onMeasure returns the influence on a node's own figure. Capital and the other
// figures that are built on VaR take nearly all their error from it.
func (m *model) onMeasure(k key) influence {
	col := m.columns[k.node]
	centre := m.figures[key{k.scenario, k.node, results.VaR, k.level}]
	if k.level == 0 {
		centre = m.figures[key{k.scenario, k.node, results.Mean, 0}]
	}
	if centre == nil {
		return nil
	}
	at := *centre.Value
	switch k.measure {
	case results.Mean:
		return func(b block, i int) float64 { return b[col][i] - at }
	case results.SD:
		variance := *m.figures[k].Value * *m.figures[k].Value
		return func(b block, i int) float64 { return (b[col][i]-at)*(b[col][i]-at) - variance }
	case results.ES:
		return func(b block, i int) float64 { return max(b[col][i]-at, 0) }
	default:
		return func(b block, i int) float64 { return indicator(b[col][i] > at) }
	}
}

// onShare returns the influence on a node's share: its distance from its mean
// at the total's VaR, in the draws that the share is a mean over.
func (m *model) onShare(k key) influence {
	at, near := m.figures[key{k.scenario, job.Total, results.VaR, k.level}], m.shares[key{k.scenario, k.node, results.VaR, k.level}]
	if at == nil || at.Low == nil || at.High == nil || near == nil {
		return nil
	}
	if near.Kind == results.Segment && m.figures[key{k.scenario, k.node, results.VaR, k.level}] == nil {
		return nil // A segment with only an allocation has no draws.
	}
	from, to := *at.Value, math.Inf(1)
	if k.measure != results.ES {
		from, to = from-bandInIntervals*(from-*at.Low), from+bandInIntervals*(*at.High-from)
	}
	m.tailFrom = min(m.tailFrom, from)
	col, total, centre := m.columns[k.node], m.columns[job.Total], *near.Value
	if near.Kind == results.Layer {
		centre = -centre // a payout is allocated with the opposite sign
	}
	return func(b block, i int) float64 {
		return indicator(b[total][i] >= from && b[total][i] <= to) * (b[col][i] - centre)
	}
}

// onEvent returns the influence on an event's probability: whether it happens.
func (m *model) onEvent(name string) influence {
	events := m.cases[0].Job.Events
	at := slices.IndexFunc(events, func(e job.Event) bool { return e.Name == name })
	if at < 0 || len(m.Manifest.Events) != len(events) || len(m.Manifest.Events[at].Thresholds) != len(events[at].Nodes) {
		return nil
	}
	if events[at].AnyPeriod { // The draws show only the last period.
		return nil
	}
	event, thresholds := events[at], m.Manifest.Events[at].Thresholds
	strict := ties.Of(m.cases[0].Job).Strict(event, thresholds)
	// Weighted draws give the chance of a likely event from those in which it does not happen.
	usually := indicator(m.Manifest.IsWeighted() && slices.ContainsFunc(m.tables.Exceedance, func(row results.Exceedance) bool {
		return row.Scenario == m.scenario && row.Name == name && row.Probability > 0.5
	}))
	cols := make([]int, len(event.Nodes))
	for member, node := range event.Nodes {
		cols[member] = m.columns[node]
	}
	return func(b block, i int) float64 {
		passed := 0
		for member, col := range cols {
			if ties.Passes(event, b[col][i], strict[member]) {
				passed++
			}
		}
		return indicator(passed >= event.AtLeast) - usually
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
