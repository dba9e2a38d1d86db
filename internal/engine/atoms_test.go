package engine

import (
	"fmt"
	"testing"

	"github.com/riskagg/aggregate/results"
)

// Only the number of defaults matters to the total, so the scale of the loans must not move any share.
func TestRoundingDoesNotSplitTheTiesOfALoanBook(t *testing.T) {
	book := func(exposure string) results.Tables {
		yaml := "draws: 100000\ndependence: {copula: independent}\nmeasures: {levels: [0.99, 0.999]}\nrisks:\n"
		for i := range 100 {
			yaml += fmt.Sprintf("- {name: l%d, group: g%d, marginal: {family: default, pd: 0.02, exposure: %s, lgd: 1}}\n", i, i/30, exposure)
		}
		return run(t, load(t, yaml), Options{Workers: 2}).Tables
	}
	whole := book("1")
	for _, exposure := range []string{"0.35", "0.3333333333333333", "1.1e17"} {
		for i, row := range book(exposure).Allocation {
			checkFigure(t, exposure+" "+row.Node+" "+row.Measure, row.Share, *whole.Allocation[i].Share, 1e-9)
		}
	}
}

func TestARoundedTotalIsNotAboveItsOwnAtom(t *testing.T) {
	events := run(t, load(t, `
draws: 10000
risks:
  - {name: a, marginal: {family: default, pd: 0.5, exposure: 0.3333333333333333, lgd: 1}}
  - {name: b, marginal: {family: default, pd: 0.5, exposure: 0.3333333333333333, lgd: 1}}
dependence: {copula: independent}
measures: {exceedance: [{name: past, nodes: [total], above: 0.6666666666666666}]}
`), Options{}).Tables.Exceedance
	if events[0].Count != 0 {
		t.Errorf("the total passed its greatest value %d times", events[0].Count)
	}
}
