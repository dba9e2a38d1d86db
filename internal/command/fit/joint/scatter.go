package joint

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/num/factor"
)

// blockRows keeps a block of every column in the first-level cache, for 20 columns or so.
const blockRows = 256

// scatter makes one pass over the rows x under a multivariate t (df = +Inf: normal) with correlation rho.
// It returns the mean of w x x', where w = (df + d)/(df + x' rho^-1 x) discounts far rows, and
// the log-likelihood less its constant.
func scatter(columns [][]float64, rho *mat.SymDense, df float64) (weighted *mat.SymDense, logLikelihood float64, err error) {
	var root mat.Cholesky
	if !root.Factorize(rho) {
		return nil, 0, factor.ErrSingular
	}
	n, d := len(columns[0]), len(columns)
	upper, weighted := root.RawU(), mat.NewSymDense(d, nil)
	white, buffer := make([]float64, d*blockRows), make([]float64, blockRows)
	for first := 0; first < n; first += blockRows {
		end := min(n, first+blockRows)
		row := func(i int) []float64 { return white[i*blockRows:][:end-first] }
		weights := buffer[:end-first]
		clear(weights)
		for i, column := range columns { // forward substitution, a block of rows at a time
			y := floats.ScaleTo(row(i), 1/upper.At(i, i), column[first:end])
			for j := range i {
				floats.AddScaled(y, -upper.At(j, i)/upper.At(i, i), row(j))
			}
			for k, v := range y {
				weights[k] += v * v
			}
		}
		logLikelihood += weigh(weights, df, float64(d))
		for i, column := range columns {
			scaled := floats.MulTo(row(0), weights, column[first:end])
			for j := range i + 1 {
				weighted.SetSym(i, j, weighted.At(i, j)+floats.Dot(scaled, columns[j][first:end])/float64(n))
			}
		}
	}
	return weighted, logLikelihood - float64(n)/2*root.LogDet(), nil
}

// weigh turns squared distances into weights, and returns their part of the log-likelihood.
func weigh(distances []float64, df, d float64) (logLikelihood float64) {
	for k, distance := range distances {
		if math.IsInf(df, 1) {
			logLikelihood, distances[k] = logLikelihood-distance/2, 1
			continue
		}
		logLikelihood -= (df + d) / 2 * math.Log1p(distance/df)
		distances[k] = (df + d) / (df + distance)
	}
	return logLikelihood
}

// improve moves rho towards the correlation matrix that maximises -log det(R) - trace(R^-1 S), and
// returns the gain. Merely rescaling S to a unit diagonal is not that maximum. There R = S + R L R for
// some diagonal L, which the unit diagonal determines; the step towards it is halved until it gains.
func improve(rho, s *mat.SymDense) (*mat.SymDense, float64) {
	d := rho.SymmetricDim()
	squares := factor.Symmetric(d, func(i, j int) float64 { return rho.At(i, j) * rho.At(i, j) })
	shortfall := mat.NewVecDense(d, nil)
	for i := range d {
		shortfall.SetVec(i, 1-s.At(i, i))
	}
	var multipliers mat.VecDense
	if multipliers.SolveVec(squares, shortfall) != nil {
		return rho, 0
	}
	var target mat.Dense
	target.Apply(func(_, j int, r float64) float64 { return r * multipliers.AtVec(j) }, rho)
	target.Mul(&target, rho)
	target.Add(&target, s)
	before := normalFit(rho, s)
	for step := 1.0; step > 1e-4; step /= 2 {
		next := factor.Symmetric(d, func(i, j int) float64 { return rho.At(i, j) + step*(target.At(i, j)-rho.At(i, j)) })
		// A bare gain could overshoot back and forth for ever, so the halved step must be no better.
		half := factor.Symmetric(d, func(i, j int) float64 { return (rho.At(i, j) + next.At(i, j)) / 2 })
		if fit := normalFit(next, s); fit > before && fit >= normalFit(half, s) {
			return next, fit - before
		}
	}
	return rho, 0
}

func normalFit(rho, s *mat.SymDense) float64 {
	inverse, logDeterminant, err := factor.Invert(rho)
	if err != nil {
		return math.Inf(-1)
	}
	var product mat.Dense
	product.MulElem(inverse, s)
	return -logDeterminant - mat.Sum(&product)
}
