package margin

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/marginals"
)

// likelihood is that of any family for a sample that may be truncated and censored.
// With the density f, the chance S of a larger loss and the threshold t, it is
//
//	Σ log f(exact) + Σ log S(censored) − n log S(t).
type likelihood struct {
	form
	sample          Sample
	exact, censored []point
}

func newLikelihood(f family, s Sample) *likelihood {
	l := &likelihood{sample: s, exact: condense(s.Exact, f.positive), censored: condense(s.Censored, f.positive)}
	l.form = f.form(frameOf(s, slices.Concat(l.exact, l.censored), f.positive))
	return l
}

func (l *likelihood) at(coordinates []float64) float64 {
	d := l.density(coordinates)
	logKept, logPast := 0.0, math.Inf(-1)
	if l.sample.Threshold > 0 {
		logKept = d.logSurvival(pointAt(l.sample.Threshold, 0))
	}
	if l.sample.ceiling > 0 {
		logPast = d.logSurvival(pointAt(l.sample.ceiling, 0))
		logKept += numeric.Log1mExp(logPast - logKept)
	}
	sum := 0.0
	for _, p := range l.exact {
		sum += p.weight * (d.log(p) - logKept)
	}
	for _, p := range l.censored {
		logAbove := d.logSurvival(p)
		if l.sample.ceiling > 0 { // the loss lies in the rest of the body, or in the tail
			body := math.Exp(logAbove + numeric.Log1mExp(logPast-logAbove) - logKept)
			sum += p.weight * math.Log((1-l.sample.beyond)*body+l.sample.beyond)
		} else {
			sum += p.weight * (logAbove - logKept)
		}
	}
	return sum
}

const (
	// fine is the gain in log-likelihood at which a search stops, and coarse that for a resample.
	fine, coarse = 1e-10, 1e-3
	// endless is the standard error of a coordinate from which the peak is taken for a ridge that rises for ever.
	endless = 30
)

const edgeCaveat = "the likelihood rises all the way to the edge of the family, so the fit does not converge"

// maximise returns the estimate, with standard errors from the curvature.
func (l *likelihood) maximise() (estimate, error) {
	summit := solve.Climb(l.at, l.start, l.box, fine)
	if math.IsInf(summit.Value, 0) {
		return estimate{}, errNoPeak
	}
	e := estimate{Parameters: l.parameters(summit.At), Terms: l.terms, LogLikelihood: summit.Value}
	if summit.Covariance == nil || mat.Trace(summit.Covariance) > endless*endless {
		e.Caveat = edgeCaveat
	}
	for i := range e.Parameters {
		if e.Parameters[i].Error = math.NaN(); e.Caveat == "" {
			slope := l.slope(summit.At, i)
			e.Parameters[i].Error = math.Sqrt(mat.Inner(slope, summit.Covariance, slope))
		}
	}
	return e, nil
}

// slope is the gradient of a parameter in the coordinates, for the delta method.
func (l *likelihood) slope(coordinates []float64, parameter int) *mat.VecDense {
	const step = 1e-5
	slope := mat.NewVecDense(len(coordinates), nil)
	for i := range coordinates {
		up, down := slices.Clone(coordinates), slices.Clone(coordinates)
		up[i], down[i] = up[i]+step, down[i]-step
		slope.SetVec(i, (l.parameters(up)[parameter].Value-l.parameters(down)[parameter].Value)/(2*step))
	}
	return slope
}

// resampler returns a function that fits the family again to a resample, in which each point
// occurs a Poisson number of times with its weight as the mean. It also gives the resample's size.
//
// The points are spread as the fitted loss is, since a sample that happens to lack large losses would
// also resample too narrowly. Censored losses are resampled as they are: what cut them off has no model.
func (l *likelihood) resampler(fitted *marginals.Loss) func(*rand.Rand) (e estimate, size float64) {
	peak := solve.Climb(l.at, l.start, l.box, fine).At
	if len(l.censored) == 0 {
		const step, reach = 0.125, 5.5
		scores, chances := correlation.NormalGrid(step, reach)
		l.exact = nil
		for i, score := range scores {
			l.exact = append(l.exact, pointAt(fitted.At(score), chances[i]*float64(l.sample.size())))
		}
	}
	return func(random *rand.Rand) (estimate, float64) {
		again, size := *l, 0.0
		redraw := func(points []point) (drawn []point) {
			for _, p := range points {
				if p.weight = (distuv.Poisson{Lambda: p.weight, Src: random}).Rand(); p.weight > 0 {
					drawn, size = append(drawn, p), size+p.weight
				}
			}
			return drawn
		}
		again.exact, again.censored = redraw(l.exact), redraw(l.censored)
		return estimate{Parameters: l.parameters(solve.Climb(again.at, peak, l.box, coarse).At), Terms: l.terms}, size
	}
}
