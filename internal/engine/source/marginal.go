package source

import (
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// marginal turns one risk's scores into losses: by a table, or, for a risk with
// only two outcomes, by a comparison that need not make the scores at all.
type marginal struct {
	loss piecewise.Function // of the score
	// composed, if not nil, is the loss as a function of the copula's own variable, which saves making the score.
	composed         *piecewise.Function
	unused           bool // a stage makes the risk's losses without it
	twoValued        bool
	below, otherwise float64 // the loss if the score is below the risk's threshold, and if it is not
}

// mostComposed is the most risks in a job whose tables are composed with the copula's. Each such
// table takes some 10 kB and 0.2 ms, and they pay only while they stay in the cache.
const mostComposed = 256

func (p *Plan) buildMarginals() []marginal {
	var compositions piecewise.Compositions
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
		all[i].loss = piecewise.Function(p.tables.Mapper(loss))
		if v, ok := p.job.Dependence.Sampler.Variable(i); ok && len(all) <= mostComposed {
			if composed, ok := compositions.Of(all[i].loss, piecewise.Variable(v)); ok {
				all[i].composed = &composed
			}
		}
	})
	return all
}

// SampleTables shows visit what each risk's table makes of scores from −8 to 8, which reach all its pieces.
func (p *Plan) SampleTables(visit func(losses []float64)) {
	columns := kernel.NewColumns(2)
	scores, losses := columns.At(0), columns.At(1)
	for i := range scores {
		scores[i] = (float64(i) + 0.5 - kernel.Width/2) / 32
	}
	for _, m := range p.marginals() {
		if !m.twoValued && !m.unused {
			m.loss.Map(losses, scores)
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
	case m.composed != nil:
		m.composed.Map(losses, block.Variable(risk))
	case !m.twoValued:
		m.loss.Map(losses, block.Scores(risk))
	case m.otherwise == 0:
		clear(losses)
		block.AddBelow(losses, risk, m.below)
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
		s.draws.Block.AddBelow(sum, risk, m.below)
		return
	}
	values, limits := s.draws.Block.Below(risk)
	kernel.AddStep(sum, values, limits, m.below, m.otherwise)
}
