package scenarios_test

import (
	"math"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

const termed = `risks:
  - {name: a, marginal: {family: exponential, mean: 10, deductible: 10, limit: 20}}
  - {name: b, marginal: {family: uniform, min: 0, max: 10, truncate: {min: 2, max: 4}}}
  - {name: c, marginal: {family: compound, frequency: {family: poisson, mean: 3}, severity: {family: exponential, mean: 2, limit: 1}}}
dependence: {copula: independent}
`

func TestNullRemovesATerm(t *testing.T) {
	for _, c := range []struct {
		change string
		risk   int
		mean   float64
	}{
		{"a: {marginal: {limit: null}}", 0, 10 / math.E},
		{"a: {marginal: {limit: ~, deductible: null, mean: 7}}", 0, 7},
		{"a: {marginal: {family: constant, value: 50, limit: null}}", 0, 50},
		{"b: {marginal: {truncate: null}}", 1, 5},
		{"b: {marginal: {truncate: {max: null}}}", 1, 6},
		{"c: {marginal: {severity: {limit: null}}}", 2, 6},
		{"c: {marginal: {severity: {family: constant, value: 5, limit: null}}}", 2, 15},
	} {
		_, after := stressed(t, termed, "risks: {"+c.change+"}")
		near.Check(t, c.change, after.Risks[c.risk].Loss.Mean(), c.mean, 1e-9)
		if resolved := string(after.Resolved()); !strings.Contains(resolved, ": null") {
			t.Errorf("%s is lost from the resolved job:\n%s", c.change, resolved)
		}
	}
}

func TestRemovingATermThatIsNotThereIsRefused(t *testing.T) {
	for change, want := range map[string]string{
		"c: {marginal: {limit: null}}":             "the compound marginal has no limit",
		"c: {marginal: {severity: {shift: null}}}": "the exponential marginal has no shift",
		"a: {marginal: {truncate: {min: null}}}":   "has no truncate.min",
		"a: {marginal: {truncate: null}}":          "has no truncate",
	} {
		if _, err := expand(t, termed, nil, "{name: s, risks: {"+change+"}}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", change, err, want)
		}
	}
}

func TestARiskScaledToZeroKeepsItsDirection(t *testing.T) {
	const hedged = `risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}, weight: -1}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, rho: 0.8, between: losses}
`
	_, after := stressed(t, hedged, "scale: {a: 0}, given: {a: {below_level: 0.01}}")
	rho, _ := after.Dependence.Sampler.Pair(0, 1).Rho()
	near.Check(t, "the scores' correlation", rho, -0.8, 0)
}

func TestSurvivalKeptUnderAnotherFamilyGetsAWarning(t *testing.T) {
	for keys, warned := range map[string]bool{"copula: gumbel": true, "copula: gumbel, survival: true": false, "copula: gaussian": false, "tau: 0.6": false} {
		_, after := stressed(t, pair+"dependence: {copula: clayton, tau: 0.3, survival: true}\n", "dependence: {"+keys+"}")
		if got := strings.Join(after.Warnings, "\n"); strings.Contains(got, "survival: true is kept") != warned {
			t.Errorf("%s: got %q", keys, got)
		}
	}
}
