package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// programme has every kind of source and of treaty: a busy compound whose years are kept, a
// catalogue across two groups, a hedge, a tower, paid reinstatements, and a layer after all that.
const programme = `
draws: 6001
presample: 3000
risks:
  - {name: small, group: a, marginal: {family: normal, mean: 10, sd: 12}}
  - {name: large, group: a, marginal: {family: compound, frequency: {family: negative_binomial, mean: 3, sd: 3}, severity: {family: pareto, alpha: 1.5, min: 4}}}
  - {name: busy, group: b, marginal: {family: compound, frequency: {family: poisson, mean: 60}, severity: {family: lognormal, mu: -1, sigma: 1.5}}}
  - {name: storm, group: a, marginal: {family: year_table, years: 4, catalogue: years, csv: "year,event,loss\n1,1,30\n1,2,5\n3,7,60\n"}}
  - {name: hail, group: b, marginal: {family: year_table, years: 4, catalogue: years, csv: "year,event,loss\n1,1,10\n2,3,25\n"}}
  - {name: quake, group: a, marginal: {family: event_table, catalogue: events, csv: "event,rate,loss,sd,exposure\n1,0.4,20,15,300\n2,0.1,70,0,0\n"}}
  - {name: fire, group: b, marginal: {family: event_table, catalogue: events, csv: "event,rate,loss,sd,exposure\n1,0.4,8,9,100\n3,0.3,4,1,50\n"}}
dependence: {copula: gaussian, rho: 0.3}
treaties:
  - {name: first, covers: [large, busy], per: occurrence, attach: 5, limit: 10, aggregate_deductible: 2, reinstatements: [0, 1], premium: 3, priority: 1}
  - {name: second, covers: [large, busy], per: occurrence, attach: 15, limit: 40, share: 0.8, priority: 1}
  - {name: quota, covers: [a], share: 0.25, priority: 2}
  - {name: cat, covers: [total], per: occurrence, attach: 20, limit: 30, reinstatements: [1], premium: 5, priority: 3}
  - {name: stop, covers: [total], per: year, attach: 150, limit: 40, priority: 4}
layers: [{name: cover, of: b, attach: 80, limit: 20, ceded: true}]
measures: {levels: [0.9], exceedance: [{name: both, nodes: [a, cat], level: 0.9}]}
scenarios:
  - {name: lower, treaties: {first: {attach: 1}, quota: none}, layers: {cover: {attach: 60}}}
  - {name: apart, dependence: {copula: independent}}
  - {name: stormy, given: {hail: {above_level: 0.6}}, multiply: {total: {rate: 2}}}
`

// drawsOf returns a scenario's first block of draws, by node.
func drawsOf(e *Engine, scenario int) map[string][]float64 {
	reader, byNode := e.Draws(scenario), map[string][]float64{}
	for i, values := range reader.Block(0) {
		byNode[reader.Columns()[i].Name] = slices.Clone(values)
	}
	return byNode
}

func TestGrossIsNetPlusRecoveriesLessPremiumsInEveryDraw(t *testing.T) {
	for _, dependence := range []string{"copula: gaussian, rho: 0.3", "copula: independent", "copula: gaussian, rho: 0.3, groups: {a: {copula: gumbel, tau: 0.4}}"} {
		e := load(t, strings.Replace(programme, "copula: gaussian, rho: 0.3", dependence, 1))
		gross := drawsOf(e, 1)
		for _, scenario := range []int{0, 2} {
			net := drawsOf(e, scenario)
			for i := range kernel.Width {
				sum := net["total"][i] + net["cover"][i] - net["first_reinstatement"][i] - net["cat_reinstatement"][i]
				for _, treaty := range []string{"first", "second", "quota", "cat", "stop"} {
					sum += net[treaty][i]
				}
				near.Check(t, fmt.Sprintf("with %s, draw %d", dependence, i), sum, gross["total"][i]+gross["cover"][i], 1e-10*math.Abs(sum)+1e-10)
			}
			if slices.Max(net["first_reinstatement"]) != 3 || slices.Max(net["stop"]) != 40 {
				t.Errorf("with %s, the draws do not use up the treaties", dependence)
			}
		}
	}
}

func TestTreatiesGiveTheSameBitsOnAnyShardsAndWithAnyScenarios(t *testing.T) {
	e := load(t, programme)
	whole := run(t, e, Options{Workers: 1})
	merged := advance(t, e, e.NewState(0, 3), Options{Workers: 2})
	for shard := 1; shard < 3; shard++ {
		own := New(casesOf(e)) // with tables of its own
		if err := merged.Merge(stored(t, advance(t, own, own.NewState(shard, 3), Options{Workers: 3}))); err != nil {
			t.Fatal(err)
		}
	}
	if digest(t, finish(t, e, merged, Options{Workers: 2})) != digest(t, whole) {
		t.Error("three shards give other tables than one run")
	}

	// Without the scenario that lowers an attachment, the busy compound keeps fewer of its claims.
	alone := run(t, New(casesOf(e)[:1]), Options{})
	whole.Tables.Measures = whole.Tables.Measures[:len(alone.Tables.Measures)]
	if digest(t, &Outcome{Tables: results.Tables{Measures: alone.Tables.Measures}}) != digest(t, &Outcome{Tables: results.Tables{Measures: whole.Tables.Measures}}) {
		t.Error("the base scenario depends on which others are run")
	}
}

func casesOf(e *Engine) (cases []scenarios.Case) {
	for _, m := range e.models {
		cases = append(cases, m.Case)
	}
	return cases
}

// measured returns a figure's row, at the only level or without one.
func measured(t *testing.T, tables results.Tables, scenario, node, measure string) results.Measure {
	t.Helper()
	i := slices.IndexFunc(tables.Measures, func(row results.Measure) bool {
		return row.Scenario == scenario && row.Node == node && row.Measure == measure
	})
	if i < 0 {
		t.Fatalf("there is no %s of %s in %s", measure, node, scenario)
	}
	return tables.Measures[i]
}

func TestGrossFiguresOfTablesAreExactWhereTheyCanBe(t *testing.T) {
	tables := run(t, load(t, programme), Options{}).Tables
	for _, want := range []struct {
		node, measure string
		value         float64
	}{
		{"quake", results.Mean, 0.4*20 + 0.1*70}, {"storm", results.Mean, 95.0 / 4}, {"storm", results.VaR, 60},
		{"hail", results.ES, 25}, {"hail", results.VaROccurrence, 25}, {"storm", results.ESOccurrence, 60},
	} {
		row := measured(t, tables, results.Gross, want.node, want.measure)
		if near.Check(t, want.node+" "+want.measure, *row.Value, want.value, 1e-9); row.Method != results.Exact {
			t.Errorf("the gross %s of %s is %s", want.measure, want.node, row.Method)
		}
	}
	for _, row := range []results.Measure{measured(t, tables, results.Gross, "quake", results.VaR), measured(t, tables, results.Base, "storm", results.VaROccurrence)} {
		if row.Method != results.Simulated {
			t.Errorf("the %s of %s in %s is %s", row.Measure, row.Node, row.Scenario, row.Method)
		}
	}
	if slices.ContainsFunc(tables.Allocation, func(row results.Allocation) bool { return row.Kind == results.Treaty }) {
		t.Error("a treaty has a share of the total, which is already net of it")
	}
}

func TestAnUnlimitedTreatyTakesOverAHeavyTail(t *testing.T) {
	tables := run(t, load(t, `
draws: 20000
risks: [{name: wild, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: pareto, alpha: 0.9, min: 1}}}]
treaties: [{name: xl, covers: [wild], per: occurrence, attach: 10}]
`), Options{}).Tables
	net := measured(t, tables, results.Base, "total", results.Mean)
	near.Check(t, "the net mean", *net.Value, 2*(1+10*(math.Pow(10, 0.1)-1)), 2.5*(*net.High-*net.Value))
	near.Check(t, "the largest net claim", *measured(t, tables, results.Base, "wild", results.ESOccurrence).Value, 10, 1e-6)
	for _, row := range []results.Measure{measured(t, tables, results.Base, "xl", results.Mean), measured(t, tables, results.Gross, "wild", results.ESOccurrence)} {
		if row.Value != nil {
			t.Errorf("the %s of %s in %s is %v, and should be infinite", row.Measure, row.Node, row.Scenario, *row.Value)
		}
	}
	if row := tables.Treaties[0]; row.Recovery != nil || row.ExhaustProbability != nil {
		t.Errorf("the treaty's row is %+v", row)
	}
}

func TestIntervalsOfTreatiesCoverWhenDrawsAreTenTimesThePresample(t *testing.T) {
	const (
		seeds         = 100
		claims, size  = 3.0, 10.0
		attach, level = 15.0, 0.95
	)
	e := load(t, `
draws: 20000
presample: 2000
risks:
  - {name: large, group: line, marginal: {family: compound, frequency: {family: poisson, mean: 3}, severity: {family: exponential, mean: 10}}}
  - {name: fixed, group: line, marginal: {family: constant, value: 5}}
dependence: {copula: gaussian, rho: 0.5}
treaties: [{name: xl, covers: [line], per: occurrence, attach: 15}]
measures: {levels: [0.95]}
scenarios: [{name: at, given: {large: {at_level: 0.9}}}, {name: above, given: {large: {above_level: 0.9}}}]
`)
	// The net year is the compound of the claims cut off at the attachment, and the largest claim has a Gumbel law.
	net := load(t, "risks: [{name: a, marginal: {family: compound, frequency: {family: poisson, mean: 3}, severity: {family: exponential, mean: 10, limit: 15}}}]").job.Risks[0].Loss
	gross, reaching := e.job.Risks[0].Loss, claims*math.Exp(-attach/size)
	largest := size * math.Log(claims/-math.Log(level))
	beyondLargest := numeric.Integral(func(x float64) float64 { return -math.Expm1(-claims * math.Exp(-x/size)) }, 1e-9, largest, 500)
	// Given their sum s, n claims are its spacings, each of which passes the attachment by (s/n)(1 − attach/s)^n on average.
	recoveryAt := func(sum float64) float64 {
		var recovery, density float64
		for n, term := 1.0, 1.0; n < 100; n, term = n+1, term*claims*sum/size/(n*(n+1)) {
			recovery, density = recovery+term*sum*math.Pow(1-attach/sum, n), density+term
		}
		return recovery / density
	}
	truth := map[string]float64{
		"base xl mean": reaching * size, "base xl sd": math.Sqrt(2*reaching) * size,
		"base large mean": net.Mean(), "base total sd": net.SD(), "base total var": 5 + net.VaR(level), "base total es": 5 + net.ES(level),
		"gross total var": 5 + gross.VaR(level), "gross total es": 5 + gross.ES(level),
		"gross total var_occurrence": largest, "gross large es_occurrence": largest + beyondLargest/(1-level),
		"at xl mean":    recoveryAt(gross.VaR(0.9)),
		"above xl mean": numeric.Integral(func(u float64) float64 { return recoveryAt(gross.VaR(u)) }, 1e-4, 0.9, 0.99, 0.9999, 1-1e-7) / 0.1,
	}
	covered := map[string]int{}
	for seed := range uint64(seeds) {
		cases := casesOf(e)
		for i, c := range cases {
			seeded := *c.Job
			seeded.Seed, cases[i].Job = seed, &seeded
		}
		for _, row := range run(t, New(cases), Options{}).Tables.Measures {
			name := row.Scenario + " " + row.Node + " " + row.Measure
			if want, ok := truth[name]; ok && *row.Low <= want && want <= *row.High {
				covered[name]++
			}
		}
	}
	for name := range truth {
		t.Logf("%s: covered %d times", name, covered[name])
		if float64(covered[name]) < seeds*(0.95-3.5*math.Sqrt(0.95*0.05/seeds)) {
			t.Errorf("the interval of %s covers the truth %d times in %d", name, covered[name], seeds)
		}
	}
}

func TestTreatiesRenewEachPeriodAndCoverSegments(t *testing.T) {
	tables := run(t, load(t, `
draws: 40000
periods: 3
risks:
  - {name: a, tags: {peril: wind}, marginal: {family: year_table, years: 2, csv: "year,loss\n1,30\n1,25\n"}}
  - {name: b, marginal: {family: compound, frequency: {family: poisson, mean: 0.2}, severity: {family: constant, value: 7}}}
dependence: {copula: independent}
treaties: [{name: xl, covers: [peril=wind], per: occurrence, attach: 10, limit: 20, reinstatements: []}]
measures: {levels: [0.9]}
`), Options{}).Tables
	// In half the periods the treaty pays its one limit of 20, spread over layers of 20 and 15.
	row, spread := tables.Treaties[0], 4*math.Sqrt(0.25/120000)
	near.Check(t, "the recovery in three periods", *row.Recovery, 30, 60*spread)
	near.Check(t, "the chance of exhaustion in one", *row.ExhaustProbability, 0.5, spread)
	near.Check(t, "the largest net event", *measured(t, tables, results.Base, "peril=wind", results.VaROccurrence).Value, 30-20*20.0/35, 1e-9)
	near.Check(t, "the largest gross event", *measured(t, tables, results.Gross, "total", results.VaROccurrence).Value, 30, 0)
	// Each period has claims of its own, so the variances add up.
	sd := measured(t, tables, results.Base, "b", results.SD)
	near.Check(t, "the sd of the claims", *sd.Value, 7*math.Sqrt(0.6), 0.13)
}

func TestTheLargestClaimNeverPassesTheExactSum(t *testing.T) {
	// So rare a claim is nearly always alone in its year, and noise would put half of these figures above the sum's.
	tables := run(t, load(t, `
draws: 20000
risks: [{name: a, marginal: {family: compound, frequency: {family: poisson, mean: 0.05}, severity: {family: pareto, alpha: 2.5, min: 1}}}]
measures: {occurrence: true, levels: [0.96, 0.97, 0.98, 0.99, 0.995, 0.999]}
`), Options{}).Tables
	ofSum := map[string]float64{}
	for _, row := range tables.Measures {
		if row.Node != "a" || row.Level == nil {
			continue
		}
		if measure, isLargest := strings.CutSuffix(row.Measure, "_occurrence"); !isLargest {
			ofSum[measure] = *row.Value
		} else if !(*row.Value <= ofSum[measure]) {
			t.Errorf("the %s at %v is %v, and that of the sum %v", row.Measure, *row.Level, *row.Value, ofSum[measure])
		}
	}
	for i, point := range tables.OccurrenceCurve {
		if sum := tables.Curve[i]; point.Node == "a" && !(point.Loss <= sum.Loss) {
			t.Errorf("%+v is above %+v", point, sum)
		}
	}
}
