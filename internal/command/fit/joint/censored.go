package joint

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/command/fit/solve"
	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// With censored rows, the likelihood of many columns is an integral in as many dimensions.
// So it is summed over pairs of columns, which is exact for two and consistent for more.

// The most rows, over all pairs, on which families are compared, and on which the correlations are then found.
const (
	comparedRows   = 200_000
	correlatedRows = 10_000_000
)

// strideFor returns the step between rows that keeps so many pairs within a budget.
func (s *Sample) strideFor(pairs, budget int) int {
	const fewest = 1000 // rows of a pair
	n, _ := s.size()
	return max(1, min((n*pairs+budget-1)/budget, n/fewest))
}

// compared returns the pairs on which families are compared, and their rows.
func (s *Sample) compared(signs [2]float64) (pairs [][2]int, rows []*pairRows) {
	pairs = somePairs(len(s.Ranks))
	for _, pair := range pairs {
		rows = append(rows, s.pairRows(pair, signs, s.strideFor(len(pairs), comparedRows)))
	}
	return pairs, rows
}

// ellipticalPair is the Gaussian (df = +Inf) or t copula at some scores, for any correlation.
type ellipticalPair struct {
	*pairRows
	df     float64
	values []float64 // the scores as t quantiles
}

func newEllipticalPair(rows *pairRows, df float64, toStudent func(dst, scores []float64)) ellipticalPair {
	p := ellipticalPair{rows, df, rows.scores}
	if !math.IsInf(df, 1) {
		p.values = make([]float64, len(rows.scores))
		toStudent(p.values, rows.scores)
	}
	return p
}

func (p ellipticalPair) at(rho float64) float64 {
	x, df, rest := p.values, p.df, 1-rho*rho
	logRoot, sd := math.Log(rest)/2, math.Sqrt(rest)
	distance := func(i, j int32) float64 { return (x[i]*x[i] - 2*rho*x[i]*x[j] + x[j]*x[j]) / rest }
	if math.IsInf(df, 1) {
		return p.logLikelihood(pairLaw{
			func(i, j int32) float64 { return (x[i]*x[i]+x[j]*x[j]-distance(i, j))/2 - logRoot },
			func(value, given int32) (below, above float64) {
				z := (x[value] - rho*x[given]) / sd
				return bothTails(z, special.NormalCDF(-math.Abs(z)))
			},
		})
	}
	constant := special.LogGamma(df/2+1) + special.LogGamma(df/2) - 2*special.LogGamma((df+1)/2) - logRoot
	return p.logLikelihood(pairLaw{
		func(i, j int32) float64 {
			return constant - (df/2+1)*math.Log1p(distance(i, j)/df) + (df+1)/2*math.Log((1+x[i]*x[i]/df)*(1+x[j]*x[j]/df))
		},
		// Given one value, the other is a t with one more degree of freedom.
		func(value, given int32) (below, above float64) {
			t := (x[value] - rho*x[given]) / (sd * math.Sqrt((df+x[given]*x[given])/(df+1)))
			return bothTails(t, special.StudentCDF(-math.Abs(t), df+1))
		},
	})
}

// bothTails returns a symmetric distribution's tails at x, from the smaller one.
func bothTails(x, smaller float64) (below, above float64) {
	if x < 0 {
		return smaller, 1 - smaller
	}
	return 1 - smaller, smaller
}

// best returns the correlation with the highest likelihood, and that likelihood.
func (p ellipticalPair) best(start float64) (rho, logLikelihood float64) {
	peak := solve.Maximum(func(z float64) float64 { return p.at(math.Tanh(z)) }, math.Atanh(start), solve.Range{Low: -4, High: 4, Step: 0.03, Tolerance: 1e-4})
	return math.Tanh(peak.At), peak.Value
}

// censoredCorrelation estimates the correlation of every pair, which need not give a valid matrix.
func (s *Sample) censoredCorrelation(ctx context.Context, df float64) (rho *mat.SymDense, caveat string, err error) {
	_, d := s.size()
	start, stride, toStudent := factor.Correlation(s.Scores), s.strideFor(d*(d-1)/2, correlatedRows), studentMap(df)
	rho = factor.Symmetric(d, func(i, j int) float64 {
		if ctx.Err() != nil {
			return 0
		}
		found, _ := newEllipticalPair(s.pairRows([2]int{i, j}, [2]float64{1, 1}, stride), df, toStudent).best(0.99 * start.At(i, j))
		return found
	})
	rho, caveat, err = validated(rho, "pairs of columns")
	return rho, caveat, errors.Join(err, ctx.Err())
}

// fitCensoredElliptical judges the family, and finds its df, with the best correlation of each pair or with the request's.
func fitCensoredElliptical(ctx context.Context, s *Sample, name Name, r Request) (fit *Fit, err error) {
	pairs, rows := s.compared([2]float64{1, 1})
	fit = &Fit{Name: name, Rho: r.Held, Parameters: r.Parameters}
	start, rhos := factor.Correlation(s.Scores), make([]float64, len(pairs))
	for k, pair := range pairs {
		rhos[k] = 0.99 * start.At(pair[0], pair[1])
	}
	at := func(df float64) (sum float64) {
		toStudent := studentMap(df)
		for k, pair := range pairs {
			if ctx.Err() != nil {
				return math.NaN()
			}
			own := newEllipticalPair(rows[k], df, toStudent)
			var value float64
			if r.Held != nil {
				value = own.at(r.Held.At(pair[0], pair[1]))
			} else {
				rhos[k], value = own.best(rhos[k])
			}
			sum += value
		}
		return sum
	}
	if r.Rho == nil {
		fit.Parameters = len(pairs)
	}
	df := math.Inf(1)
	if name.Family == Gaussian {
		fit.LogLikelihood = at(df)
	} else if err = fit.searchDF(at, 1e-2); err != nil {
		return nil, err
	} else {
		df = fit.DF
	}
	if r.Rho == nil && (fit.limit == "" || len(r.Names) == 1) {
		fit.Rho, fit.Caveat, err = s.censoredCorrelation(ctx, df)
	}
	return fit, err
}

// censoredArchimedean returns the log-likelihood as a function of theta, on the side of 0 where start lies.
func censoredArchimedean(s *Sample, name Name, start float64) (func(theta float64) float64, error) {
	signs := [2]float64{1, 1}
	if name.Survival {
		signs = [2]float64{-1, -1}
	}
	if start < 0 {
		if name.Family != string(copula.Frank) {
			return nil, errors.New("its negative dependence is not fitted to columns with large ties")
		}
		signs[1] = -signs[1] // Frank's copula at -theta is the one at theta with its second column turned over
	}
	_, rows := s.compared(signs)
	levels := make([][]archimedean.Probability, len(rows))
	for k, pair := range rows {
		for _, score := range pair.scores {
			levels[k] = append(levels[k], probabilityOf(score))
		}
	}
	var logPhi, logSlope []float64
	return func(theta float64) (sum float64) {
		g := archimedeanOf(copula.Family(name.Family)).generator(math.Abs(theta))
		first, second := g.LogDerivative(1), g.LogDerivative(2)
		for k, pair := range rows {
			logPhi, logSlope = logPhi[:0], logSlope[:0]
			for _, u := range levels[k] {
				logPhi, logSlope = append(logPhi, g.LogPhi(u)), append(logSlope, g.LogPhiSlope(u))
			}
			sum += pair.logLikelihood(pairLaw{
				func(i, j int32) float64 {
					return second(numeric.LogAddExp(logPhi[i], logPhi[j])) + logSlope[i] + logSlope[j]
				},
				func(value, given int32) (below, above float64) {
					logBelow := min(first(numeric.LogAddExp(logPhi[value], logPhi[given]))+logSlope[given], 0)
					return math.Exp(logBelow), -math.Expm1(logBelow)
				},
			})
		}
		if math.IsNaN(sum) {
			return math.Inf(-1)
		}
		return sum
	}, nil
}
