package figures

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/results"
)

// addPath adds the scenario's rows of that table: the loss up to each period. After the last it is the node's own.
func (s *scenario) addPath() {
	levels := slices.Clone(s.Job.Levels) // the rows point into it
	add := func(node, period int, f *nodeFigures) {
		addRow := func(measure string, level *float64, of figure) {
			row := results.PathPoint{Scenario: s.Name, Node: s.tree.Nodes[node].Name, Period: int64(period), Measure: measure, Level: level, Value: s.number(of.Value)}
			if of.method == results.Simulated {
				row.Low, row.High = s.interval(of)
			}
			s.out.Tables.Path = append(s.out.Tables.Path, row)
		}
		addRow(results.Mean, nil, f.mean)
		for k := range levels {
			addRow(results.VaR, &levels[k], f.valueAtRisk[k])
			addRow(results.ES, &levels[k], f.es[k])
		}
	}
	s.extras(tally.OnTheWay, func(node, place int) {
		period := s.Extras[place-len(s.tree.Nodes)].Period
		f := simulatedFigures(s.Tally.Nodes[place], len(levels), s.tailIndexes[node])
		s.includePresample(place, &f)
		s.widenOnTheWay(&f, node, float64(period)/float64(s.Job.Periods))
		if add(node, period, &f); period == s.Job.Periods-1 {
			add(node, s.Job.Periods, &s.figures[node])
		}
	})
}

// widenOnTheWay allows for the losses beyond the draws' reach. After k of T periods, k/T of those are expected.
func (s *scenario) widenOnTheWay(f *nodeFigures, node int, share float64) {
	whole, draws, _ := s.reachOf(node)
	f.mean.raise(share*whole.upper.excess, whole.upper.jump/draws, whole.upper.end)
	f.mean.lower(share*whole.lower.excess, whole.lower.jump/draws, -whole.lower.end)
	for k, level := range s.Job.Levels {
		f.es[k].raise(share*whole.upper.excess/(1-level), whole.upper.jump/((1-level)*draws), whole.upper.end)
	}
}
