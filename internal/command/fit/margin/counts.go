package margin

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/special"
)

// The families of counts.
const (
	Poisson          = "poisson"
	NegativeBinomial = "negative_binomial"
)

// CountFamilies lists the families of counts.
func CountFamilies() []string { return []string{Poisson, NegativeBinomial} }

// FitCounts returns the chosen family of counts, or for Auto both with the better first; a tie goes to the Poisson.
// A count is of
// a period whose length is its exposure, and the fits are for the length 1. Parts of a period are taken
// to be independent, so that the negative binomial's mean and size both go with the length.
func FitCounts(counts, exposures []float64, choice string) (fits []*Fit, leftOut []Refusal) {
	total, time := floats.Sum(counts), floats.Sum(exposures)
	mean := total / time // the estimate in both families
	poisson := estimate{Parameters: []Parameter{{"mean", mean, math.Sqrt(total) / time}}}
	for i, k := range counts {
		poisson.LogLikelihood -= mean * exposures[i]
		if k > 0 {
			poisson.LogLikelihood += k*math.Log(mean*exposures[i]) - special.LogGamma(k+1)
		}
	}
	add := func(family string, e estimate, err error) {
		fit := &Fit{estimate: e, Family: family, Spec: e.spec(family)}
		if err == nil {
			fit.Loss, err = LossOf(fit.Spec)
		}
		if err != nil {
			leftOut = append(leftOut, Refusal{family, err})
		} else {
			fits = append(fits, fit)
		}
	}
	if choice != NegativeBinomial {
		add(Poisson, poisson, nil)
	}
	if choice != Poisson {
		e, err := negativeBinomial(counts, exposures, mean)
		add(NegativeBinomial, e, err)
	}
	if len(fits) == 2 && fits[1].AIC() < fits[0].AIC()-Tie {
		slices.Reverse(fits)
	}
	return fits, leftOut
}

// negativeBinomial searches over the spread, by which the variance is mean x (1 + spread).
func negativeBinomial(counts, exposures []float64, mean float64) (estimate, error) {
	const fewest = 3
	if len(counts) < fewest || mean == 0 {
		return estimate{}, errors.New("there are too few periods to tell how much the counts vary")
	}
	profile := func(logSpread float64) float64 {
		spread, sum := math.Exp(logSpread), 0.0
		for i, k := range counts {
			size := mean * exposures[i] / spread
			sum -= (size + k) * math.Log1p(spread)
			if k > 0 {
				sum += k*logSpread - math.Log(k) - mathext.Lbeta(size, k)
			}
		}
		return sum
	}
	// A variance within 1% of the Poisson's is the Poisson's.
	peak := solve.Maximum(profile, 0, solve.Range{Low: math.Log(0.01), High: 25, Step: 0.5, Tolerance: 1e-7})
	if peak.AtLow || peak.AtHigh {
		return estimate{}, errors.New("the counts vary no more than a Poisson's")
	}
	spread := math.Exp(peak.At)
	sd := math.Sqrt(mean * (1 + spread))
	meanError := sd / math.Sqrt(floats.Sum(exposures))
	// The variance is mean + mean^2/size, and the estimates of the mean and the size are uncorrelated.
	varianceError := math.Hypot((1+2*spread)*meanError, mean*spread*solve.StandardError(profile, peak, 1e-2))
	return estimate{Parameters: []Parameter{{"mean", mean, meanError}, {"sd", sd, varianceError / (2 * sd)}}, LogLikelihood: peak.Value}, nil
}

// IsCount reports whether the fit is of a family of counts.
func (f *Fit) IsCount() bool { return slices.Contains(CountFamilies(), f.Family) }

const (
	// mostTypicalCount is the largest median of a column that is taken for counts unasked. Above it, whole numbers are more likely amounts.
	mostTypicalCount = 1000
	// clearlyBetter is the lead in AIC from which a continuous family shows that whole numbers are rounded amounts.
	clearlyBetter = 10
)

// rankCounts puts the families of counts in the place of the continuous ones, if they were asked for or the column holds counts.
func (r *Ranking) rankCounts(choice string) {
	asked, values := slices.Contains(CountFamilies(), choice), r.Sorted
	if !asked && choice != Auto {
		return
	}
	whole := values[0] >= 0 && !slices.ContainsFunc(values, func(v float64) bool { return v != math.Floor(v) })
	switch {
	case asked && !whole:
		r.LeftOut = []Refusal{{choice, errors.New("the column has values that are not whole numbers from 0 up")}}
		return
	case asked && !r.sample.complete():
		r.LeftOut = []Refusal{{choice, errors.New("counts take no threshold, cap or censoring")}}
		return
	case !asked && (!whole || !r.sample.complete() || values[len(values)/2] > mostTypicalCount || len(slices.Compact(slices.Clone(values))) <= 2):
		return
	}
	fits, leftOut := FitCounts(values, slices.Repeat([]float64{1}, len(values)), choice)
	for _, fit := range fits {
		fit.Sample, fit.Distance = r.sample, countDistance(values, fit)
	}
	counts := Ranking{Sorted: values, Fits: fits, LeftOut: leftOut, sample: r.sample}
	if !asked && (len(fits) == 0 || r.Coarse && counts.Poor() || len(r.Fits) > 0 && roundedAIC(values, r.Fits[0]) < fits[0].AIC()-clearlyBetter) {
		return
	}
	*r = counts
}

// eachRun visits every distinct value of a sorted list, with the count of those below it and of those up to it.
func eachRun(sorted []float64, visit func(value float64, from, to int)) {
	for from := 0; from < len(sorted); {
		to := upTo(sorted, sorted[from])
		visit(sorted[from], from, to)
		from = to
	}
}

func countDistance(sorted []float64, fit *Fit) (largest float64) {
	n := float64(len(sorted))
	eachRun(sorted, func(k float64, from, to int) {
		largest = max(largest, math.Abs(fit.Loss.Below(k)-float64(from)/n), math.Abs(1-fit.Loss.Above(k)-float64(to)/n))
	})
	return largest
}

// roundedAIC is that of a continuous fit whose values are rounded to whole numbers, which can be set beside a count's.
func roundedAIC(sorted []float64, fit *Fit) float64 {
	aic := 2 * float64(len(fit.Parameters)+min(fit.Zeros, 1))
	eachRun(sorted, func(k float64, from, to int) {
		aic -= 2 * float64(to-from) * math.Log(fit.Loss.Above(k-0.5)-fit.Loss.Above(k+0.5))
	})
	return aic
}
