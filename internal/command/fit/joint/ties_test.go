package joint

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/num/special"
)

// roundedSample has two dependent columns whose values are rounded by a function.
func roundedSample(n int, round func(float64) float64) *Sample {
	random, columns := rand.New(rand.NewPCG(1, 1)), [2][]float64{}
	for range n {
		z := random.NormFloat64()
		columns[0], columns[1] = append(columns[0], round(z)), append(columns[1], round(0.5*z+random.NormFloat64()))
	}
	ranks := []*rank.Ranks{rank.Of(columns[0]), rank.Of(columns[1])}
	return NewSample(ranks, [][]float64{ranks[0].Scores(), ranks[1].Scores()})
}

// byDifferences is the censored log-likelihood from the copula's distribution function alone: an exact row is a narrow band.
func byDifferences(s *Sample, cdf pairs) (sum float64) {
	for row := range s.Scores[0] {
		var lo, hi [2]float64
		for j := range 2 {
			b := band{s.Scores[j][row] - 0.005, s.Scores[j][row] + 0.005}
			if s.ties[j].of[row] >= 0 {
				b = s.ties[j].bands[s.ties[j].of[row]]
			}
			lo[j], hi[j] = special.NormalCDF(b.lo), special.NormalCDF(b.hi)
		}
		mass := cdf(0, 1, hi[0], hi[1]) - cdf(0, 1, lo[0], hi[1]) - cdf(0, 1, hi[0], lo[1]) + cdf(0, 1, lo[0], lo[1])
		sum += math.Log(mass / (hi[0] - lo[0]) / (hi[1] - lo[1]))
	}
	return sum
}

func TestTheCensoredLikelihoodIsThatOfTheDistributionFunction(t *testing.T) {
	s := roundedSample(100, func(z float64) float64 { return min(max(z, -0.3), 1.2) }) // zeros and a cap
	fits := []*Fit{{Name: Name{Family: "frank"}, Theta: -3}}
	for _, name := range Names() {
		fits = append(fits, &Fit{Name: name, Theta: 1.8, DF: 4, Rho: factor.Symmetric(2, func(int, int) float64 { return 0.6 })})
	}
	for _, fit := range fits {
		cdf, err := pairsOf(fit)
		if err != nil {
			t.Fatal(err)
		}
		var got float64
		if fit.Elliptical() {
			df := map[string]float64{Gaussian: math.Inf(1), T: fit.DF}[fit.Family]
			got = newEllipticalPair(s.pairRows([2]int{0, 1}, [2]float64{1, 1}, 1), df, studentMap(df)).at(0.6)
		} else if likelihood, err := censoredArchimedean(s, fit.Name, fit.Theta); err == nil {
			got = likelihood(fit.Theta)
		}
		near.Check(t, fit.String(), got, byDifferences(s, cdf), 0.01)
	}
}

func TestOnlyLargeTiesAreCensored(t *testing.T) {
	if roundedSample(2000, func(z float64) float64 { return math.Round(10*z) / 10 }).Censors(MPL) {
		t.Error("finely rounded values are censored")
	}
	if s := roundedSample(2000, func(z float64) float64 { return max(z, -1.8) }); !s.Censors(MPL) || s.Censors(Tau) {
		t.Error("a tie of 4% at an end is not censored by likelihood alone")
	}
}
