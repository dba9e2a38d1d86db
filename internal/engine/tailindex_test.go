package engine

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/results"
)

func TestAConditionOnARiskRemovesTheTailThatItCutsOff(t *testing.T) {
	// The mean of a Pareto(1/2, 1) below its 90% level: the integral of (1 − u)^−2 up to 0.9, over 0.9.
	const cutMean = 10.0
	for _, c := range []struct {
		weight, dependence string
		mean               float64
	}{
		{"1", "independent", cutMean},
		{"-1", "independent", -cutMean},
		{"-1", "gumbel, tau: 0.3, between: losses", -cutMean},
		{"1", "clayton, tau: 0.3, survival: true", cutMean},
	} {
		out := run(t, load(t, `
draws: 20000
risks:
  - {name: cat, marginal: {family: pareto, alpha: 0.5, min: 1}, weight: `+c.weight+`}
  - {name: other, marginal: {family: uniform, min: 0, max: 1}}
dependence: {copula: `+c.dependence+`}
scenarios:
  - {name: cut, given: {cat: {below_level: 0.9}}}
  - {name: pinned, given: {cat: {at_level: 0.87}}}
  - {name: open, given: {cat: {above_level: 0.9}}}
  - {name: elsewhere, given: {other: {below_level: 0.9}}}
`), Options{})
		checkFigure(t, c.dependence, find(t, out, "cut", "cat", results.Mean).Value, c.mean, 0.5) // four standard errors
		checkFigure(t, c.dependence, find(t, out, "pinned", "cat", results.Mean).Value, math.Copysign(1/0.13/0.13, c.mean), 1e-6)
		checkFigure(t, c.dependence, find(t, out, "pinned", "cat", results.SD).Value, 0, 0)
		for scenario, exists := range map[string]bool{"cut": true, "pinned": true, "open": false, "elsewhere": false} {
			if row := find(t, out, scenario, "total", results.SD); (row.Value != nil) != exists {
				t.Errorf("%+v, %s: the total's sd is %+v", c, scenario, row)
			}
		}
	}
}

func TestAShareOfVaRUnderUnlimitedCoverIsJudgedByItsOwnTail(t *testing.T) {
	for _, c := range []struct {
		alpha, attach    string
		exists, interval bool
	}{{"0.8", "10", false, false}, {"1.5", "10", true, false}, {"2.5", "3", true, true}, {"0.8", "1e6", true, true}} {
		out := run(t, load(t, `
draws: 20000
risks:
  - {name: cat, group: g, marginal: {family: pareto, alpha: `+c.alpha+`, min: 1}}
  - {name: other, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: independent}
layers: [{name: cover, of: g, attach: `+c.attach+`, ceded: true}]
measures: {levels: [0.99]}
`), Options{})
		checked := 0
		for _, row := range out.Tables.Allocation {
			if row.Measure != results.VaR {
				continue
			}
			checked++
			if light := row.Node == "other"; (row.Value != nil) != (c.exists || light) || (row.Low != nil) != (c.interval || light) {
				t.Errorf("%+v: the share of %s is %+v", c, row.Node, row)
			}
		}
		if checked != 4 {
			t.Errorf("checked %d shares", checked)
		}
	}
}
