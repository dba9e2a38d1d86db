// Package annual works out a year's loss from a fitted frequency and severity, and how uncertain its quantile is.
package annual

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/marginals"
)

// Level is that at which a year's loss is judged, as Basel's rules for operational risk had it.
const Level = 0.999

// resamples leaves five beyond each end of the interval.
const resamples = 199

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
	l.Low, l.High = bootstrap(ctx, g, count, exposures, chosen)
	l.Low, l.High = correction*l.Low, correction*l.High
	return l, nil
}

// bootstrap draws new counts from the fitted frequency and resamples the losses, fits both again,
// and returns the 2.5% and 97.5% points of the quantiles. The severity keeps its family.
func bootstrap(ctx context.Context, g *grid, count *margin.Fit, exposures []float64, severity *margin.Fit) (low, high float64) {
	random, resample, redraw := rand.New(rand.NewPCG(1, 2)), severity.Resampler(), countsOf(count.Loss, exposures)
	var quantiles []float64
	for i := 0; i < resamples && ctx.Err() == nil; i++ {
		counts, _ := margin.FitCounts(redraw(random), exposures, margin.Auto)
		if claim, err := margin.LossOf(resample(random)); err == nil && len(counts) > 0 {
			quantiles = append(quantiles, g.quantile(counts[0].Loss, claim))
		}
	}
	if quantiles = slices.DeleteFunc(quantiles, math.IsNaN); 10*len(quantiles) < 9*resamples {
		return math.NaN(), math.NaN()
	}
	slices.Sort(quantiles)
	beyond := (len(quantiles)+1)/40 - 1
	return quantiles[beyond], quantiles[len(quantiles)-1-beyond]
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
