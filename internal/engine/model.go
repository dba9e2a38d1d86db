package engine

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/loans"
	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// model is one scenario, ready to simulate.
type model struct {
	scenarios.Case
	engine  *Engine
	index   int
	sampler *copula.Sampler
	tree    *tree.Tree // the engine's, with the terms that the scenario gives the layers
	sources *source.Plan
	reinsurance
	tail *tailSampling // nil for plain draws
	// pathPlaces holds, by node, the tally's place for its loss after the first of several periods, or 0.
	// Those of the later periods follow it.
	pathPlaces []int32

	// conditioned is set under `given`, where a risk no longer follows its marginal.
	conditioned bool

	// The rest is worked out on first use.
	roundTotal func() bool // every risk is discrete, so the total is rounded to make equal sums tie
	// centres holds a typical value of each node and then of each driver. Squares are
	// summed about it, because a variance from squares about 0 loses its digits.
	centres func() []float64
}

func newModel(e *Engine, index int, c scenarios.Case) *model {
	m := &model{Case: c, engine: e, index: index, sampler: c.Job.Dependence.Sampler}
	_, m.conditioned = m.sampler.Given()
	m.tree = e.treeOf(c.Job)
	m.sources = newSources(c.Job, e.tables)
	m.addReinsurance()
	m.addPath()
	m.roundTotal = sync.OnceValue(func() bool { return ties.DiscreteTotal(c.Job) })
	m.centres = sync.OnceValue(func() []float64 {
		medians := m.tree.Evaluate(func(risk int) float64 { return c.Job.Risks[risk].Loss.At(0) * float64(c.Job.Periods) })
		for i, median := range medians {
			if math.IsNaN(median) || math.IsInf(median, 0) {
				medians[i] = 0
			}
		}
		return append(medians, make([]float64, len(m.sampler.Drivers()))...)
	})
	return m
}

// newSources lists the stages that turn a scenario's scores into losses, in the order in which they act.
func newSources(j *job.Job, tables *source.Tables) *source.Plan {
	plan := source.NewPlan(j, tables)
	for _, stage := range loans.Stages(j, tables.Tables) {
		plan.Add(stage)
	}
	return plan
}

// laws returns what is known of each risk without draws. Under conditions nothing is.
func (m *model) laws() []source.Law {
	if m.conditioned {
		return make([]source.Law, len(m.Job.Risks))
	}
	return m.sources.Laws()
}

// newTally returns an empty tally with all that the scenario's figures need.
func (m *model) newTally(r tally.Run) *tally.Tally {
	plan := m.engine.plan
	t := plan.NewTally(tally.Scenario{IsBase: m.index == 0, Laws: m.laws(), Centres: m.centres()}, r)
	plan.AddExtras(t, m.extras, m.centres())
	plan.AddBrackets(t, m.engine.presample.errors[m.index]())
	return t
}

// newMainTally returns the empty tally of the main pass, whose windows reach so many standard errors.
func (m *model) newMainTally(draws int64, windowMargin float64) *tally.Tally {
	r := tally.Run{Draws: draws, WindowMargin: windowMargin}
	if m.tail != nil {
		r.Weighted, r.Guesses = true, m.tail.guesses
	}
	return m.newTally(r)
}

// mixture returns the sampler of the scenario's weighted draws, or nil if they are plain.
func (m *model) mixture() *proposal.Sampler {
	if m.tail == nil {
		return nil
	}
	return m.tail.sampler
}
