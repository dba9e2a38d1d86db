package engine

import (
	"context"
	"math"

	"github.com/riskagg/aggregate/results"
)

// sheet turns one scenario's tally into rows of the tables.
type sheet struct {
	*model
	tree  *tree
	tally *tally
	base  *sheet // nil in the base scenario
	out   *Outcome

	tails   []tailIndex   // by node
	figures []nodeFigures // by node
	bounds  [][2]float64  // best and worst VaR by level; nil if not asked for or not possible
	curve   [][]float64   // by node; nil for one that has none
	rows    []int         // where each node's rows start among the measures, and where the last ends
	numbers []float64     // storage for the rows' numbers
}

func (s *sheet) fill(ctx context.Context) error {
	s.tails = s.tailIndexes()
	s.workOutFigures()
	if err := s.workOutBounds(ctx); err != nil {
		return err
	}
	row := results.Scenario{Scenario: s.Name}
	if probability, ok := s.sampler.Given(); ok {
		row.Probability = s.number(probability)
	}
	s.out.Tables.Scenarios = append(s.out.Tables.Scenarios, row)
	s.measures()
	s.allocation()
	s.exceedance(s.out.Thresholds)
	s.curves()
	s.warn()
	s.limits()
	return ctx.Err()
}

// number returns x as a table holds it: nil unless finite, and never a negative zero.
func (s *sheet) number(x float64) *float64 {
	if !finite(x) {
		return nil
	}
	if len(s.numbers) == cap(s.numbers) {
		s.numbers = make([]float64, 0, 1024)
	}
	if x == 0 {
		x = 0
	}
	s.numbers = append(s.numbers, x)
	return &s.numbers[len(s.numbers)-1]
}

func finite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}

// interval returns a figure's ends, or two nils unless it and both are finite.
func (s *sheet) interval(f figure) (low, high *float64) {
	if !finite(f.Value) || !finite(f.Low) || !finite(f.High) {
		return nil, nil
	}
	return s.number(f.Low), s.number(f.High)
}
