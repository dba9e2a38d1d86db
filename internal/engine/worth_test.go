package engine

import (
	"fmt"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/results"
)

func TestAPlainRunOfTheDrawsWorthHasTheSameInterval(t *testing.T) {
	const grouped = `
sampling: %s
draws: %.0f
risks:
  - {name: a, group: g, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, group: g, marginal: {family: normal, mean: 0, sd: 4}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 5}}
dependence: {copula: gaussian, rho: 0.5, groups: {g: {copula: independent}}}
measures: {levels: [0.99]}
`
	width := func(o *Outcome) float64 {
		for _, row := range o.Tables.Measures {
			if row.Node == "total" && row.Measure == results.VaR {
				return *row.High - *row.Low
			}
		}
		t.Fatal("the total has no VaR")
		return 0
	}
	tail := run(t, load(t, fmt.Sprintf(grouped, "tail", 20_000.0)), Options{Workers: 2})
	plain := run(t, load(t, fmt.Sprintf(grouped, "plain", tail.EquivalentDraws[0].PlainDraws)), Options{Workers: 2})
	// Each width rests on about 150 order statistics, so their ratio is good to about 12%.
	near.Check(t, "the plain run's interval over the weighted one's", width(plain)/width(tail), 1, 0.35)
}
