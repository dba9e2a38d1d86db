package figures

import (
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// addExceedance adds the scenario's rows of that table.
func (s *scenario) addExceedance(thresholds [][]float64) {
	for i, event := range s.plan.Job.Events {
		counter := s.Tally.Events[i]
		p, passed := s.probabilityWithPresample(event, s.probabilityOf(i), counter.Efficiency()), thresholds[i]
		if event.Level == 0 { // A risk's own VaR has the very bits of its atom, but a typed amount may not.
			passed = s.plan.Ties.Strict(event, passed)
		}
		independent := counter.Independent(func(place int) (float64, bool) {
			switch loss, threshold := s.lawOf(s.tree.Index[event.Nodes[place]]).Exact, passed[place]; {
			case loss == nil:
				return 0, false
			case !event.Lower:
				return loss.Above(threshold), true
			case event.Level != 0:
				return 1 - loss.Above(threshold), true
			default:
				return loss.Below(threshold), true
			}
		})
		row := results.Exceedance{
			Scenario: s.Name, Name: event.Name, Probability: p.Value, Low: p.Low, High: p.High, Count: counter.Count(),
			ReturnPeriod: s.number(1 / (p.Value * s.Job.DrawsPerYear())), Independent: s.number(independent),
		}
		if event.AnyPeriod { // Its counter has one member, and the nodes' chances of passing on the way are not known.
			row.Independent = nil
		} else if event.Level != 0 && event.AtLeast == len(event.Nodes) {
			row.Conditional = s.number(p.Value / risk.Complement(event.Level))
		}
		s.out.Tables.Exceedance = append(s.out.Tables.Exceedance, row)
	}
}
