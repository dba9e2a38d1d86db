package audit

import (
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// recount works out one scenario's figures from its draws, in one pass.
type recount struct {
	*auditor
	*Check
	places
	scenario string
	tailOnly bool // the draws that are not stored lie below every VaR of the total

	counters   []counter
	required   []int // the columns that must not be null
	seen, next int64 // draws met, and the least number that the next may have

	weights weights

	recomputed, plausible, plausibleShares int
}

// counter follows one claim of the tables through the draws.
type counter interface {
	add(columns [][]float64, weights []float64)
	conclude(r *recount)
}

func (a *auditor) newRecount(c *Check, scenario string, l places) *recount {
	r := &recount{auditor: a, Check: c, places: l, scenario: scenario, tailOnly: a.job.Output.Draws == job.KeepTail}
	for _, col := range l.nodes {
		r.required = append(r.required, col)
	}
	if l.weight >= 0 {
		r.required = append(r.required, l.weight)
	}
	r.followShares(r.followMeasures())
	r.followSums()
	r.followEvents()
	return r
}

// followMeasures adds a counter for each VaR and sd, and returns the total's VaRs by level.
func (r *recount) followMeasures() map[float64]*quantile {
	ofTotal := map[float64]*quantile{}
	for _, row := range r.tables.Measures {
		col, kept := r.nodes[row.Node]
		if row.Scenario != r.scenario || !kept || row.Value == nil || r.tailOnly && (row.Node != job.Total || row.Level == nil) {
			continue
		}
		switch {
		case row.Measure == results.SD && row.Method == results.Simulated:
			r.counters = append(r.counters, &spread{row: row, col: col})
		case row.Measure == results.VaR && row.Level != nil:
			q := newQuantile(row, col)
			if r.counters = append(r.counters, q); row.Node == job.Total {
				ofTotal[*row.Level] = q
			}
		}
	}
	return ofTotal
}

// followShares adds the shares of ES and the drivers' mean scores, which are means over the total's tail.
func (r *recount) followShares(ofTotal map[float64]*quantile) {
	var loan float64
	for _, c := range r.cases {
		if c.Name == r.scenario {
			loan = largestLoan(c.Job)
		}
	}
	for _, row := range r.tables.Allocation {
		col, kept := r.nodes[row.Node]
		if q := ofTotal[row.Level]; q != nil && kept && row.Scenario == r.scenario && row.Measure == results.ES && row.Value != nil {
			name := "the share in " + figureName(r.scenario, row.Node, row.Measure, &row.Level)
			q.shares = append(q.shares, &share{name: name, col: col, stated: *row.Value, ceded: row.Kind == results.Layer, largestLoan: loan})
		}
	}
	for _, row := range r.tables.Drivers {
		col, kept := r.drivers[row.Driver]
		if q := ofTotal[row.Level]; q != nil && kept && row.Scenario == r.scenario {
			name := fmt.Sprintf("the score of %q at %v in %s", row.Driver, row.Level, r.scenario)
			q.shares, r.required = append(q.shares, &share{name: name, col: col, stated: row.Score}), append(r.required, col)
		}
	}
}

// followSums checks the total and each group against its parts, where all of those are stored.
func (r *recount) followSums() {
	ceded := map[string]bool{}
	for _, l := range r.job.Layers {
		ceded[l.Name] = l.Ceded
	}
	sums := map[string]*nodeSum{}
	for _, n := range r.tables.Nodes {
		col, kept := r.nodes[n.Node]
		if kept && (n.Kind == results.Total || n.Kind == results.Group) {
			sums[n.Node] = &nodeSum{node: n.Node, col: col}
		}
		switch parent := sums[n.Parent]; {
		case parent == nil || n.Kind == results.Treaty || n.Kind == results.Segment || n.Kind == results.Layer && !ceded[n.Node]:
		case !kept:
			delete(sums, n.Parent)
		case n.Kind == results.Layer:
			parent.minus = append(parent.minus, col)
		default:
			parent.plus = append(parent.plus, col)
		}
	}
	r.followSegments()
	for _, n := range r.tables.Nodes {
		if sum := sums[n.Node]; sum != nil {
			r.counters = append(r.counters, sum)
		}
	}
}

// followSegments checks each segment against its risks less their ceded layers, where all of those are stored.
func (r *recount) followSegments() {
	ceded := map[string][]int{}
	for _, l := range r.job.Layers {
		if l.Ceded {
			ceded[l.Of] = append(ceded[l.Of], r.nodes[l.Name])
		}
	}
	for _, s := range jobfile.Of(r.job).Segments {
		if col, kept := r.nodes[s.Name]; kept && r.job.Output.RiskColumns {
			sum := &nodeSum{node: s.Name, col: col}
			for _, risk := range s.Risks {
				name := r.job.Risks[risk].Name
				sum.plus, sum.minus = append(sum.plus, r.nodes[name]), append(sum.minus, ceded[name]...)
			}
			r.counters = append(r.counters, sum)
		}
	}
}

func (r *recount) add(draws []int64, columns [][]float64) error {
	if at := slices.IndexFunc(r.required, func(col int) bool { return len(columns[col]) != len(draws) }); at >= 0 {
		return fmt.Errorf("column %s or draw is null", r.columns[r.required[at]])
	}
	for _, draw := range draws {
		if draw < r.next || draw >= r.Manifest.Draws {
			return fmt.Errorf("draw %d is repeated, out of order or past the run's last", draw)
		}
		r.next = draw + 1
	}
	r.seen += int64(len(draws))
	var stored []float64
	if r.weight >= 0 {
		stored = columns[r.weight]
	}
	weights := r.weights.of(stored, len(draws))
	for _, c := range r.counters {
		c.add(columns, weights)
	}
	return nil
}

func (r *recount) conclude() {
	if !r.tailOnly && r.seen != r.Manifest.Draws {
		r.fail("%s has %d of its %d draws", r.scenario, r.seen, r.Manifest.Draws)
		return
	}
	r.checkWeights()
	for _, c := range r.counters {
		c.conclude(r)
	}
}

// compare holds a stated figure against the one from the draws.
func (r *recount) compare(name string, stated, found, size float64) {
	if r.recomputed++; !agree(stated, found, size) {
		r.fail("%s is %v, but the draws give %v", name, stated, found)
	}
}
