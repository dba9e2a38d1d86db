package engine

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/results"
)

// measures adds the scenario's rows of that table.
func (s *sheet) measures() {
	levels := slices.Clone(s.Job.Levels) // the rows point into it
	comonotonic := make([][]float64, len(levels))
	for k := range levels {
		comonotonic[k] = s.comonotonic(k)
	}
	table := &s.out.Tables.Measures
	*table = slices.Grow(*table, len(s.tree.nodes)*(2+4*len(levels)))
	for i := range s.tree.nodes {
		s.rows = append(s.rows, len(*table))
		f := &s.figures[i]
		s.measure(i, results.Mean, nil, f.mean)
		s.measure(i, results.SD, nil, f.sd)
		for k := range levels {
			level, at := &levels[k], f.vars[k]
			s.measure(i, results.VaR, level, at)
			s.measure(i, results.ES, level, f.es[k])
			s.measure(i, results.Capital, level, at.minus(f.mean))
			if s.base != nil {
				s.measure(i, results.CapitalOverBase, level, at.minus(s.base.figures[i].mean))
			}
			if s.tree.nodes[i].isSum() {
				together := s.fromRisks(comonotonic[k][i])
				s.measure(i, results.VaRComonotonic, level, together)
				s.measure(i, results.Diversification, level, together.plus(at.negated()))
			}
			if i == total {
				s.modelRisk(k, level)
			}
		}
	}
	s.rows = append(s.rows, len(*table))
}

// fromRisks returns a figure worked out from the risks' own.
func (s *sheet) fromRisks(value float64) figure {
	if s.conditioned {
		return withoutInterval(value, results.Simulated)
	}
	return exactly(value)
}

// comonotonic returns every node's value with each risk at its own VaR.
func (s *sheet) comonotonic(level int) []float64 {
	return s.tree.at(func(risk int) float64 { return s.figures[s.tree.riskNodes[risk]].vars[level].Value })
}

func (s *sheet) measure(node int, measure string, level *float64, f figure) {
	n := &s.tree.nodes[node]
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

// find returns one of the scenario's rows, or nil if it has none. In the base
// scenario, capital over the base mean is just capital.
func (s *sheet) find(node int, measure string, level *float64) *results.Measure {
	if s.base == nil && measure == results.CapitalOverBase {
		measure = results.Capital
	}
	rows := s.out.Tables.Measures[s.rows[node]:s.rows[node+1]]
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
