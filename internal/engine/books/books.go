// Package books has small jobs whose figures are known from closed forms, integrals or
// enumeration. Only tests use it, to count how often intervals hold the truth.
package books

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/marginals"
)

// Book is a job of one level with some of its true figures. Those go by "NODE MEASURE" for a
// node's own figure in base, "share of NODE MEASURE", and "EVENT in SCENARIO".
type Book struct {
	Name, Job string
	Truth     map[string]float64
}

// Numbers are the parameters of a marginal.
type Numbers = map[string]float64

// law returns a marginal as a job file has it, and its exact law.
func law(family string, numbers Numbers, lists map[string][]float64) (string, *marginals.Loss) {
	yaml := "{family: " + family
	for _, name := range slices.Sorted(maps.Keys(numbers)) {
		yaml += fmt.Sprintf(", %s: %v", name, numbers[name])
	}
	for _, name := range slices.Sorted(maps.Keys(lists)) {
		yaml += fmt.Sprintf(", %s: %s", name, strings.ReplaceAll(fmt.Sprint(lists[name]), " ", ", "))
	}
	m, err := marginals.New(marginals.Spec{Family: family, Numbers: numbers, Lists: lists})
	if err != nil {
		panic(err)
	}
	loss, err := marginals.NewLoss(m, 1)
	if err != nil {
		panic(err)
	}
	return yaml + "}", loss
}

// Light returns books with light tails.
func Light() []Book {
	return []Book{
		TwoNormals(), besideAConstant(),
		stopLoss("VaR inside a stop-loss", 9, 3), stopLoss("VaR just below a stop-loss", 11.7, 3), stopLoss("VaR just above a stop-loss", 9, 2.6),
		PlusANormal("a gamma", 2, "gamma", Numbers{"shape": 0.5, "scale": 4}, nil),
	}
}

// Heavy returns books whose moments are finite, but lie largely beyond the reach of the draws.
func Heavy() []Book {
	return []Book{
		PlusANormal("a Pareto with a far limit", 10, "pareto", Numbers{"alpha": 1.2, "min": 1, "limit": 1e9}, nil),
		PlusANormal("a lognormal with sigma 3", 100, "lognormal", Numbers{"mu": 0, "sigma": 3}, nil),
		PlusANormal("a lognormal with sigma 2", 10, "lognormal", Numbers{"mu": 0, "sigma": 2}, nil),
		PlusANormal("a small lognormal", 100, "lognormal", Numbers{"mu": 0, "sigma": 1.5}, nil),
		PlusANormal("a Pareto with four moments", 0.3, "pareto", Numbers{"alpha": 4.2, "min": 1}, nil),
		together(8, "lognormal", Numbers{"mu": 0, "sigma": 2.5}),
	}
}

// Discrete returns books with atoms and rare jumps.
func Discrete() []Book {
	uneven := []float64{13.1, 27.4, 31.9, 44.2, 58.7, 61.3, 79.6, 83.05, 97.8, 140.45}
	round := []float64{10, 20, 30, 40, 50, 60, 70, 80, 90, 100}
	pds := []float64{0.05, 0.01, 0.03, 0.002, 0.02, 0.04, 0.005, 0.015, 0.0004, 0.008}
	return []Book{
		Loans("two loans", []float64{100, 60}, []float64{0.0104, 0.05}, 0, 0.99),
		Loans("ten loans", uneven, pds, 0.4, 0.99),
		Loans("ten loans that default together", uneven, pds, 0.75, 0.995),
		Loans("fourteen loans that seldom tie", slices.Concat(uneven, []float64{1.07, 2.19, 5.53, 7.71}),
			slices.Concat(pds, []float64{0.03, 0.06, 0.02, 0.01}), 0.8, 0.995),
		Loans("ten loans whose VaR is a rare atom", []float64{3.07, 12.31, 16.75, 289.37, 126.61, 4.37, 32.65, 148.61, 41.79, 2.59},
			[]float64{0.00113, 0.00606, 0.09039, 0.01743, 0.0018, 0.02453, 0.0635, 0.01312, 0.05385, 0.00442}, 0.49, 0.999),
		Loans("ten round loans", round, pds, 0.5, 0.99),
		twoClasses(),
		PlusANormal("a rare loan", 100, "default", Numbers{"exposure": 10, "lgd": 1, "pd": 0.00002}, nil),
		PlusANormal("a loan seen a few times", 100, "default", Numbers{"exposure": 500, "lgd": 1, "pd": 0.0002}, nil),
		PlusANormal("blurred atoms", 0.5, "discrete", nil,
			map[string][]float64{"values": {0, 60, 100, 160}, "probabilities": {0.9, 0.0897, 0.0008, 0.0095}}),
	}
}

// normalTail returns the VaR and ES of a standard normal.
func normalTail(level float64) (at, shortfall float64) {
	at = special.NormalQuantile(level)
	return at, special.NormalDensity(at) / (1 - level)
}

// TwoNormals has sds 3 and 4 and correlation 0.5, so a total of variance 37, of
// which the first risk's share is (9 + 6)/37 in every figure.
func TwoNormals() Book {
	sd := math.Sqrt(37)
	z, shortfall := normalTail(0.975)
	return Book{"two normals", `
draws: 20000
risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 4}}
dependence: {copula: gaussian, rho: 0.5}
layers: [{name: call, of: total, attach: 0}]
measures: {levels: [0.975], exceedance: [{name: both, nodes: [a, b], above: 0}]}
`, map[string]float64{
		"total sd": sd, "total var": sd * z, "total es": sd * shortfall, "total capital": sd * z, "total diversification": (7 - sd) * z,
		"call mean":      sd / math.Sqrt(2*math.Pi),
		"share of a var": sd * z * 15 / 37, "share of a es": sd * shortfall * 15 / 37, "share of a capital": sd * z * 15 / 37,
		"both in base": 1.0 / 3, // ¼ + asin(ρ)/2π
	}}
}

// besideAConstant leaves all of VaR's error to one risk, and has events on simulated thresholds.
func besideAConstant() Book {
	z, shortfall := normalTail(0.99)
	return Book{"beside a constant", `
draws: 20000
risks:
  - {name: equity, marginal: {family: normal, mean: 0, sd: 60}}
  - {name: reserves, marginal: {family: constant, value: 1000}}
dependence: {copula: independent}
measures:
  levels: [0.99]
  exceedance: [{name: over, nodes: [total], level: 0.99}, {name: under, nodes: [total], level: 0.99, tail: lower}]
scenarios: [{name: inflation, inflate: {reserves: 1.1}}]
`, map[string]float64{
		"share of equity capital": 60 * z, "share of equity es": 60 * shortfall, "share of reserves capital": 0, "share of reserves var": 1000,
		"over in base": 0.01, "over in inflation": special.NormalCDF(100.0/60 - z), "under in inflation": special.NormalCDF(-100.0/60 - z),
	}}
}

// stopLoss cedes a layer of the sum G of two normals, which gives the total an atom at the
// attachment. G has sd 5 and a VaR of 11.63, and the first risk's mean given G is 9G/25.
func stopLoss(name string, attach, limit float64) Book {
	z, _ := normalTail(0.99)
	gross, payout := 5*z, max(5*z-attach-limit, 0)
	net := min(gross, attach) + payout
	if net == attach { // The share is the mean over the whole atom.
		from, to := attach/5, (attach+limit)/5
		gross = 5 * (special.NormalDensity(from) - special.NormalDensity(to)) / (special.NormalCDF(to) - special.NormalCDF(from))
	}
	return Book{name, fmt.Sprintf(`
draws: 20000
risks:
  - {name: a, group: gross, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, group: gross, marginal: {family: normal, mean: 0, sd: 4}}
dependence: {copula: independent}
layers: [{name: cover, of: gross, attach: %v, limit: %v, ceded: true}]
measures: {levels: [0.99]}
`, attach, limit), map[string]float64{
		"total var": net, "share of a var": gross * 9 / 25, "share of gross var": gross, "share of cover var": net - gross,
	}}
}

// PlusANormal adds to any risk x an independent normal y. Its truth is an integral over x's exact law.
func PlusANormal(name string, sd float64, family string, numbers Numbers, lists map[string][]float64) Book {
	const level = 0.99
	marginal, x := law(family, numbers, lists)
	yaml := fmt.Sprintf(`
draws: 20000
risks:
  - {name: x, marginal: %s}
  - {name: y, marginal: {family: normal, mean: 0, sd: %v}}
dependence: {copula: independent}
measures: {levels: [%v]}
`, marginal, sd, level)
	// beyond returns P(total > v), E[x; total > v] and E[y; total > v].
	beyond := func(v float64) (probability, ofX, ofY float64) {
		over := func(f func(x float64) float64) float64 { return integralOver(x, v, sd, f) }
		probability = over(func(x float64) float64 { return special.NormalCDF((x - v) / sd) })
		ofX = over(func(x float64) float64 { return x * special.NormalCDF((x-v)/sd) })
		return probability, ofX, over(func(x float64) float64 { return sd * special.NormalDensity((x-v)/sd) })
	}
	at := numeric.Root(func(v float64) float64 { p, _, _ := beyond(v); return 1 - level - p }, 0, x.VaR(0.999)+5*sd)
	_, ofX, ofY := beyond(at)
	density := func(x float64) float64 { return special.NormalDensity((x - at) / sd) }
	shareOfX := integralOver(x, at, sd, func(x float64) float64 { return x * density(x) }) / integralOver(x, at, sd, density)
	return Book{name, yaml, map[string]float64{
		"total sd": math.Hypot(x.SD(), sd), "total var": at, "total es": (ofX + ofY) / (1 - level), "total capital": at - x.Mean(),
		"share of x var": shareOfX, "share of x capital": shareOfX - x.Mean(), "share of y var": at - shareOfX,
		"share of x es": ofX / (1 - level), "share of y es": ofY / (1 - level),
	}}
}

// integralOver returns E[f(x)] for a function that changes within a few widths of v, and is a line outside them.
func integralOver(x *marginals.Loss, v, width float64, f func(float64) float64) (sum float64) {
	const cells = 2000
	edge := func(i int) float64 {
		if i < 0 || i > cells {
			return math.Inf(i)
		}
		return v + width*(16*float64(i)/cells-8)
	}
	above := 1.0
	for i := -1; i <= cells; i++ {
		next := 0.0
		if i < cells {
			next = x.Above(edge(i + 1))
		}
		probability, mean := above-next, (edge(i)+edge(i+1))/2
		// The middle of a cell will do for its mean, unless it is open or holds much.
		if math.IsInf(mean, 0) || probability > 0.01 {
			_, mean, _ = x.Between(edge(i), edge(i+1))
		}
		sum, above = sum+probability*f(mean), next
	}
	return sum
}

// together has several equal risks that always move as one.
func together(count int, family string, numbers Numbers) Book {
	marginal, x := law(family, numbers, nil)
	yaml := "draws: 20000\ndependence: {copula: comonotonic}\nmeasures: {levels: [0.99]}\nlayers: [{name: top, of: total, attach: 1000}]\nrisks:\n"
	for i := range count {
		yaml += fmt.Sprintf("  - {name: r%d, marginal: %s}\n", i, marginal)
	}
	n := float64(count)
	probability, mean, _ := x.Between(1000/n, math.Inf(1))
	return Book{"heavy risks that move as one", yaml, map[string]float64{
		"total sd": n * x.SD(), "total es": n * x.ES(0.99), "share of r0 var": x.VaR(0.99), "share of r0 es": x.ES(0.99),
		"top mean": probability * (n*mean - 1000),
	}}
}
