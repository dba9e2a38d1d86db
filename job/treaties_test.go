package job_test

import (
	"math"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// insurer takes four lines.
const insurer = `risks:
  - {name: small, group: line, marginal: {family: normal, mean: 9, sd: 1}}
  - {name: large, group: line, marginal: {family: compound, frequency: {family: constant, value: 2}, severity: {family: constant, value: 8}}}
dependence: {copula: independent}
`

func TestTreatiesComeInTheOrderInWhichTheyAct(t *testing.T) {
	j := load(t, insurer+`
treaties:
  - {name: stop, covers: total, per: year, attach: 20, priority: 9}
  - {name: xl, covers: [line], per: occurrence, attach: 1, limit: 5, reinstatements: [0], premium: 2, priority: 1}
measures: {return_periods: [200, 250]}
scenarios: [{name: paid, treaties: {xl: {reinstatements: [1, 1], priority: 10}, stop: {attach: null, per: null, share: 0.5}}}]
`)
	equal(t, j.Treaties[0], job.Treaty{
		Name: "xl", Covers: []string{"line"}, Risks: []int{1}, PassedOver: []int{0}, PerOccurrence: true, Attach: 1, Limit: 5, AggregateLimit: 10,
		Share: 1, Reinstatements: []float64{0}, Premium: 2, Priority: 1, ReinstatementNode: "xl_reinstatement",
	})
	equal(t, j.Levels, []float64{0.99, 0.995, 0.996})
	warns(t, j)

	cases, err := scenarios.Expand(j, []string{"paid"})
	if err != nil {
		t.Fatal(err)
	}
	gross, paid := cases[1], cases[2].Job.Treaties
	equal(t, []any{gross.Name, gross.Description, gross.Job.Treaties[0].Share, gross.Job.Risks[1].Occurrences}, []any{"gross", "no treaties", 0.0, true})
	equal(t, []any{paid[0].Name, paid[0].Attach, paid[0].Limit, paid[0].Share, paid[1].AggregateLimit}, []any{"stop", 0.0, math.Inf(1), 0.5, 15.0})
}

func TestAConditionThatFewRankedYearsMeetIsRefused(t *testing.T) {
	j := load(t, insurer+"presample: 1000\nmeasures: {occurrence: true}\nscenarios: [{name: s, given: {large: {above_level: 0.99}}}]")
	if _, err := scenarios.Expand(j, nil); err == nil || !strings.Contains(err.Error(), "set presample to 5,000 or more") {
		t.Errorf("got %v", err)
	}
}

func TestDoubtfulCoversGetAWarning(t *testing.T) {
	tower := func(second string) string {
		return insurer + "treaties:\n- {name: x, covers: large, per: occurrence, attach: 2, limit: 3, priority: 1}\n- {name: y, covers: large, priority: 1, " + second + "}"
	}
	warns(t, load(t, tower("per: occurrence, attach: 5")))
	warns(t, load(t, tower("per: occurrence, attach: 4")), "can recover more than is lost")
	warns(t, load(t, tower("share: 0.3")), "can recover more than is lost")
	warns(t, load(t, insurer+"layers: [{name: x, of: large, attach: 5, ceded: true}]"), "list it under treaties with per: occurrence")
	warns(t, load(t, insurer+"layers: [{name: x, of: line, attach: 5, ceded: true}]"))
	warns(t, load(t, strings.Replace(insurer, "family: compound", "family: compound, limit: 9", 1)+"treaties: [{name: x, covers: large, share: 0.5}]"))
}

func TestUnclearTreatiesAreRefused(t *testing.T) {
	one := func(keys string) string { return insurer + "treaties: [{name: x, " + keys + "}]\n" }
	const xl = "covers: large, per: occurrence, attach: 1, limit: 2"
	with := func(old, replacement string) string { return strings.Replace(one(xl), old, replacement, 1) }
	for name, c := range map[string][2]string{
		"no per":            {one("covers: large, limit: 2"), "job.yaml:5: treaties.x: the key per is missing"},
		"no terms":          {one("covers: large"), "the treaty has no terms"},
		"nothing covered":   {one("covers: small, per: occurrence, attach: 1"), "the treaty covers nothing"},
		"empty covers":      {one("covers: [], share: 1"), "expected at least 1"},
		"unknown risk":      {one("covers: lareg, share: 1"), `did you mean "large"?`},
		"covers itself":     {one("covers: x, share: 1"), "priority puts one treaty after another"},
		"name taken":        {with("name: x", "name: line"), `the name "line" is taken`},
		"two limits":        {one(xl + ", reinstatements: [0], aggregate_limit: 3"), "reinstatements already set the aggregate limit, to 4"},
		"no limit":          {one("covers: large, per: occurrence, attach: 1, reinstatements: []"), "a reinstatement restores the limit"},
		"no premium":        {one(xl + ", reinstatements: [1]"), "the key premium is missing"},
		"never pays":        {one("covers: large, per: year, limit: 2, aggregate_deductible: 2"), "can never pay"},
		"share in percent":  {one("covers: large, share: 30"), "did you mean 30%?"},
		"no order":          {one(xl + ", priority: 1}, {name: y, covers: total, share: 0.5"), `treaties.y: the key priority is missing, and "x" covers "large" too`},
		"terms on the sum":  {with("family: compound", "family: compound, limit: 9"), "whose terms act on the year's sum"},
		"too many claims":   {with("value: 2}", "value: 30000}"), "has 30,000 a year, and the limit is 20,000"},
		"too many reach it": {with("value: 2}", "value: 15000}"), "15,000 claims and events a year reach a treaty"},
		"gross is taken":    {one(xl) + "scenarios: [{name: gross, scale: {small: 2}}]", "always runs the scenario gross"},
		"unknown treaty":    {one(xl) + "scenarios: [{name: s, treaties: {z: none}}]", `the job has no treaty "z"`},
		"nothing to drop":   {insurer + "scenarios: [{name: s, layers: none}]", "the job has no layer to drop"},
		"scaled treaty":     {one(xl) + "scenarios: [{name: s, scale: {x: 2}}]", "the scenario's key treaties changes its terms"},
		"ceded recovery":    {one(xl) + "layers: [{name: l, of: x, ceded: true}]", "only a layer of a risk or a group can be ceded"},
		"no occurrences":    {one(xl) + "limits: [{node: small, measure: var_occurrence, level: 0.99, max: 1}]", "exists only for a catastrophe table, a compound"},
		"net varcov":        {one(xl) + "limits: [{node: total, measure: var_varcov, level: 0.99, max: 1}]", "add scenario: gross"},
		"short period":      {insurer + "measures: {return_periods: [1]}", "a return period of 1 has no level"},
	} {
		t.Run(name, refusal{job: c[0], problems: c[1:]}.check)
	}
}
