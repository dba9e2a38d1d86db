package source

import (
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/marginals"
)

// marginal turns one risk's scores into losses: by a table, or, for a risk with
// only two outcomes, by a comparison that need not make the scores at all.
// It is small, because a loan book's are all read in every block.
type marginal struct {
	table            *table  // nil if the risk is two-valued or unused
	below, otherwise float64 // the loss if the score is below the risk's threshold, and if it is not
	twoValued        bool
	unused           bool // a stage makes the risk's losses without it
}

// table gives a risk's loss from its score.
type table struct {
	ofScore piecewise.Function
	// If composed is set, ofVariable gives it from the copula's own variable, which saves making the score.
	ofVariable piecewise.Function
	composed   bool
}

// Tables keeps the tables that a job's scenarios share.
type Tables struct {
	*marginals.Tables
	compositions piecewise.Compositions
}

// NewTables returns an empty cache.
func NewTables() *Tables {
	return &Tables{Tables: marginals.NewTables()}
}

// mostComposed is the most risks in a job whose tables are composed with the copula's. Each such
// table takes some 10 kB and 0.2 ms, and they pay only while they stay in the cache.
const mostComposed = 256

func (p *Plan) buildMarginals() []marginal {
	all := make([]marginal, len(p.job.Risks))
	for _, stage := range p.stages {
		for _, risk := range stage.Columns {
			if stage.Standalone {
				all[risk].unused = true
			}
		}
	}
	parallel.For(len(all), func(i int) {
		if all[i].unused {
			return
		}
		loss := p.job.Risks[i].Loss
		if _, below, otherwise, ok := loss.Step(); ok {
			all[i] = marginal{twoValued: true, below: below, otherwise: otherwise}
			return
		}
		t := &table{ofScore: piecewise.Function(p.tables.Mapper(loss))}
		if all[i].table = t; len(all) > mostComposed {
			return
		}
		if v, ok := hooks.Of(p.job.Dependence.Sampler).Variable(i); ok {
			t.ofVariable, t.composed = p.tables.compositions.Of(t.ofScore, v)
		}
	})
	return all
}

// SampleTables shows visit what each risk's table makes of scores from −4 to 6. Those reach all the
// pieces that are built ahead; the rest are fitted only if a draw needs them.
func (p *Plan) SampleTables(visit func(losses []float64)) {
	columns := kernel.NewColumns(2)
	scores, losses := columns.At(0), columns.At(1)
	for i := range scores {
		scores[i] = 10*(float64(i)+0.5)/kernel.Width - 4
	}
	for _, m := range p.marginals() {
		if m.table != nil {
			m.table.ofScore.Map(losses, scores)
			visit(losses)
		}
	}
}

// marginalSource is the source under all stages: each risk's marginal at its own score.
type marginalSource struct {
	draws     *Draws
	risks     []marginal
	onePeriod bool
}

func (s *marginalSource) Load() {}

func (s *marginalSource) Fill(risk int, losses []float64) {
	switch m, block := &s.risks[risk], s.draws.Block; {
	case !m.twoValued && m.table.composed:
		m.table.ofVariable.Map(losses, s.draws.Hooks.Variable(risk))
	case !m.twoValued:
		m.table.ofScore.Map(losses, block.Scores(risk))
	case m.otherwise == 0:
		clear(losses)
		s.draws.Hooks.AddBelow(losses, risk, m.below)
	default:
		values, limits := block.Below(risk)
		kernel.Step(losses, values, limits, m.below, m.otherwise)
	}
}

func (s *marginalSource) Accumulates(risk int) bool {
	return s.onePeriod && s.risks[risk].twoValued
}

func (s *marginalSource) AddSoFar(risk int, sum []float64) {
	m := &s.risks[risk]
	if m.otherwise == 0 {
		s.draws.Hooks.AddBelow(sum, risk, m.below)
		return
	}
	values, limits := s.draws.Block.Below(risk)
	kernel.AddStep(sum, values, limits, m.below, m.otherwise)
}
