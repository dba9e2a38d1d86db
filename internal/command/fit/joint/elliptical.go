package joint

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// The degrees of freedom searched. Beyond mostDF no sample can tell the t copula from the Gaussian.
const (
	leastDF = 0.5
	mostDF  = 1000
)

// fitElliptical starts from the method's correlation matrix, or holds the request's.
func fitElliptical(ctx context.Context, s *Sample, name Name, r Request) (*Fit, error) {
	fit := &Fit{Name: name, Rho: r.Held, Parameters: r.Parameters}
	var estimate estimator = hold
	var err error
	if r.Rho == nil {
		_, d := s.size()
		fit.Parameters = d * (d - 1) / 2
		if fit.Rho, fit.Caveat, err = s.Correlation(ctx, r.Method); err != nil {
			return nil, err
		}
		if r.Method == MPL || r.Method == IFM {
			estimate = maximise
		} else if r.Method == Robust && name.Family == T {
			estimate = reweigh
		}
	}
	if name.Family == T {
		return fit, fitDF(ctx, s, fit, estimate)
	}
	if r.Method == Robust && r.Rho == nil && len(r.Names) > 1 {
		// As df grows, the t copula's weights become equal. Its rival is judged at that limit, or it would lose on the weights alone.
		_, fit.LogLikelihood, err = hold(ctx, s.Scores, factor.Correlation(s.Scores), math.Inf(1))
	} else {
		fit.Rho, fit.LogLikelihood, err = estimate(ctx, s.Scores, fit.Rho, math.Inf(1))
	}
	for _, scores := range s.Scores {
		fit.LogLikelihood += floats.Dot(scores, scores) / 2
	}
	return fit, err
}

// fitDF maximises the t copula's likelihood over df, estimating the correlation anew for each.
func fitDF(ctx context.Context, s *Sample, fit *Fit, estimate estimator) error {
	n, d := s.size()
	quantiles := make([][]float64, d)
	for j := range quantiles {
		quantiles[j] = make([]float64, n)
	}
	rho := fit.Rho
	profile := func(df float64) float64 {
		alone := studentQuantiles(quantiles, s.Scores, df)
		next, together, err := estimate(ctx, quantiles, rho, df)
		if err != nil || ctx.Err() != nil {
			return math.NaN()
		}
		rho = next
		constant := special.LogGamma((df+float64(d))/2) + float64(d-1)*special.LogGamma(df/2) - float64(d)*special.LogGamma((df+1)/2)
		return together - alone + float64(n)*constant
	}
	err := fit.searchDF(profile, 5e-5)
	fit.Rho = rho
	return err
}

// searchDF sets the df and its likelihood. The last call of profile is at that df.
func (f *Fit) searchDF(profile func(df float64) float64, tolerance float64) error {
	peak := solve.Maximum(func(logDF float64) float64 { return profile(math.Exp(logDF)) }, math.Log(6),
		solve.Range{Low: math.Log(leastDF), High: math.Log(mostDF), Step: 0.4, Tolerance: tolerance})
	f.DF, f.LogLikelihood, f.Parameters = math.Exp(peak.At), profile(math.Exp(peak.At)), f.Parameters+1
	switch {
	case math.IsNaN(f.LogLikelihood):
		return errUnsettled
	case peak.AtLow:
		return fmt.Errorf("df does not converge: the likelihood still rises as it falls to %v", leastDF)
	case peak.AtHigh:
		f.limit = "df does not converge: the likelihood rises all the way to the gaussian copula"
	}
	return nil
}

// studentMap returns the map from scores to Student's t, or nil for an infinite df.
func studentMap(df float64) func(dst, scores []float64) {
	if math.IsInf(df, 1) {
		return nil
	}
	return piecewise.Even(func(score float64) float64 { return special.StudentAt(score, df) }, -4, 4, 1).Map
}

// studentQuantiles maps scores to Student's t, and returns their own log-likelihood less its constant.
func studentQuantiles(dst, scores [][]float64, df float64) (logLikelihood float64) {
	toStudent := studentMap(df)
	for j, column := range dst {
		toStudent(column, scores[j])
		sum := 0.0
		for _, t := range column {
			sum += math.Log1p(t * t / df)
		}
		logLikelihood -= (df + 1) / 2 * sum
	}
	return logLikelihood
}
