package books

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/num/special"
)

// atom is a value of a loan book's total: its probability, and E[loan; total = value] for each loan.
type atom struct {
	probability float64
	ofLoans     []float64
}

// enumerate goes through every set of defaults of a one-factor book, with the trapezoid rule over the factor.
func enumerate(exposures, pds []float64, loading float64) map[float64]*atom {
	const step = 0.05
	chances := make([]float64, 1<<len(pds))
	for factor := -8.0; factor < 8; factor += step {
		given := []float64{step * special.NormalDensity(factor)}
		for _, pd := range pds {
			p := special.NormalCDF((special.NormalQuantile(pd) - loading*factor) / math.Sqrt(1-loading*loading))
			for set := range given {
				given = append(given, given[set]*p)
				given[set] *= 1 - p
			}
		}
		for set, p := range given {
			chances[set] += p
		}
	}
	atoms := map[float64]*atom{}
	for set, p := range chances {
		var total float64
		for i, exposure := range exposures {
			total += exposure * float64(set>>i&1)
		}
		if total = math.Round(total*1e6) / 1e6; atoms[total] == nil {
			atoms[total] = &atom{ofLoans: make([]float64, len(pds))}
		}
		atoms[total].probability += p
		for i, exposure := range exposures {
			atoms[total].ofLoans[i] += p * exposure * float64(set>>i&1)
		}
	}
	return atoms
}

// Loans is a one-factor loan book, enumerated exactly. In its scenario the first loan is twice as likely to default.
func Loans(name string, exposures, pds []float64, loading, level float64) Book {
	var yaml strings.Builder
	fmt.Fprintf(&yaml, `
draws: 20000
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures: {levels: [%[1]v], exceedance: [{name: over, nodes: [total], level: %[1]v}]}
scenarios: [{name: worse, multiply: {loan0: {pd: 2}}}]
risks:
`, level)
	for i, exposure := range exposures {
		fmt.Fprintf(&yaml, "  - {name: loan%d, marginal: {family: default, exposure: %v, lgd: 1, pd: %v}, loadings: {economy: %v}}\n", i, exposure, pds[i], loading)
	}
	atoms, truth := enumerate(exposures, pds, loading), map[string]float64{}
	var mean, squares, above float64
	for total, a := range atoms {
		mean, squares = mean+a.probability*total, squares+a.probability*total*total
	}
	for _, total := range slices.Backward(slices.Sorted(maps.Keys(atoms))) {
		a := atoms[total]
		inTail := min(a.probability, 1-level-above) / (1 - level)
		truth["total es"] += inTail * total
		for i, ofLoan := range a.ofLoans {
			share := fmt.Sprintf("share of loan%d ", i)
			truth[share+"es"] += inTail * ofLoan / a.probability
			truth[share+"var"], truth[share+"capital"] = ofLoan/a.probability, ofLoan/a.probability-pds[i]*exposures[i]
		}
		if truth["total var"], truth["over in base"] = total, above; above+a.probability > 1-level {
			break
		}
		above += a.probability
	}
	truth["total sd"], truth["over in worse"] = math.Sqrt(squares-mean*mean), 0
	for total, a := range enumerate(exposures, slices.Concat([]float64{2 * pds[0]}, pds[1:]), loading) {
		if total > truth["total var"] {
			truth["over in worse"] += a.probability
		}
	}
	return Book{name, yaml.String(), truth}
}

// twoClasses has 60 small loans and 60 larger, safer ones: enough for tail sampling to
// share ES by the chances of default. Given the factor, each class has a binomial count.
func twoClasses() Book {
	const loans, loading, level, step = 60, 0.5, 0.99, 0.05
	exposures, pds := [2]int{1, 3}, [2]float64{0.02, 0.004}
	var yaml strings.Builder
	fmt.Fprintf(&yaml, "draws: 20000\ndependence: {copula: gaussian, drivers: [{name: economy}]}\nmeasures: {levels: [%v]}\nrisks:\n", level)
	for i := range 2 * loans {
		fmt.Fprintf(&yaml, "  - {name: loan%d, group: class%d, marginal: {family: default, exposure: %d, lgd: 1, pd: %v}, loadings: {economy: %v}}\n",
			i, i%2, exposures[i%2], pds[i%2], loading)
	}
	// By total: its probability, and E[loss of the first class; total].
	var chances, ofFirst [4*loans + 1]float64
	for factor := -8.0; factor < 8; factor += step {
		var counts [2][loans + 1]float64
		for class, pd := range pds {
			p := special.NormalCDF((special.NormalQuantile(pd) - loading*factor) / math.Sqrt(1-loading*loading))
			for k := range counts[class] {
				counts[class][k] = distuv.Binomial{N: loans, P: p}.Prob(float64(k))
			}
		}
		for i, first := range counts[0] {
			for j, second := range counts[1] {
				total, p := i*exposures[0]+j*exposures[1], step*special.NormalDensity(factor)*first*second
				chances[total], ofFirst[total] = chances[total]+p, ofFirst[total]+p*float64(i*exposures[0])
			}
		}
	}
	var at, es, firstOfVaR, firstOfES float64
	for total, left := len(chances)-1, 1-level; left > 0; total-- {
		if p := chances[total]; p > 0 {
			at, firstOfVaR = float64(total), ofFirst[total]/p
			es, firstOfES = es+min(p, left)*at/(1-level), firstOfES+min(p, left)*firstOfVaR/(1-level)
			left -= p
		}
	}
	return Book{"two classes of loans", yaml.String(), map[string]float64{
		"total var": at, "total es": es, "share of class0 var": firstOfVaR, "share of class0 es": firstOfES, "share of loan0 var": firstOfVaR / loans,
		"share of loan0 es": firstOfES / loans, "share of loan1 es": (es - firstOfES) / loans,
	}}
}
