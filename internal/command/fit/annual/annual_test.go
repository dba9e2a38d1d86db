package annual

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/marginals"
)

var histories = flag.Int("histories", 30, "the made-up histories on which the interval's coverage is measured")

type numbers = map[string]float64

func lossOf(t *testing.T, spec marginals.Spec) *marginals.Loss {
	t.Helper()
	loss, err := margin.LossOf(spec)
	if err != nil {
		t.Fatal(err)
	}
	return loss
}

func TestTheGridIsNearTheWholeDistribution(t *testing.T) {
	for _, count := range []marginals.Spec{
		{Family: "poisson", Numbers: numbers{"mean": 0.05}}, {Family: "poisson", Numbers: numbers{"mean": 25}}, {Family: "negative_binomial", Numbers: numbers{"mean": 400, "sd": 200}},
	} {
		for _, claim := range []marginals.Spec{
			{Family: "lognormal", Numbers: numbers{"mu": 9.5, "sigma": 2.4, "truncate.min": 20_000}},
			{Family: "pareto", Numbers: numbers{"alpha": 0.6, "min": 1}},
			{Family: "gamma", Numbers: numbers{"shape": 30, "scale": 1}},
		} {
			exact := lossOf(t, marginals.Spec{Family: "compound", Frequency: &count, Severity: &claim})
			want := exact.VaR(Level)
			near.Check(t, exact.String(), newGrid().quantile(lossOf(t, count), lossOf(t, claim)), want, 0.02*want)
		}
	}
}

func TestTheIntervalCoversTheTruth(t *testing.T) {
	count := marginals.Spec{Family: "poisson", Numbers: numbers{"mean": 25}}
	claim := marginals.Spec{Family: "lognormal", Numbers: numbers{"mu": 9.5, "sigma": 2.4, "truncate.min": 20_000}}
	truth := lossOf(t, marginals.Spec{Family: "compound", Frequency: &count, Severity: &claim}).VaR(Level)
	years, severity, covered, short := slices.Repeat([]float64{1}, 10), lossOf(t, claim), 0, 0
	for seed := range *histories {
		random, losses := rand.New(rand.NewPCG(uint64(seed), 0)), margin.Sample{Threshold: 20_000}
		counts := countsOf(lossOf(t, count), years)(random)
		for _, n := range counts {
			for range int(n) {
				losses.Exact = append(losses.Exact, severity.At(random.NormFloat64()))
			}
		}
		rates, _ := margin.FitCounts(counts, years, margin.Auto)
		year, err := Of(t.Context(), rates[0], years, margin.Rank(losses, margin.Request{Family: "lognormal"}).Fits)
		if err != nil {
			t.Fatal(err)
		}
		if year.Low <= truth && truth <= year.High {
			covered++
		} else if truth > year.High {
			short++
		}
	}
	// With 30 histories, 83% is three standard errors below 95%.
	if t.Logf("%d of %d intervals cover %v, and %d end below it", covered, *histories, truth, short); 100*covered < 83**histories {
		t.Fail()
	}
}
