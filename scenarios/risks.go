package scenarios

import (
	"cmp"
	"math"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// replaceRatings gives each rated loan a copy of its marginal, so that it is built again on the new matrix.
func (s *stress) replaceRatings() {
	if s.scenario.Ratings == nil {
		return
	}
	s.file.Ratings = s.scenario.Ratings
	for i, risk := range s.file.Risks {
		if risk.Marginal.Rating != "" {
			changed := *risk
			changed.Marginal = new(*risk.Marginal)
			s.file.Risks[i] = &changed
		}
	}
}

func (s *stress) replaceRisks() {
	s.replaceRatings()
	for k := range s.scenario.Rows {
		change := &s.scenario.Rows[k]
		i := s.position()[change.Name]
		s.file.Risks[i] = s.file.Risks[i].Changed(change)
	}
	for _, e := range s.scenario.Risks {
		i := s.position()[e.Name]
		e.Value.CheckRemovals(s.r, s.file.Risks[i].Marginal)
		s.file.Risks[i] = e.Value.Over(*s.file.Risks[i])
	}
}

func (s *stress) inflate() {
	for _, e := range s.scenario.Inflate {
		s.change(e.At, e.Name, func(risk *jobfile.Risk) bool {
			marginal := *risk.Marginal
			// An Inflation of 0 stands for none, so an underflow must stay above it to be refused.
			marginal.Inflation = max(cmp.Or(marginal.Inflation, 1)*e.Value, math.SmallestNonzeroFloat64)
			risk.Marginal = &marginal
			return e.Value != 1
		})
	}
}

func (s *stress) scale() {
	for _, e := range s.scenario.Scale {
		s.change(e.At, e.Name, func(risk *jobfile.Risk) bool {
			risk.Weight *= e.Value
			return e.Value != 1
		})
	}
}

// change hands edit a copy of each risk of a node, and keeps the copy if edit says that it differs.
// A risk that stays is shared with the base job, so its figures keep their bits.
func (s *stress) change(at *doc.Node, node string, edit func(*jobfile.Risk) (differs bool)) {
	risks := s.file.Risks
	i, single := s.position()[node]
	if single {
		risks = risks[i : i+1]
	}
	for i, risk := range risks {
		if !single && !risk.IsIn(node) {
			continue
		}
		if changed := *risk; edit(&changed) {
			changed.Origin = changedBy{at, risk, changed.Marginal != risk.Marginal}
			risks[i] = &changed
		}
	}
}

// changedBy blames a scenario's factor for what is wrong with the part that it changed, and the risk itself for the rest.
type changedBy struct {
	factor     *doc.Node
	risk       *jobfile.Risk
	onMarginal bool // or else on the weight
}

func (c changedBy) Place(keys ...string) doc.Place {
	if len(keys) > 0 && (keys[0] == "marginal" && c.onMarginal || keys[0] == "weight" && !c.onMarginal) {
		return doc.About(c.factor, "risk "+doc.Quote(c.risk.Name))
	}
	return c.risk.Origin.Place(keys...)
}
