package engine

import (
	"math"
	"sync"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/scenarios"
)

// model is one scenario, ready to simulate.
type model struct {
	scenarios.Case
	engine  *Engine
	index   int
	sampler *copula.Sampler

	// conditioned is set under `given`, where a risk no longer follows its marginal.
	conditioned bool

	// The rest is worked out on first use.
	roundTotal func() bool     // every risk is discrete, so the total is rounded to make equal sums tie
	sources    func() []source // by risk
	// centres holds a typical value of each node and then of each driver. Squares are
	// summed about it, because a variance from squares about 0 loses its digits.
	centres func() []float64
}

// source turns a risk's scores into losses: by a table, or, for a risk with
// only two outcomes, by a comparison that need not make the scores at all.
type source struct {
	mapper           marginals.Mapper
	twoValued        bool
	below, otherwise float64 // the loss if the score is below the risk's threshold, and if it is not
}

func newModel(e *Engine, index int, c scenarios.Case) *model {
	m := &model{Case: c, engine: e, index: index, sampler: c.Job.Dependence.Sampler}
	_, m.conditioned = m.sampler.Given()
	m.sources = sync.OnceValue(m.buildSources)
	m.roundTotal = sync.OnceValue(func() bool { return ties.DiscreteTotal(c.Job) })
	m.centres = sync.OnceValue(func() []float64 {
		medians := e.tree.Evaluate(func(risk int) float64 { return c.Job.Risks[risk].Loss.At(0) })
		for i, median := range medians {
			if math.IsNaN(median) || math.IsInf(median, 0) {
				medians[i] = 0
			}
		}
		return append(medians, make([]float64, len(m.sampler.Drivers()))...)
	})
	return m
}

func (m *model) buildSources() []source {
	sources := make([]source, len(m.Job.Risks))
	parallel.For(len(sources), func(i int) {
		loss := m.Job.Risks[i].Loss
		if _, below, otherwise, ok := loss.Step(); ok {
			sources[i] = source{twoValued: true, below: below, otherwise: otherwise}
		} else {
			sources[i] = source{mapper: m.engine.tables.Mapper(loss)}
		}
	})
	return sources
}

// newTally returns the empty tally of the main pass, whose windows reach so many standard errors.
func (m *model) newTally(windowMargin float64) *tally.Tally {
	return m.engine.plan.NewTally(tally.Scenario{IsBase: m.index == 0, Conditioned: m.conditioned, Centres: m.centres()}, windowMargin)
}
