// Package annual works out a year's loss from a fitted frequency and severity, and how uncertain its quantile is.
package annual

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/marginals"
)

// Level is that at which a year's loss is judged, as Basel's rules for operational risk had it.
const Level = 0.999

// resamples leaves about ten beyond each end of the interval.
const resamples = 399

// Loss is the sum of a year's losses.
type Loss struct {
	Mean, VaR float64
	// Low and High are a 95% interval for VaR, by the bootstrap. They are NaN if over a tenth of the resamples could not be fitted.
	Low, High float64
	// Rivals is about what VaR would be with each of the severities, in their order.
	Rivals []float64
}

// Of returns the loss with the first of the severities. The count was fitted to periods of these lengths in years.
func Of(ctx context.Context, count *margin.Fit, exposures []float64, severities []*margin.Fit) (*Loss, error) {
	chosen := severities[0]
	exact, err := margin.LossOf(marginals.Spec{Family: "compound", Frequency: &count.Spec, Severity: &chosen.Spec})
	if err != nil {
		return nil, err
	}
	l := &Loss{Mean: exact.Mean(), VaR: exact.VaR(Level)}
	// The other figures come from a coarse grid, whose error is taken to be the same share for all.
	g, correction := newGrid(), 1.0
	if l.VaR > 0 {
		correction = l.VaR / g.quantile(count.Loss, chosen.Loss)
	}
	for _, severity := range severities {
		l.Rivals = append(l.Rivals, correction*g.quantile(count.Loss, severity.Loss))
	}
	l.Low, l.High = interval(bootstrap(ctx, g, count, exposures, chosen), l.VaR/correction)
	l.Low, l.High = correction*l.Low, correction*l.High
	return l, nil
}

// bootstrap draws new counts and losses from the fits, fits both again, and returns
// each resample's quantile, in rising order. The severity keeps its family.
func bootstrap(ctx context.Context, g *grid, count *margin.Fit, exposures []float64, severity *margin.Fit) (quantiles []float64) {
	// With one seed for all data, its luck would move every interval the same way.
	random := rand.New(rand.NewPCG(uint64(len(severity.Sample.Exact)), 2))
	resample, redraw := severity.Resampler(), countsOf(count.Loss, exposures)
	for i := 0; i < resamples && ctx.Err() == nil; i++ {
		counts, _ := margin.FitCounts(redraw(random), exposures, margin.Auto)
		if claim, err := margin.LossOf(resample(random)); err == nil && len(counts) > 0 {
			quantiles = append(quantiles, g.quantile(counts[0].Loss, claim))
		}
	}
	return slices.Sorted(slices.Values(slices.DeleteFunc(quantiles, math.IsNaN)))
}

// interval is Efron's bias-corrected one. A fitted tail is more often too light than too heavy, and plain
// percentiles of the resamples would count that twice. So the levels move by twice the score of the estimate among them.
func interval(sorted []float64, estimate float64) (low, high float64) {
	const mostBias = 0.5 // beyond it, an end would rest on the last resample or two
	if 10*len(sorted) < 9*resamples {
		return math.NaN(), math.NaN()
	}
	places := float64(len(sorted) + 1)
	below, _ := slices.BinarySearch(sorted, estimate)
	bias := max(-mostBias, min(special.NormalQuantile((float64(below)+0.5)/places), mostBias))
	at := func(score float64) float64 {
		return sorted[max(1, min(int(math.Round(special.NormalCDF(2*bias+score)*places)), len(sorted)))-1]
	}
	return at(special.NormalQuantile(0.025)), at(special.NormalQuantile(0.975))
}

// CountOver returns the law of the count in a part of a year, from that in a year.
func CountOver(year *marginals.Loss, exposure float64) *marginals.Loss {
	spec := marginals.Spec{Family: margin.Poisson, Numbers: map[string]float64{"mean": year.Mean() * exposure}}
	if spreadOf(year) > 0 {
		spec.Family, spec.Numbers["sd"] = margin.NegativeBinomial, year.SD()*math.Sqrt(exposure)
	}
	count, err := margin.LossOf(spec)
	if err != nil {
		panic(err) // a part of a valid count is valid
	}
	return count
}

// spreadOf is the share by which a count's variance is above its mean; 0 for a Poisson.
func spreadOf(count *marginals.Loss) float64 {
	if spread := count.SD()*count.SD()/count.Mean() - 1; spread > 1e-6 {
		return spread
	}
	return 0
}

// countsOf returns a function that draws a count for each period.
func countsOf(year *marginals.Loss, exposures []float64) func(*rand.Rand) []float64 {
	laws := map[float64]*marginals.Loss{}
	for _, exposure := range exposures {
		if laws[exposure] == nil {
			laws[exposure] = CountOver(year, exposure)
		}
	}
	return func(random *rand.Rand) []float64 {
		counts := make([]float64, len(exposures))
		for i, exposure := range exposures {
			counts[i] = laws[exposure].At(random.NormFloat64())
		}
		return counts
	}
}
