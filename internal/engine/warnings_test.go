package engine

import (
	"slices"
	"testing"

	"github.com/riskagg/aggregate/scenarios"
)

func TestThinLevelsShareOneWarning(t *testing.T) {
	for levels, want := range map[string][]string{
		"[0.5, 0.9]":  nil,
		"[0.9, 0.99]": {"only 10 of the 1,000 draws lie beyond the 99% level, so its figures are rough; 10,000 draws would put 100 there, or use sampling: tail"},
		"[0.9, 0.99, 0.995, 0.9975]": {"only 10 of the 1,000 draws lie beyond the 99% level, and 2.5 beyond 99.75%, " +
			"so the figures at 99%, 99.5% and 99.75% are rough; 40,000 draws would put 100 beyond each, or use sampling: tail"},
	} {
		e := load(t, "draws: 1000\nrisks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}]\nmeasures: {levels: "+levels+"}")
		if got := run(t, e, Options{}).Warnings; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", levels, got, want)
		}
	}
}

func TestALimitInAScenarioThatIsNotRunGetsAWarning(t *testing.T) {
	all := load(t, `
draws: 20000
risks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}]
scenarios: [{name: double, scale: {a: 2}}]
limits: [{node: a, measure: sd, max: 1.5, scenario: double}, {node: a, measure: mean, max: 1, scenario: all}]
`)
	if got := run(t, all, Options{}).Warnings; got != nil {
		t.Errorf("with every scenario, got %q", got)
	}
	want := []string{`the limits in "double" are not checked, since --scenario leaves them out`}
	if got := run(t, New([]scenarios.Case{all.models[0].Case}), Options{}).Warnings; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
