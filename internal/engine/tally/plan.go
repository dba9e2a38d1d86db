package tally

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// An exceedance curve takes about 100 kB for each worker, and 50 rows, so not every node has one.
const (
	mostRisksWithCurves = 200 // in a job with more risks, none of them has a curve
	mostOtherCurves     = 500 // other nodes get theirs from the top of the tree down
)

// Plan says what is accumulated for a job. All its scenarios share it.
type Plan struct {
	Job      *job.Job // the base scenario's
	Tree     *tree.Tree
	Ties     ties.Margins
	HasCurve []bool // by node

	eventsOf [][]membership      // by node
	laws     func() []source.Law // of the base scenario's risks

	// A threshold that is a simulated quantile is known only after the main pass,
	// so its event is counted in a second one.
	inSecondPass    []bool            // by event
	thresholdLevels map[int][]float64 // the levels of those quantiles, by node

	// knownThresholds holds the thresholds by event and place, with 0 for the simulated ones.
	knownThresholds func() [][]float64
}

// NewPlan returns the plan for the base scenario's job, whose risks have some laws.
func NewPlan(j *job.Job, t *tree.Tree, laws func() []source.Law) *Plan {
	p := &Plan{Job: j, Tree: t, Ties: ties.Of(j), HasCurve: nodesWithCurves(t), laws: laws}
	p.planEvents()
	p.knownThresholds = sync.OnceValue(func() [][]float64 { return p.Thresholds(nil) })
	return p
}

func nodesWithCurves(t *tree.Tree) []bool {
	hasCurve := make([]bool, len(t.Nodes))
	var others []int
	for i := range t.Nodes {
		if t.Nodes[i].IsRisk() {
			hasCurve[i] = len(t.RiskNodes) <= mostRisksWithCurves
		} else {
			others = append(others, i)
		}
	}
	depth := func(i int) int {
		if n := &t.Nodes[i]; n.Kind == results.Group {
			return 1 + strings.Count(n.Name, "/")
		}
		return 0
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(depth(a), depth(b)) })
	for _, i := range others[:min(len(others), mostOtherCurves)] {
		hasCurve[i] = true
	}
	return hasCurve
}

// Scenario holds what differs between the tallies of a job's scenarios.
type Scenario struct {
	IsBase bool // only the base scenario sets the events' thresholds
	// Laws holds what is known of each risk. One without an exact law takes its figures from the draws.
	Laws []source.Law
	// Centres holds a typical value of each node and then of each driver.
	Centres []float64
}

// Run says which draws a tally is for.
type Run struct {
	Draws int64 // how many there will be, over all the tallies that get merged
	// WindowMargin is how many standard errors the window around a quantile reaches, or 0 for the default.
	WindowMargin float64
	Weighted     bool
	// IsTrial leaves out the allocation and the curves. A trial's tally gives the Guesses of a weighted one.
	IsTrial bool
	Guesses Guesses
}

// NewTally returns the empty tally of a scenario's main pass.
func (p *Plan) NewTally(s Scenario, r Run) *Tally {
	t := &Tally{Nodes: make([]*Statistics, len(p.Tree.Nodes)), eventsOf: p.eventsOf, run: r, block: newBlock(r.Weighted)}
	t.Events = p.newCounters(t.block, p.knownThresholds(), false)
	for i := range t.Nodes {
		if n := &p.Tree.Nodes[i]; n.IsRisk() && s.Laws[n.Risk].Exact != nil {
			continue
		}
		t.Nodes[i] = t.newStatistics(s.Centres[i])
		config := risk.TailConfig{Centre: s.Centres[i]}
		if i == tree.Total && !r.IsTrial {
			config.PartCentres = s.Centres
		}
		t.addTails(i, config, p.Job.Levels)
		if s.IsBase {
			t.addTails(i, risk.TailConfig{OnlyVaR: true}, p.thresholdLevels[i])
		}
		if p.HasCurve[i] && !r.IsTrial {
			t.Nodes[i].Curve = newCurve(t.block)
		} else if p.Tree.Nodes[i].IsRisk() && !s.IsBase && !r.IsTrial {
			t.risks = append(t.risks, i)
		}
	}
	t.levels, t.centres = p.Job.Levels, s.Centres
	return t
}

// NewEmptyTally returns a tally that accumulates nothing.
func (p *Plan) NewEmptyTally() *Tally {
	return &Tally{Nodes: make([]*Statistics, len(p.Tree.Nodes)), eventsOf: make([][]membership, len(p.Tree.Nodes))}
}
