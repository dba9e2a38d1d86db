package joint

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/factor"
)

const (
	mostIterations = 2000
	// settled is the gain in log-likelihood, per row, at which an iteration stops.
	settled = 1e-14
	// robustDF sets the weights of the robust method where no df is fitted. It is the usual choice (Lange, Little and Taylor, 1989).
	robustDF = 4
)

var errUnsettled = errors.New("the correlation matrix does not converge")

// Correlation estimates the correlation matrix of the scores by the method, for any elliptical copula.
// The caveat is empty unless the matrix had to be repaired.
func (s *Sample) Correlation(ctx context.Context, method Method) (rho *mat.SymDense, caveat string, err error) {
	if method == Tau {
		return s.fromTau()
	}
	if s.Censors(method) {
		return s.censoredCorrelation(ctx, math.Inf(1))
	}
	rho = factor.Correlation(s.Scores)
	if method == Robust {
		rho, _, err = reweigh(ctx, s.Scores, rho, robustDF)
	}
	return rho, "", err
}

// fromTau inverts Kendall's tau pair by pair, which need not give a valid matrix.
func (s *Sample) fromTau() (rho *mat.SymDense, caveat string, err error) {
	tau, d := s.kendall(), len(s.Ranks)
	return validated(factor.Symmetric(d, func(i, j int) float64 { return correlation.FromTau(tau.At(i, j)) }), "Kendall's tau")
}

// validated returns a matrix that was put together from some source, or the nearest valid one with a caveat.
func validated(rho *mat.SymDense, source string) (valid *mat.SymDense, caveat string, err error) {
	if _, _, err := factor.Invert(rho); err == nil {
		return rho, "", nil
	}
	repair, err := correlation.Nearest(Rows(rho))
	if err != nil {
		return nil, "", err
	}
	// The nearest matrix is singular, and so has no likelihood; a little of the identity gives it one.
	const kept = 0.999
	caveat = fmt.Sprintf("the correlations from %s are not positive definite (smallest eigenvalue %.3g): "+
		"the nearest valid matrix, at a distance of %.3g, is used, times %v off its diagonal", source, repair.Smallest, repair.Distance, kept)
	return factor.Symmetric(rho.SymmetricDim(), func(i, j int) float64 { return kept * repair.Matrix[i][j] }), caveat, nil
}

// Rows copies a matrix into a slice per row.
func Rows(m mat.Matrix) [][]float64 {
	count, _ := m.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return rows
}

// An estimator goes from a first rho to its estimate, and returns that with scatter's log-likelihood.
type estimator func(ctx context.Context, columns [][]float64, rho *mat.SymDense, df float64) (*mat.SymDense, float64, error)

// hold keeps rho as it is.
func hold(_ context.Context, columns [][]float64, rho *mat.SymDense, df float64) (*mat.SymDense, float64, error) {
	_, logLikelihood, err := scatter(columns, rho, df)
	return rho, logLikelihood, err
}

// maximise is the EM algorithm over correlation matrices.
func maximise(ctx context.Context, columns [][]float64, rho *mat.SymDense, df float64) (*mat.SymDense, float64, error) {
	for range mostIterations {
		weighted, logLikelihood, err := scatter(columns, rho, df)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, 0, err
		}
		next, gain := improve(rho, weighted)
		if gain < settled {
			return rho, logLikelihood, nil
		}
		rho = next
	}
	return nil, 0, errUnsettled
}

// reweigh repeats the weighted correlation until the weights no longer change it.
func reweigh(ctx context.Context, columns [][]float64, rho *mat.SymDense, df float64) (*mat.SymDense, float64, error) {
	for range mostIterations {
		weighted, logLikelihood, err := scatter(columns, rho, df)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, 0, err
		}
		next := factor.UnitDiagonal(weighted)
		var change mat.Dense
		change.Sub(next, rho)
		if math.Max(mat.Max(&change), -mat.Min(&change)) < 1e-9 {
			return rho, logLikelihood, nil
		}
		rho = next
	}
	return nil, 0, errUnsettled
}
