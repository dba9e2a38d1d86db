package occurrence

import (
	"math"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Conditions returns the scenario's conditions on a model's own score.
func (p *Plan) Conditions(m *Model) []copula.Condition {
	return jobfile.Of(p.job).ConditionsOn(m.Risks[0])
}

// spreadAtLevels returns the scores that pick a model's years. A condition at a level would pick one year
// for every draw, and so say nothing of how its claims vary at that total. Its draws are spread over
// the years within one standard error of the level's rank, which the ranking cannot tell apart.
func (r *Reader) spreadAtLevels(m *Model, scores func() []float64, years int) func() []float64 {
	spreads := map[int]float64{} // by period, from 0
	for _, c := range r.plan.Conditions(m) {
		if c.At != 0 {
			spreads[max(c.Period-1, 0)] = ranked.ScoreError(special.NormalQuantile(c.At), years)
		}
	}
	if len(spreads) == 0 {
		return scores
	}
	stream, spread := random.StreamOf("nearby years", r.plan.job.Risks[m.Risks[0]].Name), kernel.NewColumns(1).At(0)
	return func() []float64 {
		reach := spreads[r.draws.Period]
		r.draws.Noise.Uniforms(spread, stream)
		kernel.Affine(spread, spread, 2*reach, -reach)
		kernel.Add(spread, spread, scores())
		return spread
	}
}

// ConditionError returns what a condition on a ranked model's own score adds to its error: the share
// of pairs of draws that have the same year, and the 95% error of its total at the condition's ends.
func (m *Model) ConditionError(c copula.Condition) (repeats, threshold float64) {
	table := m.simulation.table()
	years, lo, hi := float64(table.Years()), special.NormalQuantile(c.Above), math.Inf(1)
	inUse := years * (1 - c.Above)
	if c.Below != 0 {
		hi, inUse = special.NormalQuantile(c.Below), years*(c.Below-c.Above)
	}
	if c.At != 0 {
		lo = special.NormalQuantile(c.At)
		hi, inUse = lo, 2*math.Sqrt(c.At*(1-c.At)*years)
	}
	return 1 / inUse, table.ThresholdError(lo, hi, func(scores ...float64) []float64 {
		block, totals := make([]float64, kernel.Width), make([]float64, len(scores))
		copy(block, scores)
		y := m.simulation.pickFrom(table, func() []float64 { return block }, noFloor)()
		for risk := range y.Annual.Len() {
			kernel.Add(totals, totals, y.Annual.At(risk))
		}
		return totals
	})
}
