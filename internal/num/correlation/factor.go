// Package correlation checks, factors and repairs correlation matrices, and turns
// Kendall, Spearman and Pearson correlations into the parameter of a Gaussian or
// t copula. A matrix is a slice of rows.
package correlation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// The largest matrices accepted. Memory grows with the square and time with the cube.
const (
	MaxSize     = 5000
	MaxRepaired = 1000
	MaxPearson  = 200
)

// rounding is how far an eigenvalue may lie below zero, or an entry from where it
// should be. It is well above the error of factoring MaxSize rows, about 1e-12,
// and far below any digit that is typed.
const rounding = 1e-10

// Indefinite is the error for a matrix that no random variables can have.
type Indefinite struct {
	Smallest float64 // eigenvalue
}

func (e *Indefinite) Error() string {
	return fmt.Sprintf("the matrix is not positive semidefinite: its smallest eigenvalue is %.4g", e.Smallest)
}

// Root is a square root of a correlation matrix. Variable i is the sum over j of
// Rows[i][j] times independent standard normal noise j.
type Root struct {
	Rows   [][]float64 // each of unit length, and without the zeros that end it
	Owners []int       // the variable that each noise first enters
}

// Check returns nil for a correlation matrix, singular or not, and *Indefinite
// for one whose only fault is a negative eigenvalue.
func Check(m [][]float64) error {
	_, err := Factor(m)
	return err
}

// Factor returns a square root of m, or the error that Check gives.
//
// The root is Cholesky's wherever that exists, because it changes smoothly with
// m, so scenarios keep their noise. A singular matrix needs pivoting to be stable.
func Factor(m [][]float64) (*Root, error) {
	if err := checkEntries(m, MaxSize); err != nil {
		return nil, err
	}
	n := len(m)
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	if upper, ok := lapack64.Potrf(shifted(m, 0)); ok {
		return rootOf(upper, order, n), nil
	}
	if _, ok := lapack64.Potrf(shifted(m, rounding)); !ok {
		return nil, &Indefinite{Smallest: smallestEigenvalue(m)}
	}
	upper, rank, _ := lapack64.Pstrf(shifted(m, 0), order, 10*rounding, make([]float64, 2*n))
	return rootOf(upper, order, rank), nil
}

func rootOf(upper blas64.Triangular, order []int, rank int) *Root {
	root := &Root{Rows: make([][]float64, len(order)), Owners: order[:rank]}
	for position, variable := range order {
		row := make([]float64, min(position+1, rank))
		for j := range row {
			row[j] = upper.Data[j*upper.Stride+position]
		}
		// The columns left out held a little of the variance.
		length := floats.Norm(row, 2)
		for j := range row {
			row[j] /= length
		}
		root.Rows[variable] = row
	}
	return root
}

// shifted returns a copy of m with shift added to its diagonal.
func shifted(m [][]float64, shift float64) blas64.Symmetric {
	n := len(m)
	data := make([]float64, n*n)
	for i, row := range m {
		copy(data[i*n:], row)
		data[i*n+i] += shift
	}
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: data}
}

// checkEntries finds the faults that no repair should hide.
func checkEntries(m [][]float64, limit int) error {
	if len(m) == 0 || len(m) > limit {
		return fmt.Errorf("the matrix has %d rows; from 1 to %d are allowed", len(m), limit)
	}
	for i, row := range m {
		if len(row) != len(m) {
			return fmt.Errorf("row %d of the matrix has %d entries, but there are %d rows", i+1, len(row), len(m))
		}
		if !(math.Abs(row[i]-1) <= rounding) {
			return fmt.Errorf("row %d of the matrix has %v on the diagonal; it must be 1", i+1, row[i])
		}
		for j, r := range row[:i] {
			if !(math.Abs(r) <= 1) {
				return fmt.Errorf("row %d, column %d of the matrix is %v; it must be from -1 to 1", i+1, j+1, r)
			}
			if !(math.Abs(r-m[j][i]) <= rounding) {
				return fmt.Errorf("the matrix is not symmetric: row %d, column %d is %v, but row %d, column %d is %v",
					i+1, j+1, r, j+1, i+1, m[j][i])
			}
		}
	}
	return nil
}

// Filled returns the symmetric matrix of n rows with ones on its diagonal and
// entry(i, j), for j < i, elsewhere.
func Filled(n int, entry func(i, j int) float64) [][]float64 {
	m := make([][]float64, n)
	for i := range m {
		m[i] = make([]float64, n)
		m[i][i] = 1
		for j := range i {
			r := entry(i, j)
			m[i][j], m[j][i] = r, r
		}
	}
	return m
}
