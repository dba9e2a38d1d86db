package copula

import "github.com/riskagg/aggregate/internal/simd/piecewise"

// variableSource is a scoreSource whose scores are a table of a variable: see [hooks.Sampler].
type variableSource interface {
	variable(risk int) []float64
}

func (h samplerHooks) Variable(member int) (piecewise.Variable, bool) {
	s, member := h.locate(member)
	leader := s.list.leaders[member]
	if s.plan.scoreTable == nil {
		return piecewise.Variable{}, false
	}
	for _, r := range s.direct {
		if s.plan.factorModel == nil || r.target == (target{index: leader}) {
			return piecewise.Variable{}, false // the condition changes the score afterwards
		}
	}
	v := piecewise.VariableOf(s.plan.scoreTable(leader))
	if s.list.members[member].Flipped {
		v = v.Flipped()
	}
	return v, true
}

func (h blockHooks) Variable(member int) []float64 {
	b, member := h.locate(member)
	return b.source.(variableSource).variable(b.sampler.list.leaders[member])
}
