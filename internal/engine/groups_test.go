package engine

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// normalTree has the group x, of variance 37, with the correlation 0.5 to a risk of variance 4.
const normalTree = `
draws: 40000
presample: 4000
risks:
  - {name: a, group: x, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, group: x, marginal: {family: normal, mean: 0, sd: 4}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 2}}
dependence: {copula: gaussian, rho: 0.5, groups: {x: {copula: gaussian, rho: 0.5}}}
layers: [{name: call, of: x, attach: 0}]
measures: {levels: [0.95], exceedance: [{name: both, nodes: [a, b], above: 0}]}
scenarios:
  - {name: above, given: {x: {above_level: 0.8}}}
  - {name: at, given: {x: {at_level: 0.8}}}
  - {name: inside, given: {a: {above_level: 0.5}}}
`

func TestIntervalsCoverWhenDrawsAreTenTimesThePresample(t *testing.T) {
	x, z, z80 := math.Sqrt(37), special.NormalQuantile(0.95), special.NormalQuantile(0.8)
	total, beyond := math.Sqrt(37+4+2*x), special.NormalDensity(z)/0.05
	truth := map[string]float64{
		"base x sd": x, "base x var": x * z, "base x es": x * beyond, "base call mean": x / math.Sqrt(2*math.Pi),
		"base total sd": total, "base total var": total * z, "base total es": total * beyond,
		"base share of a es": beyond * (15 + 15/x) / total, "base share of c es": beyond * (4 + x) / total,
		"base both":    1.0 / 3,
		"above x mean": x * special.NormalDensity(z80) / 0.2, "above x var": x * special.NormalQuantile(0.99),
		"at x mean": x * z80, "at a mean": 15 / x * z80, "at total mean": (x + 1) * z80,
		"inside b mean": 2 * math.Sqrt(2/math.Pi),
	}
	// The year alone decides these, so their intervals must be no wider than they need to be.
	tight := []string{"base x sd", "base x es", "base call mean", "base both"}
	checkPresampleCoverage(t, normalTree, truth, tight)
}

// rankedClaims has Poisson(2) claims of mean 1 under a layer, ranked by their gross sum inside a group that is ranked too.
const rankedClaims = `
draws: 30000
presample: 3000
risks:
  - {name: claims, group: x, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: gamma, shape: 1, scale: 1}}}
  - {name: a, group: x, marginal: {family: normal, mean: 0, sd: 0.5}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, rho: 0.5, groups: {x: {copula: gaussian, rho: 0.5}}}
treaties: [{name: layer, covers: [claims], per: occurrence, attach: 1}]
measures: {levels: [0.95], exceedance: [{name: both, nodes: [layer], above: 0}]}
`

func TestIntervalsOfRankedClaimsCoverWhenDrawsAreTenTimesThePresample(t *testing.T) {
	// Claims above 1 come at the rate 2/e, and pass it by an exponential of mean 1.
	// The largest claim is at most x with the chance exp(−2 e^−x).
	rate := 2 / math.E
	checkPresampleCoverage(t, rankedClaims, map[string]float64{
		"base layer mean": rate, "base layer sd": math.Sqrt(2 * rate), "base both": 1 - math.Exp(-rate),
		"base claims mean": 2 - rate, "base claims sd": math.Sqrt(4 - 4*rate),
		"gross claims var_occurrence": -math.Log(-math.Log(0.95) / 2),
	}, []string{"base layer mean", "base both"})
}

// checkPresampleCoverage runs a job with many seeds. Each figure's interval must hold its truth 95 times in
// 100 or more, and those of the tight ones must be no wider than their errors call for.
func checkPresampleCoverage(t *testing.T, job string, truth map[string]float64, tight []string) {
	const seeds = 150
	covered, squaredMiss, squaredHalf := map[string]int{}, map[string]float64{}, map[string]float64{}
	count := func(name string, value, low, high *float64) {
		if want, ok := truth[name]; ok {
			if *low <= want && want <= *high {
				covered[name]++
			}
			squaredMiss[name] += (*value - want) * (*value - want)
			squaredHalf[name] += (*high - *low) * (*high - *low) / 4
		}
	}
	j := load(t, job).job
	for j.Seed = range uint64(seeds) {
		cases, err := scenarios.Expand(j, nil)
		if err != nil {
			t.Fatal(err)
		}
		e := New(cases)
		if err := e.Prepare(t.Context(), Options{}); err != nil {
			t.Fatal(err)
		}
		tables := run(t, e, Options{}).Tables
		for _, row := range tables.Measures {
			if row.Method == results.Simulated {
				count(row.Scenario+" "+row.Node+" "+row.Measure, row.Value, row.Low, row.High)
			}
		}
		for _, row := range tables.Allocation {
			count(row.Scenario+" share of "+row.Node+" "+row.Measure, row.Value, row.Low, row.High)
		}
		both := &tables.Exceedance[0]
		count("base both", &both.Probability, &both.Low, &both.High)
	}
	for name := range truth {
		t.Logf("%s: covered %d times, %.2f times as wide as needed", name, covered[name], math.Sqrt(squaredHalf[name]/squaredMiss[name])/1.96)
		if float64(covered[name]) < seeds*(0.95-3.5*math.Sqrt(0.95*0.05/seeds)) {
			t.Errorf("the interval of %s covers the truth %d times in %d", name, covered[name], seeds)
		}
	}
	for _, name := range tight {
		if ratio := math.Sqrt(squaredHalf[name]/squaredMiss[name]) / 1.96; !(ratio < 1+4/math.Sqrt(2*seeds)) {
			t.Errorf("the interval of %s is %.2f times as wide as its errors call for", name, ratio)
		}
	}
}

const threeGroups = `
draws: 20001
presample: 5000
risks:
  - {name: a, group: x/y, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, group: x/y, marginal: {family: poisson, mean: 3}}
  - {name: c, group: x, marginal: {family: gamma, shape: 2, scale: 1}}
  - {name: d, group: z, marginal: {family: default, pd: 0.1, exposure: 9, lgd: 1}, loadings: {economy: 0.5}}
  - {name: e, group: z, marginal: {family: default, pd: 0.1, exposure: 5, lgd: 1}, loadings: {economy: 0.5}}
dependence:
  copula: clayton
  theta: 1
  survival: true
  groups:
    x: {copula: frank, theta: 2}
    x/y: {copula: gumbel, theta: 2}
    z: {copula: t, df: 4, drivers: [economy]}
measures: {levels: [0.9]}
scenarios:
  - {name: inner, scale: {a: 2}}
  - {name: outer, dependence: {theta: 3}}
  - {name: slump, given: {economy: {below_level: 0.2}}}
`

func TestScenariosShareTheYearsOfGroupsThatTheyLeaveAlone(t *testing.T) {
	e := load(t, threeGroups)
	for scenario, want := range map[int]string{1: "z", 2: "z x/y x", 3: "z x/y x"} {
		var shared []string
		for k, g := range e.models[scenario].rankedGroups() {
			if g.groupYears == e.models[0].rankedGroups()[k].groupYears {
				shared = append(shared, g.Name)
			}
		}
		if got := strings.Join(shared, " "); got != want {
			t.Errorf("%s shares the years of %q, want %q", e.models[scenario].Name, got, want)
		}
	}
}

func TestGroupsGiveTheSameBitsOnAnyShards(t *testing.T) {
	whole := run(t, load(t, threeGroups), Options{Workers: 1})
	e := load(t, threeGroups)
	merged := advance(t, e, e.NewState(0, 3), Options{Workers: 2})
	for shard := 1; shard < 3; shard++ {
		own := load(t, threeGroups) // with tables of its own
		if err := merged.Merge(advance(t, own, own.NewState(shard, 3), Options{Workers: 3})); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(finish(t, e, merged, Options{Workers: 2}).Tables, whole.Tables) {
		t.Error("three shards give other tables than one run")
	}
}
