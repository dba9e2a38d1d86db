package figures

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/results"
)

// addMeasures adds the scenario's rows of that table.
func (s *scenario) addMeasures() {
	levels := slices.Clone(s.Job.Levels) // the rows point into it
	comonotonic := make([][]float64, len(levels))
	for k := range levels {
		comonotonic[k] = s.comonotonic(k)
	}
	table := &s.out.Tables.Measures
	*table = makeRoom(s.out, *table, len(s.tree.Nodes)*(2+4*len(levels)))
	for i := range s.tree.Nodes {
		first, f := len(*table), &s.figures[i]
		s.addMeasure(i, results.Mean, nil, f.mean)
		s.addMeasure(i, results.SD, nil, f.sd)
		for k := range levels {
			level, valueAtRisk := &levels[k], f.valueAtRisk[k]
			s.addMeasure(i, results.VaR, level, valueAtRisk)
			s.addMeasure(i, results.ES, level, f.es[k])
			s.addMeasure(i, results.Capital, level, valueAtRisk.minus(f.mean))
			if s.base != nil {
				s.addMeasure(i, results.CapitalOverBase, level, valueAtRisk.minus(s.base.figures[i].mean))
			}
			if s.tree.Nodes[i].IsSum() {
				together := s.fromRisks(i, comonotonic[k][i])
				s.addMeasure(i, results.VaRComonotonic, level, together)
				s.addMeasure(i, results.Diversification, level, together.plus(valueAtRisk.negated()))
			}
			s.addOccurrenceMeasures(i, k, level)
			if i == tree.Total {
				s.addModelRisk(k, level)
			}
		}
		if s.keepMeasures(i, (*table)[first:]); !s.out.endNode() {
			return
		}
	}
}

// fromRisks wraps a value that was worked out from the own figures of a node's risks. It is exact if those are.
func (s *scenario) fromRisks(node int, value float64) figure {
	if !s.allExact(node) {
		return withoutInterval(value, results.Simulated)
	}
	return exactly(value)
}

// allExact reports whether every risk that a node sums has an exact law.
func (s *scenario) allExact(node int) bool {
	if n := &s.tree.Nodes[node]; !n.IsRisk() {
		return !slices.ContainsFunc(n.Parts, func(part int) bool { return !s.allExact(part) })
	}
	return s.lawOf(node).Exact != nil
}

// comonotonic returns every node's value with each risk at its own VaR.
func (s *scenario) comonotonic(level int) []float64 {
	return s.tree.Evaluate(func(risk int) float64 { return s.figures[s.tree.RiskNodes[risk]].valueAtRisk[level].Value })
}

func (s *scenario) addMeasure(node int, measure string, level *float64, f figure) {
	n := &s.tree.Nodes[node]
	row := results.Measure{
		Scenario: s.Name, Node: n.Name, Kind: n.Kind, Parent: n.Parent,
		Measure: measure, Level: level, Value: s.number(f.Value), Method: f.method, Unit: s.Job.Unit,
	}
	switch {
	case row.Value == nil:
		row.Method = results.Infinite
	case f.method == results.Simulated:
		row.Low, row.High = s.interval(f)
	}
	if s.base != nil {
		row.Change = s.number(f.Value - valueOf(s.base.find(node, measure, level)))
	}
	s.out.Tables.Measures = append(s.out.Tables.Measures, row)
}

// find returns one of the rows that keepMeasures kept, or nil if it has none. In the base
// scenario, capital over the base mean is just capital.
func (s *scenario) find(node int, measure string, level *float64) *results.Measure {
	if s.base == nil && measure == results.CapitalOverBase {
		measure = results.Capital
	}
	rows := s.measures[node]
	for i := range rows {
		if row := &rows[i]; row.Measure == measure && (row.Level == nil || level != nil && *row.Level == *level) {
			return row
		}
	}
	return nil
}

func valueOf(row *results.Measure) float64 {
	if row == nil || row.Value == nil {
		return math.NaN()
	}
	return *row.Value
}
