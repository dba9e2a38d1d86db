package correlation

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// lanczosSteps gives the whole spectrum of a matrix up to that size. In a larger
// one the error at either end is of the order of (log n / steps)² times the spread.
const lanczosSteps = 300

// smallestEigenvalue uses Lanczos iteration with full reorthogonalisation. It takes
// seconds on the largest matrix, where a full decomposition takes many minutes.
func smallestEigenvalue(m [][]float64) float64 {
	// Any start will do that is orthogonal to no eigenvector, as a regular pattern may be.
	source := rand.New(rand.NewPCG(1, 1))
	v := make([]float64, len(m))
	for i := range v {
		v[i] = source.NormFloat64()
	}
	var basis [][]float64
	var diagonal, beside []float64
	for length := floats.Norm(v, 2); length > rounding && len(basis) < min(len(m), lanczosSteps); {
		floats.Scale(1/length, v)
		basis = append(basis, v)
		next := make([]float64, len(m))
		for i, row := range m {
			next[i] = floats.Dot(row, v)
		}
		diagonal = append(diagonal, floats.Dot(next, v))
		for range 2 { // one sweep leaves the error of its own cancellation
			for _, b := range basis {
				floats.AddScaled(next, -floats.Dot(next, b), b)
			}
		}
		v, length = next, floats.Norm(next, 2)
		beside = append(beside, length)
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, beside)
	return floats.Min(diagonal)
}
