package source

import (
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/marginals"
)

// marginal turns one risk's scores into losses: by a table, or, for a risk with
// only two outcomes, by a comparison that need not make the scores at all.
type marginal struct {
	mapper           marginals.Mapper
	twoValued        bool
	below, otherwise float64 // the loss if the score is below the risk's threshold, and if it is not
}

func (p *Plan) buildMarginals() []marginal {
	all := make([]marginal, len(p.job.Risks))
	parallel.For(len(all), func(i int) {
		loss := p.job.Risks[i].Loss
		if _, below, otherwise, ok := loss.Step(); ok {
			all[i] = marginal{twoValued: true, below: below, otherwise: otherwise}
		} else {
			all[i] = marginal{mapper: p.tables.Mapper(loss)}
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
		if !m.twoValued {
			m.mapper.Map(losses, scores)
			visit(losses)
		}
	}
}

// marginalSource is the source under all stages: each risk's marginal at its own score.
type marginalSource struct {
	draws *Draws
	risks []marginal
}

func (s *marginalSource) Load() {}

func (s *marginalSource) Fill(risk int, losses []float64) {
	m := &s.risks[risk]
	if !m.twoValued {
		m.mapper.Map(losses, s.draws.Block.Scores(risk))
		return
	}
	values, limits := s.draws.Block.Below(risk)
	kernel.Step(losses, values, limits, m.below, m.otherwise)
}

func (s *marginalSource) Accumulates(risk int) bool {
	return s.risks[risk].twoValued
}

func (s *marginalSource) AddSoFar(risk int, sum []float64) {
	m := &s.risks[risk]
	values, limits := s.draws.Block.Below(risk)
	kernel.AddStep(sum, values, limits, m.below, m.otherwise)
}
