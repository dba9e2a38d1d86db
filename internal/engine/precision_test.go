package engine

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/results"
)

const twoGammas = `
risks:
  - {name: a, group: g, marginal: {family: gamma, shape: 2, scale: 3}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
dependence: {copula: gaussian, rho: 0.3}
measures: {levels: [0.99], exceedance: [{name: both, nodes: [g, b], level: 0.99}]}
scenarios: [{name: larger, scale: {a: 1.1}}]
`

func checkPrecision(t *testing.T, out *Outcome, precision float64) {
	t.Helper()
	for _, row := range out.Tables.Measures {
		if row.Node == "total" && (row.Measure == results.VaR || row.Measure == results.ES) && !((*row.High-*row.Low)/2 <= precision**row.Value) {
			t.Errorf("the %s in %s is %v, from %v to %v", row.Measure, row.Scenario, *row.Value, *row.Low, *row.High)
		}
	}
	for _, row := range out.Tables.Exceedance {
		if !((row.High-row.Low)/2 <= 10*precision*row.Probability) {
			t.Errorf("%s in %s is %v, from %v to %v", row.Name, row.Scenario, row.Probability, row.Low, row.High)
		}
	}
	if out.Precision == nil || *out.Precision > precision || len(out.Warnings) > 0 {
		t.Errorf("the precision reached is %v, with the warnings %q", out.Precision, out.Warnings)
	}
}

func TestAPrecisionIsReachedWithoutManySpareDraws(t *testing.T) {
	for sampling, precision := range map[string]float64{"tail": 0.002, "plain": 0.01} {
		out := run(t, load(t, fmt.Sprintf("sampling: %s\nprecision: %v%s", sampling, precision, twoGammas)), Options{Workers: 2})
		if checkPrecision(t, out, precision); out.Precision != nil && *out.Precision < 0.6*precision {
			t.Errorf("%s: %d draws reach %v, where %v was asked for", sampling, out.Draws, *out.Precision, precision)
		}
	}
}

func TestDrawsAreAddedAlikeAfterShardsAndAfterEveryCheckpoint(t *testing.T) {
	for sampling, precision := range map[string]float64{"tail": 0.003, "plain": 0.015} {
		e := load(t, fmt.Sprintf("sampling: %s\nprecision: %v%s", sampling, precision, twoGammas))
		e.sampling.Draws = 20 * kernel.Width // far too few
		var checkpoints []*State
		o := Options{Workers: 1, Checkpoint: func(s *State) error {
			checkpoints = append(checkpoints, stored(t, s))
			return nil
		}}
		out := run(t, e, o)
		if checkPrecision(t, out, precision); out.Draws <= e.sampling.Draws {
			t.Fatalf("%s: no draws were added", sampling)
		}
		want, adding := digest(t, out), 0
		if digest(t, finish(t, e, inShards(t, e, 3), Options{Workers: 2})) != want {
			t.Errorf("%s: three shards give other bits", sampling)
		}
		for i, s := range checkpoints {
			if s.From > 0 && !s.Done() {
				adding++
			}
			if digest(t, finish(t, e, s.resumed(t), Options{Workers: 2})) != want {
				t.Errorf("%s: checkpoint %d gives other bits", sampling, i)
			}
		}
		if adding == 0 {
			t.Errorf("%s: no checkpoint was made while draws were being added", sampling)
		}
	}
}

// resumed finishes the main pass as a run does, but leaves added draws to Finish, as a merge does.
func (s *State) resumed(t *testing.T) *State {
	t.Helper()
	if s.From > 0 {
		return s
	}
	return advance(t, s.engine, s, Options{Workers: 2})
}

func TestAMissedPrecisionIsAWarningThatSaysWhatWouldHelp(t *testing.T) {
	for yaml, want := range map[string]string{
		"precision: 0.01%\ndraws: 20_000" + twoGammas: "draws would do",
		"sampling: plain\nprecision: 1%\ndraws: 20_000\nrisks: [{name: a, marginal: {family: uniform, min: 0, max: 1}}]\n" +
			"measures: {exceedance: [{name: never, nodes: [total], above: 2}]}": `"never" is 0`,
		"precision: 0.05%\npresample: 20_000" + strings.Replace(twoGammas, "rho: 0.3}", "rho: 0.3, groups: {g: {copula: independent}}}", 1): "raise presample",
	} {
		out := run(t, load(t, yaml), Options{Workers: 2})
		if last := len(out.Warnings) - 1; last < 0 || !strings.Contains(out.Warnings[last], "is not reached") || !strings.Contains(out.Warnings[last], want) {
			t.Errorf("the warnings are %q; want one with %q", out.Warnings, want)
		}
		if out.Draws > 1e6 {
			t.Errorf("%d draws were made in vain", out.Draws)
		}
	}
}

func TestAnImpossibleEventDoesNotTakeAPrecisionToItsMostDraws(t *testing.T) {
	out := run(t, load(t, `
precision: 1%
draws: 5e6
risks: [{name: a, marginal: {family: uniform, min: 0, max: 1}}]
measures: {exceedance: [{name: never, nodes: [total], above: 2}, {name: high, nodes: [total], above: 0.9}]}
scenarios: [{name: halved, scale: {a: 0.5}}]
`), Options{Workers: 2})
	if out.Draws > 1e5 || len(out.Warnings) != 1 || !strings.Contains(out.Warnings[0], `leaves out the event "never"`) {
		t.Errorf("%d draws were made, with the warnings %q", out.Draws, out.Warnings)
	}
}
