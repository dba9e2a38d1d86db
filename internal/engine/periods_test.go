package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/results"
)

const threeRatings = `
ratings:
  transitions: {A: {A: 0.85, B: 0.15}, B: {A: 0.1, B: 0.7, C: 0.15, D: 0.05}, C: {A: 0.02, B: 0.18, C: 0.6, D: 0.2}}
  spreads: {A: 1%, B: 3%, C: 12%}
`

// everyKind has each kind of loan, a compound under a treaty, tags, a ceded layer, ruin and a path for a driver.
const everyKind = threeRatings + `
draws: 20001
risks:
  - {name: plain, obligor: x, tags: {land: north}, marginal: {family: default, pd: 0.05, exposure: 30, lgd: 0.5}, loadings: {economy: 0.5}}
  - {name: downturn, obligor: x, tags: {land: south}, marginal: {family: default, pd: 0.05, exposure: 20, lgd: 0.4, lgd_sd: 0.2, lgd_loading: 0.5}, loadings: {economy: 0.5}}
  - {name: rated, group: book, marginal: {family: default, rating: B, exposure: 10, lgd: 0.5}, loadings: {economy: 0.4}}
  - {name: bond, group: book, tags: {land: north}, marginal: {family: migration, rating: B, exposure: 50, lgd: 0.4, lgd_sd: 0.3, duration: 3}, loadings: {economy: 0.6}}
  - {name: paying, group: book, marginal: {family: default, pd: 0.1, exposure: 10, lgd: 1, shift: -1}}
  - {name: claims, tags: {land: south}, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: lognormal, mu: 1, sigma: 1}}}
  - {name: market, marginal: {family: normal, mean: -3, sd: 4}, loadings: {economy: -0.7}}
dependence: {copula: t, df: 6, drivers: [economy], persistence: 0.6}
treaties: [{name: xl, covers: [claims], per: occurrence, attach: 5, limit: 10, reinstatements: [1], premium: 2}]
layers: [{name: guarantee, of: bond, attach: 10, ceded: true}, {name: north_first, of: land=north, limit: 5}]
measures:
  levels: [0.9, 0.99]
  exceedance:
    - {name: ruin, nodes: [total], above: 40, at: any}
    - {name: both, nodes: [bond, market], level: 0.9, at: any}
`

const slump = "scenarios: [{name: slump, given: {economy: [{period: 2, at_level: 0.02}, {period: 3, below_level: 0.6}]}}]\n"

func TestOnePeriodChangesNothing(t *testing.T) {
	for _, yaml := range []string{everything, everyKind} {
		without, with := load(t, yaml), load(t, "periods: 1"+yaml)
		if !slices.Equal(without.job.Resolved(), with.job.Resolved()) || digest(t, run(t, without, Options{})) != digest(t, run(t, with, Options{})) {
			t.Errorf("periods: 1 changes the job or its figures:\n%s", yaml)
		}
	}
}

func TestTheFirstOfSeveralPeriodsHasTheDrawsOfOne(t *testing.T) {
	one, several := allDraws(load(t, everyKind), 0), load(t, "periods: 3"+everyKind)
	s := several.models[0].newSimulator(nil)
	const first = 1024
	s.stack.Load(first)
	s.walker.Walk(func(node int, values []float64) {
		if name := several.tree.Nodes[node].Name; !slices.Equal(values, one[name][first:first+len(values)]) {
			t.Errorf("the draws of %s differ", name)
		}
	})
	alone, found := run(t, load(t, everyKind), Options{}), 0
	for _, row := range run(t, several, Options{}).Tables.Path {
		if row.Scenario == results.Base && row.Period == 1 && row.Measure == results.VaR && *row.Level == 0.9 {
			found++
			near.Check(t, "the first VaR of "+row.Node, *row.Value, *find(t, alone, results.Base, row.Node, results.VaR).Value, 0)
		}
	}
	if found != 4 {
		t.Errorf("the path has %d nodes, want the total, a group and two segments", found)
	}
}

func TestPeriodsGiveTheSameBitsOnAnyShardsAndAfterAResume(t *testing.T) {
	e := load(t, "periods: 3"+strings.Replace(everyKind, "20001", "40001", 1)+slump)
	var checkpoints []*State
	want := digest(t, run(t, e, Options{Workers: 1, Checkpoint: func(s *State) error {
		checkpoints = append(checkpoints, stored(t, s))
		return nil
	}}))
	if digest(t, finish(t, e, advance(t, e, checkpoints[1], Options{Workers: 3}), Options{})) != want {
		t.Error("a resumed run differs")
	}
	merged := stored(t, advance(t, e, e.NewState(0, 3), Options{Workers: 2}))
	for shard := 1; shard < 3; shard++ {
		if err := merged.Merge(stored(t, advance(t, e, e.NewState(shard, 3), Options{Workers: 2}))); err != nil {
			t.Fatal(err)
		}
	}
	if digest(t, finish(t, e, merged, Options{Workers: 2})) != want {
		t.Error("three shards differ from one")
	}
}

func TestChosenDrawsHaveTheBitsOfWholeBlocksOverSeveralPeriods(t *testing.T) {
	e := load(t, "periods: 3"+everyKind+slump)
	chosen := []uint64{7, 19_000, 3, 512, 4097}
	for scenario, m := range e.models {
		all := allDraws(e, scenario)
		m.newSimulator(nil).replay(chosen, func(node int, values []float64) {
			for i := 0; node < len(e.tree.Nodes) && i < len(chosen); i++ {
				if name := e.tree.Nodes[node].Name; values[i] != all[name][chosen[i]] {
					t.Errorf("%s in draw %d of %s is %v again, and was %v", name, chosen[i], m.Name, values[i], all[name][chosen[i]])
				}
			}
		})
	}
}

// checkAverage compares the mean of a function of the draws with its expectation, to five standard errors.
func checkAverage(t *testing.T, what string, values []float64, of func(x float64) float64, want float64) {
	t.Helper()
	var sum, squares float64
	for _, x := range values {
		sum, squares = sum+of(x)-want, squares+(of(x)-want)*(of(x)-want)
	}
	n := float64(len(values))
	near.Check(t, what, want+sum/n, want, 5*math.Sqrt(squares)/n+1e-12)
}

func itself(x float64) float64 { return x }

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func TestALoanDefaultsOnceAndEarnsNothingAfterwards(t *testing.T) {
	draws := allDraws(load(t, "periods: 3"+everyKind), 0)
	if most := slices.Max(draws["plain"]); most != 15 {
		t.Errorf("the loan loses up to %v, want 15", most)
	}
	// It earns 1 in each period that it starts alive, and loses 10 at default.
	for value, chance := range map[float64]float64{9: 0.1, 8: 0.09, 7: 0.081, -3: 0.729} {
		checkAverage(t, fmt.Sprint("the chance of ", value), draws["paying"], func(x float64) float64 { return oneIf(x == value) }, chance)
	}
}

func TestTreatiesRenewInEachPeriod(t *testing.T) {
	const yaml = `
draws: 100_000
risks:
  - {name: claims, marginal: {family: compound, frequency: {family: poisson, mean: 0.5}, severity: {family: constant, value: 10}}}
  - {name: loan, marginal: {family: default, pd: 0.2, exposure: 8, lgd: 1}}
dependence: {copula: independent}
treaties:
  - {name: xl, covers: [claims], per: occurrence, attach: 4, limit: 6, reinstatements: []}
  - {name: guarantee, covers: [loan], share: 25%}
measures: {levels: [0.9]}
periods: 4`
	e := load(t, yaml)
	out, draws, anyClaim, defaults := run(t, e, Options{}), allDraws(e, 0), -math.Expm1(-0.5), 1-math.Pow(0.8, 4)
	checkAverage(t, "the recovery", draws["xl"], itself, 4*6*anyClaim)
	checkAverage(t, "the guarantee", draws["guarantee"], itself, 2*defaults)
	checkAverage(t, "the net loan", draws["loan"], itself, 6*defaults)
	near.Check(t, "the chance of attaching in a year", out.Tables.Treaties[0].AttachProbability, anyClaim, 5*0.5/math.Sqrt(4e5))
	near.Check(t, "the largest claim of four years", *find(t, out, results.Gross, "claims", results.VaROccurrence).Value, 10, 0)
	near.Check(t, "the gross mean", *find(t, out, results.Gross, "total", results.Mean).Value, 20+8*defaults, 1e-9)
}

func TestAGroupOnAPersistentDriverIsPickedAfreshInEachPeriod(t *testing.T) {
	const yaml = `
draws: 100_000
periods: 2
risks:
  - {name: a, group: g, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, group: g, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: loan, group: h, marginal: {family: default, pd: 0.3, exposure: 1, lgd: 0.4, lgd_sd: 0.2}}
  - {name: other, group: h, marginal: {family: default, pd: 0.3, exposure: 1, lgd: 1}}
dependence:
  copula: gaussian
  drivers: [{name: cycle, persistence: 0.5}]
  groups: {g: {copula: independent, loadings: {cycle: 0.8}}, h: {copula: gumbel, tau: 0.5}}`
	draws := allDraws(load(t, yaml), 0)
	// The group's total has variance 2 in each period, and the correlation 0.8² × 0.5 between them.
	square := func(x float64) float64 { return x * x }
	checkAverage(t, "the group's variance", draws["g"][:30_000], square, 4*(1+0.32))
	checkAverage(t, "the loan", draws["loan"][:30_000], itself, 0.4*0.51)
}

func TestRuinOnTheWayIsLikelierThanAtTheEnd(t *testing.T) {
	// By Sparre Andersen's theorem, a symmetric random walk stays below 0 for n steps with the chance C(2n, n)/4ⁿ.
	const yaml = `
draws: 100_000
periods: 4
periods_per_year: 2
risks: [{name: a, marginal: {family: student_t, df: 5, scale: 1}}, {name: b, marginal: {family: normal, mean: 0, sd: 1}}]
dependence: {copula: independent}
measures:
  return_periods: [20]
  levels: [0.5]
  exceedance:
    - {name: ruin, nodes: [total], above: 0, at: any}
    - {name: end, nodes: [total], above: 0}
    - {name: either_gains, nodes: [a, b], below: 0, at_least: 1, at: any}
    - {name: beyond_median, nodes: [b], level: 0.5, at: any}`
	out, stays := run(t, load(t, yaml), Options{}), 70.0/256
	for i, want := range []float64{1 - stays, 0.5, 1 - stays*stays, 1 - stays} {
		row := out.Tables.Exceedance[i]
		near.Check(t, row.Name, row.Probability, want, 5*0.5/math.Sqrt(1e5))
		near.Check(t, "its return period", *row.ReturnPeriod, 2/row.Probability, 1e-12)
	}
	for _, row := range out.Tables.Measures {
		if row.Node == "b" && row.Measure == results.VaR && *row.Level != 0.5 {
			near.Check(t, "the level of twenty years", *row.Level, 0.9, 1e-15)
			near.Check(t, "its VaR", *row.Value, 2*special.NormalQuantile(0.9), 0.06)
		}
	}
	if mean, sd := find(t, out, results.Base, "b", results.Mean), find(t, out, results.Base, "b", results.SD); mean.Method != results.Exact || sd.Method != results.Simulated {
		t.Errorf("the mean of a sum over periods is %s, and its sd %s", mean.Method, sd.Method)
	}
}
