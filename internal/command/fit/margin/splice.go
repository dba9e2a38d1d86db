package margin

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// Splice is a body up to an amount, and a generalised Pareto for the excess over it.
// By Pickands, Balkema and de Haan, the far tail of nearly any distribution has that form.
type Splice struct {
	At         float64
	Share      float64 // the chance of a loss above At
	Body, Tail *Fit
}

// Threshold is the generalised Pareto above one amount, as evidence for splicing there.
type Threshold struct {
	*Fit
	At float64
	// Close says that the fit passes Kolmogorov's test, and Stable that its xi agrees with those of the next few thresholds.
	Close, Stable bool
}

// Passes reports whether the tail looks like a generalised Pareto from here on.
func (t Threshold) Passes() bool { return t.Close && t.Stable }

// Count is the number of losses above the threshold.
func (t Threshold) Count() int { return t.Sample.size() }

// Allowed is the distance that a generalised Pareto with both parameters estimated exceeds in about one sample of twenty.
func (t Threshold) Allowed() float64 { return 0.9 / math.Sqrt(float64(t.Count())) }

// The fewest exact losses above a splice that is given, and above one that is looked for.
const (
	fewestAbove  = 10
	fewestSought = 25
)

// splice puts a spliced fit before the others, or says why it cannot.
func (r *Ranking) splice(request Request) error {
	s := r.sample
	if s.Exact = withoutZeros(s.Exact); len(s.Exact) == 0 || s.Exact[0] < 0 || r.Coarse {
		return errors.New("it needs many distinct values, none of them negative")
	}
	r.Thresholds = thresholdsOf(s, request.Splice)
	at := request.Splice
	if request.FindSplice {
		if len(r.Thresholds) == 0 {
			return fmt.Errorf("finding one needs about %d distinct losses", 2*fewestSought)
		}
		// The lowest threshold that passes keeps the most losses. If none does, the highest is nearest to the limit.
		at = r.Thresholds[len(r.Thresholds)-1].At
		if i := slices.IndexFunc(r.Thresholds, Threshold.Passes); i >= 0 {
			at = r.Thresholds[i].At
		}
	}
	tail, err := tailOf(s, at)
	if err != nil {
		return err
	}
	inBody := upTo(s.Exact, at)
	if inBody < dataset.LeastRows {
		return fmt.Errorf("it needs %d losses up to %s, and there are %d; --threshold with --family gpd fits the tail alone", dataset.LeastRows, text.Number(at), inBody)
	}
	share := s.Survival()[inBody-1]
	// A loss censored at the splice itself is known to be in the tail, and no more.
	censored, _ := slices.BinarySearch(s.Censored, at)
	below := Sample{Exact: s.Exact[:inBody], Censored: s.Censored[:censored], Threshold: s.Threshold, ceiling: at, beyond: share}
	bodies := &Ranking{Sorted: below.Exact, sample: below}
	if bodies.rankFamilies(Request{Family: request.Family, Claims: true}); len(bodies.Fits) == 0 {
		return fmt.Errorf("the losses up to %s cannot be fitted: %w", text.Number(at), bodies.LeftOut[0].Reason)
	}
	parts := &Splice{At: at, Share: share, Body: bodies.Fits[0], Tail: tail}
	fit := &Fit{Family: Spliced, Zeros: len(r.sample.Exact) - len(s.Exact), Splice: parts, Sample: s, Spec: parts.spec(parts.Body.Spec, tail.Spec, share)}
	fit.Caveat = tail.Caveat
	fit.Parameters = slices.Concat(tail.Parameters, []Parameter{{"share", share, math.Sqrt(share * (1 - share) / float64(s.size()))}}, parts.Body.Parameters)
	fit.LogLikelihood = parts.Body.LogLikelihood + tail.LogLikelihood + float64(inBody)*math.Log1p(-share) + float64(s.size()-below.size())*math.Log(share)
	if err := fit.finish(); err != nil {
		return err
	}
	r.Fits = append([]*Fit{fit}, r.Fits...)
	return nil
}

func (s *Splice) spec(body, tail marginals.Spec, share float64) marginals.Spec {
	spec := marginals.Spec{
		Family: "mixture", Components: []marginals.Spec{body, tail},
		Numbers: map[string]float64{}, Lists: map[string][]float64{"probabilities": {1 - share, share}},
	}
	if threshold := s.Body.Sample.Threshold; threshold > 0 {
		spec.Numbers["truncate.min"] = threshold
	}
	return spec
}

func tailOf(s Sample, at float64) (*Fit, error) {
	above := s.above(at)
	if len(above.Exact) < fewestAbove {
		return nil, fmt.Errorf("it needs %d losses above %s, and there are %d", fewestAbove, text.Number(at), len(above.Exact))
	}
	return (&Ranking{Sorted: above.Exact, sample: above}).fit(familyCalled("gpd"), false)
}

// thresholdsOf fits tails from the median up, each with about two thirds of the losses of the one before, and from the given amount.
func thresholdsOf(s Sample, given float64) (thresholds []Threshold) {
	// With more comparisons, one stray xi among the last few losses would fail every threshold.
	const most, compared = 12, 4
	amounts := []float64{given}
	// A very large sample takes longer steps, to reach its far tail.
	step := max(1.5, math.Pow(float64(len(s.Exact))/(2*fewestSought), 1.0/most))
	for above := float64(len(s.Exact)) / 2; above >= fewestSought; above /= step {
		amounts = append(amounts, roundDown(s.Exact[len(s.Exact)-1-int(above)], s.Exact[len(s.Exact)-1-int(1.1*above)]))
	}
	slices.Sort(amounts)
	for _, at := range slices.Compact(amounts) {
		if at <= s.Threshold {
			continue
		}
		if tail, err := tailOf(s, at); err == nil && tail.Caveat == "" {
			thresholds = append(thresholds, Threshold{Fit: tail, At: at})
		}
	}
	for i := range thresholds {
		t := &thresholds[i]
		t.Close = t.Distance <= t.Allowed()
		// A higher threshold's losses are among this one's, so the variance of the difference is the difference of the variances.
		// Both are taken from this fit, which is the firmer. Three sds allow for the many comparisons.
		t.Stable = !slices.ContainsFunc(thresholds[i+1:min(i+1+compared, len(thresholds))], func(higher Threshold) bool {
			a, b := t.Parameters[0], higher.Parameters[0]
			return math.Abs(a.Value-b.Value) > 3*a.Error*math.Sqrt(max(float64(t.Count())/float64(higher.Count())-1, 0.5))
		})
	}
	return thresholds
}

// roundDown returns the positive x cut to as few digits as keep it from falling below least.
func roundDown(x, least float64) float64 {
	for power := int(math.Floor(math.Log10(x))); power > -300 && math.Pow10(power) > 1e-12*x; power-- {
		rounded := math.Floor(x/math.Pow10(power)) * math.Pow10(power)
		if power < 0 {
			rounded = math.Floor(x*math.Pow10(-power)) / math.Pow10(-power)
		}
		if rounded >= least && rounded <= x {
			return rounded
		}
	}
	return x
}
