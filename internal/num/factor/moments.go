// Package factor finds linear structure in columns of observations: principal components,
// factor models, regressions and canonical correlations.
package factor

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// ErrSingular says that some column is a linear combination of the others.
var ErrSingular = errors.New("the columns are linearly dependent")

// Covariance returns the sample covariance matrix of columns of equal length.
func Covariance(columns [][]float64) *mat.SymDense {
	centred := mat.NewDense(len(columns), len(columns[0]), nil)
	for i, column := range columns {
		centred.SetRow(i, column)
		floats.AddConst(-stat.Mean(column, nil), centred.RawRowView(i))
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(len(columns[0])-1), centred)
	return &covariance
}

// Correlation returns the Pearson correlation matrix of columns that are not constant.
func Correlation(columns [][]float64) *mat.SymDense { return UnitDiagonal(Covariance(columns)) }

// UnitDiagonal rescales a covariance matrix to a correlation matrix.
func UnitDiagonal(covariance mat.Symmetric) *mat.SymDense {
	return Symmetric(covariance.SymmetricDim(), func(i, j int) float64 {
		return covariance.At(i, j) / math.Sqrt(covariance.At(i, i)) / math.Sqrt(covariance.At(j, j))
	})
}

// Symmetric returns the matrix with ones on its diagonal and entry(i, j) for i < j.
func Symmetric(size int, entry func(i, j int) float64) *mat.SymDense {
	m := mat.NewSymDense(size, nil)
	for j := range size {
		m.SetSym(j, j, 1)
		for i := range j {
			m.SetSym(i, j, entry(i, j))
		}
	}
	return m
}

// Invert returns the inverse of a positive definite matrix and the logarithm of its determinant.
func Invert(m mat.Symmetric) (inverse *mat.SymDense, logDeterminant float64, err error) {
	var root mat.Cholesky
	inverse = new(mat.SymDense)
	// Past this condition number the inverse keeps fewer than three digits.
	if !root.Factorize(m) || root.Cond() > 1e13 || root.InverseTo(inverse) != nil {
		return nil, 0, ErrSingular
	}
	return inverse, root.LogDet(), nil
}

// Subset returns the given rows and columns of m.
func Subset(m mat.Symmetric, set []int) *mat.SymDense {
	var subset mat.SymDense
	subset.SubsetSym(m, set)
	return &subset
}

// Component is a principal component.
type Component struct {
	Variance float64
	Vector   []float64 // of length 1
}

// Components returns the principal components of a covariance matrix, largest first.
func Components(covariance mat.Symmetric) ([]Component, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil, errors.New("the eigenvalues did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	components := make([]Component, covariance.SymmetricDim())
	for k, value := range eigen.Values(nil) {
		vector := mat.Col(nil, k, &vectors)
		floats.Scale(orientation(vector), vector)
		components[k] = Component{max(0, value), vector}
	}
	slices.Reverse(components)
	return components, nil
}

// orientation settles a vector's arbitrary sign: it is -1 if the largest entry is negative, else 1.
func orientation(vector []float64) float64 {
	if -floats.Min(vector) > floats.Max(vector) {
		return -1
	}
	return 1
}
