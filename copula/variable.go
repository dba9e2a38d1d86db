package copula

import "github.com/riskagg/aggregate/internal/simd/piecewise"

// Variable stands for what a copula draws before it takes a member's score: a t copula's T, or an
// Archimedean copula's log(E/V). It is for this module's engine, which tabulates the loss as a
// function of the variable, and so saves a pass over the draws.
type Variable piecewise.Variable

// variableSource is a scoreSource whose scores are a table of such a variable.
type variableSource interface {
	variable(risk int) []float64
}

// Variable reports false if a member's score is not simply a table of a variable.
func (s *Sampler) Variable(member int) (Variable, bool) {
	s, member = s.locate(member)
	leader := s.list.leaders[member]
	if s.plan.scoreTable == nil {
		return Variable{}, false
	}
	for _, r := range s.direct {
		if s.plan.factorModel == nil || r.target == (target{index: leader}) {
			return Variable{}, false // the condition changes the score afterwards
		}
	}
	v := piecewise.VariableOf(s.plan.scoreTable(leader))
	if s.list.members[member].Flipped {
		v = v.Flipped()
	}
	return Variable(v), true
}

// Variable returns the values of a member's [Sampler.Variable], which it must have.
func (b *Block) Variable(member int) []float64 {
	b, member = b.locate(member)
	return b.source.(variableSource).variable(b.sampler.list.leaders[member])
}
