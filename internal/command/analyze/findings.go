package analyze

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/text"
)

// finding is something about a pair that its correlation would not lead one to expect.
type finding struct {
	text   string
	weight float64 // the excess, as a tail dependence or in nats
}

// corner counts the rows in which two columns are both in a tail.
type corner struct {
	phrase             string
	observed, gaussian float64
	most               float64 // were the tails to coincide
}

// cornersOf sets each count beside that of the Gaussian copula with the same Kendall's tau. Unlike
// Pearson's correlation, tau does not depend on the marginals and is not inflated by the extremes in question.
func cornersOf(a, b *rank.Ranks, level, tau float64) (upper, lower, opposing corner) {
	rho, n := correlation.FromTau(tau), float64(a.Len())
	count := func(phrase string, x, y rank.Tail, rho float64) corner {
		return corner{phrase, float64(x.Shared(y)), n * gaussianCDF(x.Share, y.Share, rho), float64(min(x.Count, y.Count))}
	}
	highA, highB, lowA, lowB := a.Upper(level), b.Upper(level), a.Lower(level), b.Lower(level)
	one, other := count("", highA, lowB, -rho), count("", lowA, highB, -rho)
	return count("are high together", highA, highB, rho), count("are low together", lowA, lowB, rho),
		corner{"are at opposite extremes", one.observed + other.observed, one.gaussian + other.gaussian, one.most + other.most}
}

func gaussianCDF(u, v, rho float64) float64 {
	pair, err := copula.NewExchangeable(2, rho)
	if err != nil {
		return math.NaN()
	}
	return copula.NewGaussian(pair).Pair(0, 1).CDF(u, v)
}

// finding reports a count that is at least a fifth above the Gaussian one, adds 0.02 to the tail dependence,
// and is beyond chance: three standard deviations of a binomial count, on the square-root scale that suits small ones.
func (c corner) finding(pair Pair) []finding {
	deviations := 2 * (math.Sqrt(c.observed) - math.Sqrt(c.gaussian)) / math.Sqrt(1-c.gaussian/c.most)
	excess := (c.observed - c.gaussian) / c.most
	if !(c.observed >= max(5, 1.2*c.gaussian) && excess >= 0.02 && deviations >= 3) {
		return nil
	}
	return []finding{{
		fmt.Sprintf("%q and %q %s in %s; a Gaussian copula with their rank correlation gives %s.",
			pair.A, pair.B, c.phrase, text.Counted(int(c.observed), "row"), text.Fixed(c.gaussian, 1)),
		excess,
	}}
}

// hidden reports mutual information far above the Gaussian copula's, -log(1 - rho^2)/2. The margin
// is more than tail dependence alone adds, plus several standard errors of the estimate.
func hidden(pair Pair) []finding {
	rho := correlation.FromTau(float64(pair.Kendall))
	implied, found := -math.Log1p(-rho*rho)/2, float64(pair.MutualInformation)
	if found < 1.5*implied+0.1+2/math.Sqrt(float64(pair.N)) {
		return nil
	}
	return []finding{{
		fmt.Sprintf("%q and %q depend on each other in a way that correlation misses: their mutual information is %s nats, "+
			"where their rank correlation implies %s.", pair.A, pair.B, text.Fixed(found, 3), text.Fixed(implied, 3)),
		found - implied,
	}}
}

// findingsOf lists the pairs' findings, the most striking first.
func findingsOf(pairs []Pair) []string {
	var all []finding
	for _, pair := range pairs {
		all = append(all, pair.findings...)
	}
	slices.SortStableFunc(all, func(a, b finding) int { return cmp.Compare(b.weight, a.weight) })
	texts := make([]string, len(all))
	for i, f := range all {
		texts[i] = f.text
	}
	return texts
}
