package engine

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/results"
)

const farLimit = `
draws: 100000
risks:
  - {name: storm, marginal: {family: pareto, alpha: 1.2, min: 1, limit: 1e9}}
  - {name: motor, marginal: {family: gamma, shape: 9, scale: 5}}
dependence: {copula: independent}
measures: {levels: [0.99]}
`

func TestOnlyATailThatIsKeptBeyondReachIsWarnedOf(t *testing.T) {
	for cover, kept := range map[string]bool{
		"": true,
		"layers: [{name: xl, of: storm, attach: 20, limit: 100, ceded: true}]": true,
		"layers: [{name: xl, of: storm, attach: 20}]":                          true,
		"layers: [{name: xl, of: storm, attach: 20, ceded: true}]":             false,
		"layers: [{name: xl, of: storm, attach: 20, limit: 1e9, ceded: true}]": false,
		"treaties: [{name: xl, covers: [storm], per: year, attach: 20}]":       false,
	} {
		outcome := run(t, load(t, farLimit+cover), Options{})
		warned := slices.ContainsFunc(outcome.Warnings, func(w string) bool {
			return strings.Contains(w, "too rare for 100,000 draws") && !strings.HasPrefix(w, "scenario")
		})
		at := slices.IndexFunc(outcome.Tables.Measures, func(row results.Measure) bool { return row.Measure == results.ES })
		es := outcome.Tables.Measures[at]
		if wide := *es.High > 1.1**es.Value; warned != kept || wide != kept {
			t.Errorf("with %q the total's ES is %v [%v, %v], and the warnings are %q", cover, *es.Value, *es.Low, *es.High, outcome.Warnings)
		}
	}
}

func TestWhatNoDrawShowsStillHasRoomInTheInterval(t *testing.T) {
	for _, c := range []struct {
		job, scenario, node string
		truth               float64
	}{
		// A layer of 100 above 1,000 on a Pareto of index 2 pays 1/1000 − 1/1100 on average.
		{"risks: [{name: x, marginal: {family: pareto, alpha: 2, min: 1}}]\nlayers: [{name: xl, of: x, attach: 1000, limit: 100}]", results.Base, "xl", 1.0/1000 - 1.0/1100},
		// The condition is on another risk, which is independent of the loan.
		{`
risks:
  - {name: loan, marginal: {family: default, exposure: 100, lgd: 1, pd: 0.00001}}
  - {name: x, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: independent}
scenarios: [{name: bad, given: {x: {above_level: 0.9}}}]`, "bad", "loan", 0.001},
	} {
		rows := run(t, load(t, "draws: 5000\n"+c.job), Options{}).Tables.Measures
		mean := rows[slices.IndexFunc(rows, func(row results.Measure) bool { return row.Scenario == c.scenario && row.Node == c.node })]
		if got := fmt.Sprint(*mean.Value, *mean.Low, *mean.High); *mean.Value != 0 || !(*mean.High >= c.truth && *mean.High < 4*100.0/5000) {
			t.Errorf("the mean of %s and its interval are %s, and the truth is %v", c.node, got, c.truth)
		}
	}
}

// Each loan is too rare for the draws, but together they default in one draw in twenty.
func TestManyRareLoansAreWithinReachTogether(t *testing.T) {
	book := "draws: 20000\ndependence: {copula: independent}\nmeasures: {levels: [0.99]}\nrisks:\n"
	for i := range 500 {
		book += fmt.Sprintf("  - {name: l%d, marginal: {family: default, exposure: %d, lgd: 1, pd: 0.0001}}\n", i, 100+i)
	}
	outcome := run(t, load(t, book), Options{})
	es := outcome.Tables.Measures[slices.IndexFunc(outcome.Tables.Measures, func(row results.Measure) bool { return row.Measure == results.ES })]
	if *es.High > 1.1**es.Value || len(outcome.Warnings) > 0 {
		t.Errorf("ES is %v [%v, %v], with the warnings %q", *es.Value, *es.Low, *es.High, outcome.Warnings)
	}
}
