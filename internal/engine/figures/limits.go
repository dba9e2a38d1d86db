package figures

import (
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// addLimits adds the scenario's rows of that table.
func (s *scenario) addLimits() {
	for _, limit := range s.plan.Job.Limits {
		if limit.Scenario != s.Name && limit.Scenario != job.AllScenarios {
			continue
		}
		if limit.Scenario == job.AllScenarios && limit.Measure == results.CapitalOverBase && s.base == nil {
			continue
		}
		row := results.Limit{Scenario: s.Name, Node: limit.Node, Measure: limit.Measure, Max: limit.Max}
		what := limit.Measure
		if limit.Level != 0 {
			row.Level = s.number(limit.Level)
			what += " at " + text.Level(limit.Level)
		}
		found := s.find(s.tree.Index[limit.Node], limit.Measure, row.Level)
		row.Value = s.number(valueOf(found))
		exceeds := func(x float64) bool { return s.plan.Ties.Exceeds(limit.Node, x, limit.Max) }
		row.Breached = row.Value == nil || exceeds(*row.Value)
		s.out.Tables.Limits = append(s.out.Tables.Limits, row)

		if found != nil && found.Low != nil && !exceeds(*found.Low) && exceeds(*found.High) {
			scale := text.ScaleOf(*found.Low, *found.High)
			s.warnf("the limit of %s on the %s of %q lies inside that figure's 95%% interval, %s to %s: more draws would settle whether it is breached",
				text.Number(limit.Max), what, limit.Node, scale.Amount(*found.Low), scale.Amount(*found.High))
		}
	}
}
