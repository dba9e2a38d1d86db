// Package findings picks from a run's tables what a reader needs, and words it.
// The terminal summary and the report both show its sheets, so they agree.
package findings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// thinTail is the number of draws beyond a level under which a run warns.
const thinTail = 100

// Run is a finished run, seen at one confidence level.
type Run struct {
	Job *job.Job // of the base scenario
	// Level is the one that leads: that of the first limit on the total, or
	// else the highest with enough draws beyond it.
	Level float64
	// Nodes are those of the base scenario: the total, then its tree, depth first.
	Nodes []Node
	// Scenarios start with base. They leave out gross, which is no stress.
	Scenarios []Scenario
	// Scale gives the total's figures the same decimals wherever they appear.
	Scale text.Scale

	gross         *Scenario // nil without treaties
	segments      []*Node   // which cut across the tree, and so are not among Nodes
	tables        *results.Tables
	manifest      *manifest.Manifest
	largestShares [slots]float64
}

// Scenario is the total's figures in one scenario.
type Scenario struct {
	Name        string
	Description string
	Probability *float64 // of its conditions; nil if it has none

	measures []results.Measure
}

// Of gathers the findings of a run whose first case is base. The manifest may be nil for a plain run of the job's draws.
func Of(cases []scenarios.Case, t *results.Tables, m *manifest.Manifest) *Run {
	if m == nil {
		m = &manifest.Manifest{Draws: cases[0].Job.Draws}
	}
	r := &Run{Job: cases[0].Job, Level: leadingLevel(cases[0].Job, m), tables: t, manifest: m}
	r.gatherScenarios(cases)
	r.gatherNodes()
	r.largestShares = r.findLargestShares()
	r.Scale = r.scale()
	return r
}

// scale gives capital four digits, however large the mean is beside it. Where
// there is no capital to hold, it goes by the largest figure instead.
func (r *Run) scale() text.Scale {
	valueAtRisk := r.Total(results.VaR).Value
	if capital := r.Total(results.Capital).Value; capital > 1e-8*math.Abs(valueAtRisk) {
		return text.ScaleOf(capital).Compact()
	}
	return text.ScaleOf(r.Total(results.Mean).Value, valueAtRisk, r.Total(results.ES).Value).Compact()
}

func leadingLevel(j *job.Job, m *manifest.Manifest) float64 {
	for _, limit := range j.Limits {
		if limit.Node == job.Total && limit.Level > 0 {
			return limit.Level
		}
	}
	for _, level := range slices.Backward(j.Levels) {
		if math.Round(PlainDraws(m, level)*(1-level)) >= thinTail {
			return level
		}
	}
	return j.Levels[0]
}

func (r *Run) gatherScenarios(cases []scenarios.Case) {
	index := make(map[string]int, len(cases))
	for i, c := range cases {
		index[c.Name] = i
		r.Scenarios = append(r.Scenarios, Scenario{Name: c.Name, Description: c.Description})
	}
	for _, row := range r.tables.Scenarios {
		r.Scenarios[index[row.Scenario]].Probability = row.Probability
	}
	for i := range r.tables.Measures {
		if row := &r.tables.Measures[i]; row.Kind == results.Total {
			s := &r.Scenarios[index[row.Scenario]]
			s.measures = append(s.measures, *row)
		}
	}
	if i, ok := index[results.Gross]; ok && len(r.Job.Treaties) > 0 {
		r.gross = new(r.Scenarios[i])
		r.Scenarios = slices.Delete(r.Scenarios, i, i+1)
	}
}

// Figure returns one of the total's figures. The level of mean and sd is ignored.
func (s Scenario) Figure(measure string, level float64) Figure {
	for i := range s.measures {
		if row := &s.measures[i]; row.Measure == measure && (row.Level == nil || *row.Level == level) {
			return measured(row)
		}
	}
	return Figure{}
}

// Total returns one of the total's figures in base, at the leading level.
func (r *Run) Total(measure string) Figure {
	return r.Scenarios[0].Figure(measure, r.Level)
}

// Model says in one line what was simulated.
func (r *Run) Model() string {
	model := text.Counted(len(r.Job.Risks), "risk")
	switch dependence := r.Job.Dependence.Description; {
	case len(r.Job.Risks) == 1:
	case strings.HasSuffix(dependence, " risks"): // as in "independent risks"
		model = text.Count(len(r.Job.Risks)) + " " + dependence
	default:
		model += ", " + dependence
	}
	if r.Job.Periods > 1 {
		model += ", over " + text.Counted(r.Job.Periods, "period")
	}
	draws := plannedDraws(r.Job)
	if r.manifest != nil {
		draws = CountedDraws(r.manifest)
	}
	return fmt.Sprintf("%s, %s, seed %d", model, draws, r.Job.Seed)
}

// Curves returns the exceedance curves of some nodes in base, each with its
// losses rising.
func (r *Run) Curves(nodes ...string) [][]results.CurvePoint {
	curves := make([][]results.CurvePoint, len(nodes))
	for _, point := range r.tables.Curve {
		if point.Scenario != results.Base {
			break
		}
		if i := slices.Index(nodes, point.Node); i >= 0 {
			curves[i] = append(curves[i], point)
		}
	}
	for _, curve := range curves {
		sortFalling(curve, func(p results.CurvePoint) float64 { return p.Probability })
	}
	return curves
}
