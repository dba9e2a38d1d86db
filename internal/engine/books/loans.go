package books

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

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
			for set := range len(given) {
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
