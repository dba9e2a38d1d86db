package engine

import (
	"fmt"
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/results"
)

// Two normal risks with sds 3 and 4 and correlation 0.5 have a total of variance
// 37, of which the first risk's share is (9 + 6)/37 in every figure.
func TestIntervalsCoverTheTruth95TimesIn100(t *testing.T) {
	seeds := 600
	if testing.Short() {
		seeds = 60
	}
	sd, z := math.Sqrt(37), special.NormalQuantile(0.975)
	at, shortfall := sd*z, sd*special.NormalDensity(z)/0.025
	truth := map[string]float64{
		"total sd": sd, "total var": at, "total es": shortfall, "total capital": at, "total diversification": 7*z - at,
		"call mean":      sd / math.Sqrt(2*math.Pi),
		"share of a var": at * 15 / 37, "share of a es": shortfall * 15 / 37, "share of a capital": at * 15 / 37,
		"both": 1.0 / 3, // ¼ + asin(ρ)/2π
	}
	covered := map[string]int{}
	count := func(name string, low, high *float64) {
		if want, ok := truth[name]; ok && *low <= want && want <= *high {
			covered[name]++
		}
	}
	for seed := range seeds {
		tables := run(t, load(t, fmt.Sprintf(`
seed: %d
draws: 20000
risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 4}}
dependence: {copula: gaussian, rho: 0.5}
layers: [{name: call, of: total, attach: 0}]
measures: {levels: [0.975], exceedance: [{name: both, nodes: [a, b], above: 0}]}
`, seed)), Options{}).Tables
		for _, row := range tables.Measures {
			if row.Method == results.Simulated {
				count(row.Node+" "+row.Measure, row.Low, row.High)
			}
		}
		for _, row := range tables.Allocation {
			count("share of "+row.Node+" "+row.Measure, row.Low, row.High)
		}
		count("both", &tables.Exceedance[0].Low, &tables.Exceedance[0].High)
	}
	for name := range truth {
		share := float64(covered[name]) / float64(seeds)
		t.Logf("%s: %.3f", name, share)
		if !near.Within(share, 0.95, 3.5*math.Sqrt(0.95*0.05/float64(seeds))) {
			t.Errorf("the interval of %s covers the truth %d times in %d", name, covered[name], seeds)
		}
	}
}
