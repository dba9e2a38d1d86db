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

// NewTally returns the empty tally of a scenario's main pass. Each quantile is
// sought in a window that reaches so many standard errors, or the default for 0.
func (p *Plan) NewTally(s Scenario, windowMargin float64) *Tally {
	t := &Tally{Nodes: make([]*Statistics, len(p.Tree.Nodes)), Events: p.newCounters(p.knownThresholds(), false), eventsOf: p.eventsOf}
	for i := range t.Nodes {
		if n := &p.Tree.Nodes[i]; n.IsRisk() && s.Laws[n.Risk].Exact != nil {
			continue
		}
		stats := &Statistics{Moments: risk.NewMoments(s.Centres[i])}
		config := risk.TailConfig{Draws: p.Job.Draws, Margin: windowMargin, Centre: s.Centres[i]}
		if i == tree.Total {
			config.PartCentres = s.Centres
		}
		stats.addTails(config, p.Job.Levels)
		if s.IsBase {
			stats.addTails(risk.TailConfig{Draws: p.Job.Draws, Margin: windowMargin, OnlyVaR: true}, p.thresholdLevels[i])
		}
		if p.HasCurve[i] {
			stats.Curve = new(risk.Curve)
		}
		t.Nodes[i] = stats
	}
	return t
}
