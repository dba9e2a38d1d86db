package engine

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/results"
)

// loanKinds has a loan of each kind whose law is worked out, on two correlated drivers.
const loanKinds = threeRatings + `
draws: 150_000
risks:
  - {name: plain, marginal: {family: default, pd: 0.05, exposure: 30, lgd: 0.5}, loadings: &both {a: 0.7, b: 0.3}, r_squared: 0.5}
  - {name: beta, marginal: {family: default, pd: 0.1, exposure: 30, lgd: 0.5, lgd_sd: 0.35}, loadings: *both, r_squared: 0.3}
  - {name: secured, marginal: {family: default, hazard: 0.1, horizon: 1, exposure: 30, lgd: 0.5, lgd_sd: 0.2, deductible: 10, limit: 8}, loadings: *both, r_squared: 0.3}
  - {name: downturn, marginal: {family: default, pd: 0.05, exposure: 20, lgd: 0.4, lgd_sd: 0.2, lgd_loading: 0.7}, loadings: *both, r_squared: 0.4}
  - {name: best, marginal: {family: default, rating: A, exposure: 10, lgd: 0.5}, loadings: *both, r_squared: 0.6}
  - {name: hedge, marginal: {family: migration, rating: C, values: {A: 105, B: 102, C: 90, D: 40}}, weight: -2, loadings: {a: 0.6}}
  - {name: bond, marginal: {family: migration, rating: B, exposure: 50, lgd: 0.3, lgd_sd: 0.2, duration: 3}, loadings: {b: 0.6}}
  - {name: all, marginal: {family: migration, rating: B, exposure: 50, lgd: 0.3, lgd_sd: 0.2, lgd_loading: -0.5, duration: 3}, weight: 3, loadings: {b: 0.6}}
dependence: {copula: gaussian, drivers: [a, b], driver_rho: 0.4, persistence: 0}
`

func TestALoansExactLawIsThatOfItsDraws(t *testing.T) {
	for _, variant := range [][2]string{{"1", "0"}, {"3", "0"}, {"4", "0.8"}, {"2", "-0.5"}} {
		e := load(t, "periods: "+variant[0]+strings.Replace(loanKinds, "persistence: 0", "persistence: "+variant[1], 1))
		draws := allDraws(e, 0)
		for risk, law := range e.models[0].laws() {
			name := fmt.Sprintf("%s over %s periods with persistence %s: ", e.job.Risks[risk].Name, variant[0], variant[1])
			if law.Exact == nil {
				t.Fatal(name + "no exact law")
			}
			values, mean, sd := draws[e.job.Risks[risk].Name], law.Exact.Mean(), law.Exact.SD()
			checkAverage(t, name+"mean", values, itself, mean)
			checkAverage(t, name+"variance", values, func(x float64) float64 { return (x - mean) * (x - mean) }, sd*sd)
			for _, level := range []float64{0.3, 0.9, 0.97, 0.995} {
				at := law.Exact.VaR(level)
				above, below := law.Exact.Above(at), law.Exact.Below(at)
				if !(above <= 1-level+1e-9 && below <= level+1e-9) {
					t.Errorf("%sthe chances above and below VaR %v are %v and %v", name, level, above, below)
				}
				checkAverage(t, name+"the chance above VaR", values, func(x float64) float64 { return oneIf(x > at+1e-9) }, above)
				checkAverage(t, name+"ES", values, func(x float64) float64 { return at + max(x-at, 0)/(1-level) }, law.Exact.ES(level))
			}
		}
	}
}

func TestAnLGDThatLoadsOnTheEconomyRaisesTheMean(t *testing.T) {
	const yaml = `
draws: 20_000
risks: [{name: loan, marginal: {family: default, pd: 2%, exposure: 100, lgd: 0.4, lgd_sd: 0.2, lgd_loading: 0.5}, asset_correlation: {economy: 0.12}}]
dependence: {copula: gaussian, drivers: [economy]}
scenarios:
  - {name: t, dependence: {copula: t, df: 4}}
  - {name: alone, dependence: {copula: independent}}`
	out := run(t, load(t, yaml), Options{})
	// The first is by two-dimensional quadrature in SciPy. Under a t copula nothing is claimed.
	for scenario, want := range map[string]results.Method{results.Base: results.Exact, "t": results.Simulated, "alone": results.Exact} {
		for _, measure := range []string{results.Mean, results.VaR} {
			if got := find(t, out, scenario, "loan", measure).Method; got != want {
				t.Errorf("the %s in %s is %s, want %s", measure, scenario, got, want)
			}
		}
	}
	checkFigure(t, "the mean", find(t, out, results.Base, "total", results.Mean).Value, 0.9690984, 1e-7)
	checkFigure(t, "the mean without drivers", find(t, out, "alone", "total", results.Mean).Value, 0.8, 1e-12)
}

func TestARandomLGDLeavesTheDefaultsAsTheyWere(t *testing.T) {
	const yaml = `
draws: 5000
risks:
  - {name: a, obligor: x, marginal: {family: default, pd: 0.1, exposure: 1, lgd: 0.4, lgd_sd: 0}, loadings: {economy: 0.5}}
  - {name: b, obligor: x, marginal: {family: default, pd: 0.1, exposure: 1, lgd: 0.4, lgd_sd: 0}, loadings: {economy: 0.5}}
dependence: {copula: gaussian, drivers: [economy]}`
	fixed, random := allDraws(load(t, yaml), 0), allDraws(load(t, strings.ReplaceAll(yaml, "lgd_sd: 0", "lgd_sd: 0.2")), 0)
	var products []float64
	for i, loss := range fixed["a"] {
		if (loss > 0) != (random["a"][i] > 0) || (loss > 0) != (random["b"][i] > 0) {
			t.Fatalf("in draw %d the fixed loss is %v, and the random ones %v and %v", i, loss, random["a"][i], random["b"][i])
		} else if loss > 0 {
			products = append(products, random["a"][i]*random["b"][i])
		}
	}
	checkAverage(t, "the product of two loans' own LGDs", products, itself, 0.16)
}

func TestAScenarioMayHaveItsOwnMatrixAndSpreads(t *testing.T) {
	out := run(t, load(t, threeRatings+`
draws: 2000
risks:
  - {name: loan, marginal: {family: default, rating: B, exposure: 100, lgd: 1}}
  - {name: bond, marginal: {family: migration, rating: A, exposure: 100, lgd: 1, duration: 2}}
dependence: {copula: independent}
scenarios:
  - {name: worse, ratings: {transitions: {A: {A: 1}, B: {B: 0.5, D: 0.5}, C: {D: 1}}}}
  - {name: wider, ratings: {spreads: {B: 6%}}}
  - {name: downgraded, risks_from: {csv: "name,rating\nloan,C"}}`), Options{})
	bond := func(spread float64) float64 { return -15 * math.Expm1(-2*(spread-0.01)) }
	for scenario, want := range map[string]float64{results.Base: 5 + bond(0.03), "worse": 50, "wider": 5 + bond(0.06), "downgraded": 20 + bond(0.03)} {
		checkFigure(t, scenario, find(t, out, scenario, "total", results.Mean).Value, want, 1e-9)
	}
	checkFigure(t, "the drawn defaults", find(t, out, "worse", "total", results.SD).Value, 50, 0.5)
}

func TestSegmentsSumTheirRisksAndShareOutTheTotal(t *testing.T) {
	yaml := "draws: 5000\ndependence: {copula: gaussian, rho: 0.3}\nlayers: [{name: cover, of: l1, attach: 0.5, ceded: true}]\n" +
		"risks:\n  - fill: {family: default, pd: 0.05, lgd: 1}\n    csv: |\n      name,exposure,group,tag.parity,tag.client\n"
	for i := range 1200 {
		yaml += fmt.Sprintf("      l%d,%d,g%d,%d,c%d\n", i, 1+i%7, i%3, i%2, i/2)
	}
	e := load(t, yaml)
	draws := allDraws(e, 0)
	for i, total := range draws["total"] {
		near.Check(t, "the two parities", draws["parity=0"][i]+draws["parity=1"][i], total, 1e-9)
	}
	out, sums := run(t, e, Options{}), map[string]float64{}
	for _, row := range out.Tables.Allocation {
		if tag, _, _ := strings.Cut(row.Node, "="); row.Kind == results.Segment {
			sums[fmt.Sprint(tag, row.Measure, row.Level)] += *row.Share
		}
	}
	if len(sums) != 2*3*2 {
		t.Errorf("the allocation has %d columns of tags, want 12", len(sums))
	}
	for column, sum := range sums {
		near.Check(t, "the shares of "+column, sum, 1, 1e-9)
	}
	for _, row := range out.Tables.Measures {
		if strings.HasPrefix(row.Node, "client=") {
			t.Fatalf("a tag of 600 values has the %s of %s", row.Measure, row.Node)
		}
	}
	if mean := find(t, out, results.Base, "parity=0", results.Mean); mean.Method != results.Exact || len(out.Tables.Nodes) != len(e.tree.Nodes)+600 {
		t.Errorf("a segment's mean is %s, among %d nodes", mean.Method, len(out.Tables.Nodes))
	}
}
