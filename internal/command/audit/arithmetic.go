package audit

import (
	"context"
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// rounding is how far two ways of adding the same numbers may differ, relative
// to the size of the terms.
const rounding = 1e-9

func agree(a, b, size float64) bool {
	return math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b), size)
}

// figureKey identifies a row of measures or allocation. Its level is 0 if the row has none.
type figureKey struct {
	scenario, node, measure string
	level                   float64
}

func keyOf(scenario, node, measure string, level *float64) figureKey {
	key := figureKey{scenario: scenario, node: node, measure: measure}
	if level != nil {
		key.level = *level
	}
	return key
}

// figures holds the values of measures that exist.
type figures map[figureKey]float64

func figuresOf(t *results.Tables) figures {
	f := make(figures, len(t.Measures))
	for _, row := range t.Measures {
		if row.Value != nil {
			f[keyOf(row.Scenario, row.Node, row.Measure, row.Level)] = *row.Value
		}
	}
	return f
}

// checkArithmetic checks the figures that are defined by other figures. It needs no draws.
func (a *auditor) checkArithmetic(_ context.Context, c *Check) error {
	a.figures = figuresOf(a.tables)
	differences, sums := a.checkDifferences(c), a.checkAllocationSums(c)
	for _, row := range a.tables.Exceedance {
		least := float64(row.Count) / float64(a.Manifest.Draws)
		most := least
		if a.Manifest.IsWeighted() { // The count only bounds the probability. The check of the draws weighs them.
			least, most = max(1-mostWeight*(1-least), 0), min(mostWeight*most, 1)
		}
		if !agree(row.Probability, min(max(row.Probability, least), most), 0) {
			c.fail("the event %q in %s has probability %v, but a count of %d", row.Name, row.Scenario, row.Probability, row.Count)
		}
	}
	margins := ties.Of(a.job)
	for _, row := range a.tables.Limits {
		value, exists := a.figures[keyOf(row.Scenario, row.Node, row.Measure, row.Level)]
		if exists != (row.Value != nil) || exists && value != *row.Value || row.Breached != (!exists || margins.Exceeds(row.Node, value, row.Max)) {
			c.fail("the limit on %s does not agree with that figure", figureName(row.Scenario, row.Node, row.Measure, row.Level))
		}
	}
	c.Summary = fmt.Sprintf("%s, %s, %s and %s follow from the other figures", text.Counted(differences, "difference"),
		text.Counted(sums, "allocated total"), text.Counted(len(a.tables.Exceedance), "event rate"), text.Counted(len(a.tables.Limits), "limit"))
	return nil
}

// checkDifferences checks capital, diversification and the changes against base.
func (a *auditor) checkDifferences(c *Check) (checked int) {
	for _, row := range a.tables.Measures {
		own := keyOf(row.Scenario, row.Node, row.Measure, row.Level)
		like := func(measure string) figureKey { return figureKey{own.scenario, own.node, measure, own.level} }
		mean := func(scenario string) figureKey { return figureKey{scenario, own.node, results.Mean, 0} }
		check := func(what string, stated *float64, from, less figureKey) {
			x, hasFrom := a.figures[from]
			y, hasLess := a.figures[less]
			if stated == nil || !hasFrom || !hasLess {
				return
			}
			if checked++; !agree(*stated, x-y, math.Abs(x)) {
				c.fail("%s%s is %v, but %v - %v is %v", what, figureName(row.Scenario, row.Node, row.Measure, row.Level), *stated, x, y, x-y)
			}
		}
		switch row.Measure {
		case results.Capital:
			check("", row.Value, like(results.VaR), mean(row.Scenario))
		case results.CapitalOverBase:
			check("", row.Value, like(results.VaR), mean(results.Base))
		case results.Diversification:
			check("", row.Value, like(results.VaRComonotonic), like(results.VaR))
		}
		check("the change in ", row.Change, own, figureKey{results.Base, own.node, own.measure, own.level})
	}
	return checked
}

// checkAllocationSums checks that the shares of the risks and ceded layers make up the total's figure.
func (a *auditor) checkAllocationSums(c *Check) (checked int) {
	type sum struct{ value, size float64 }
	sums := map[figureKey]*sum{}
	var order []figureKey
	for _, row := range a.tables.Allocation {
		if row.Kind != results.Risk && row.Kind != results.Layer {
			continue
		}
		key := figureKey{row.Scenario, job.Total, row.Measure, row.Level}
		if sums[key] == nil {
			sums[key], order = &sum{}, append(order, key)
		}
		share := math.NaN() // one share that does not exist leaves nothing to check
		if row.Value != nil {
			share = *row.Value
		}
		sums[key].value += share
		// Where risks cancel, or a layer takes all, the shares are differences of amounts that the total does not show.
		sums[key].size += math.Abs(share) + math.Abs(a.figures[figureKey{row.Scenario, row.Node, results.VaR, row.Level}])
	}
	for _, key := range order {
		whole, exists := a.figures[key]
		if s := sums[key]; exists && !math.IsNaN(s.value) {
			// Shares of capital are differences of amounts as large as VaR.
			size := s.size + math.Abs(a.figures[figureKey{key.scenario, job.Total, results.VaR, key.level}])
			if checked++; !agree(s.value, whole, size) {
				c.fail("%s is %v, but its shares add up to %v", figureName(key.scenario, key.node, key.measure, &key.level), whole, s.value)
			}
		}
	}
	return checked
}
