package engine

import (
	"fmt"
	"slices"
	"testing"
)

func TestCountsAndBreachesDoNotDependOnHowAmountsRound(t *testing.T) {
	outcomes := func(exposure float64) (counts []int64) {
		yaml := fmt.Sprintf(`
draws: 20000
dependence: {copula: independent}
layers: [{name: tranche, of: total, attach: %.6[1]g}]
measures:
  levels: [0.9]
  exceedance:
    - {name: hit, nodes: [tranche], above: 0}
    - {name: above, nodes: [total], above: %.6[1]g}
    - {name: below, nodes: [total], below: %.6[1]g}
    - {name: past, nodes: [total], level: 0.9}
    - {name: within, nodes: [total], level: 0.1, tail: lower}
    - {name: alone, nodes: [count], above: %.6[2]g}
limits: [{node: total, measure: var, level: 0.9, max: %.6[1]g}]
risks:
  - {name: count, marginal: {family: discrete, values: [0, 3], probabilities: [0.99, 0.01]}, weight: %[3]v}
`, 6*exposure, 3*exposure, exposure)
		for i := range 40 {
			yaml += fmt.Sprintf("  - {name: l%d, group: g%d, marginal: {family: default, pd: 0.09, exposure: %v, lgd: 1}}\n", i, i%3, exposure)
		}
		out := run(t, load(t, yaml), Options{})
		for _, row := range out.Tables.Exceedance {
			counts = append(counts, row.Count)
		}
		checkFigure(t, "the limited var", out.Tables.Limits[0].Value, 6*exposure, 1e-12)
		checkFigure(t, "the chance of a risk above its greatest loss", out.Tables.Exceedance[5].Independent, 0, 0)
		if out.Tables.Limits[0].Breached {
			t.Errorf("with exposures of %v, a var at its limit breaches it", exposure)
		}
		return counts
	}
	want := outcomes(1)
	for _, exposure := range []float64{0.01, 0.07, 0.1, 0.3, 0.45, 1.1} {
		if got := outcomes(exposure); !slices.Equal(got, want) {
			t.Errorf("with exposures of %v the counts are %v, and with whole ones %v", exposure, got, want)
		}
	}
}
