package correlation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/num/near"
)

// ofRank returns the correlations of n random unit vectors, with some noise added.
func ofRank(n, rank int, noise float64) [][]float64 {
	source := rand.New(rand.NewPCG(uint64(n), uint64(rank)))
	vectors := make([][]float64, n)
	for i := range vectors {
		for range rank {
			vectors[i] = append(vectors[i], source.NormFloat64())
		}
		floats.Scale(1/floats.Norm(vectors[i], 2), vectors[i])
	}
	return Filled(n, func(i, j int) float64 {
		return max(-1, min(1, floats.Dot(vectors[i], vectors[j])+noise*source.NormFloat64()))
	})
}

func eigenvalues(m [][]float64) []float64 {
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(len(m), shifted(m, 0).Data), false)
	return eigen.Values(nil)
}

func TestRootsMultiplyBack(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {2, 1}, {30, 1}, {30, 29}, {30, 60}, {150, 7}} {
		m := ofRank(size[0], size[1], 0)
		root, err := Factor(m)
		if err != nil {
			t.Fatal(size, err)
		}
		for i, a := range root.Rows {
			for j, b := range root.Rows {
				shared := min(len(a), len(b))
				near.Check(t, fmt.Sprint(size, i, j), floats.Dot(a[:shared], b[:shared]), m[i][j], 1e-12)
			}
		}
	}
}

func TestAnIndefiniteMatrixGivesItsSmallestEigenvalue(t *testing.T) {
	for _, m := range [][][]float64{
		ofRank(5, 2, 0.1), ofRank(40, 3, 1e-7), ofRank(lanczosSteps+50, 10, 0.01), Filled(6, func(_, _ int) float64 { return -0.5 }),
	} {
		indefinite, ok := errors.AsType[*Indefinite](Check(m))
		if !ok {
			t.Fatalf("a matrix of %d rows passed", len(m))
		}
		want := eigenvalues(m)[0]
		near.Check(t, "the eigenvalue", indefinite.Smallest, want, -1e-5*want)
	}
}

func TestRepairHidesNoBadEntry(t *testing.T) {
	for says, m := range map[string][][]float64{
		"from -1 to 1": {{1, 1.2}, {1.2, 1}},
		"NaN":          {{1, math.NaN()}, {math.NaN(), 1}},
		"diagonal":     {{1, 0}, {0, 0.9}},
		"symmetric":    {{1, 0.1}, {0.2, 1}},
		"entries":      {{1, 0.1}, {0.1}},
		"0 rows":       {},
		"at most 1000": make([][]float64, MaxRepaired+1),
	} {
		if _, err := Nearest(m); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestNearestSolvesHighamsExample(t *testing.T) {
	repair, err := Nearest([][]float64{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	near.Check(t, "the distance", repair.Distance, 0.527790, 1e-6)
	near.Check(t, "the eigenvalue", repair.Smallest, 1-math.Sqrt2, 1e-12)
	near.Check(t, "neighbours", repair.Matrix[1][2], 0.760690, 1e-6)
	near.Check(t, "the ends", repair.Matrix[0][2], 0.157298, 1e-6)
	if len(repair.Changes) != 3 || repair.Changes[2].J-repair.Changes[2].I != 2 {
		t.Errorf("the smallest change should come last: %v", repair.Changes)
	}
}

// X is nearest to A exactly when X − A, with the diagonal that makes its product
// with X vanish, is semidefinite: the optimality conditions of the convex problem.
func TestNearestIsOptimal(t *testing.T) {
	for _, m := range [][][]float64{ofRank(4, 9, 0), ofRank(12, 3, 0.05), ofRank(60, 100, 0.1), ofRank(60, 1, 3)} {
		repair, err := Nearest(m)
		if err == nil {
			err = Check(repair.Matrix)
		}
		if err != nil {
			t.Fatal(err)
		}
		x := repair.Matrix
		multiplier := Filled(len(m), func(i, j int) float64 { return x[i][j] - m[i][j] })
		for i, row := range multiplier {
			row[i] -= floats.Dot(row, x[i])
		}
		for _, row := range multiplier {
			for _, column := range x {
				near.Check(t, "the product", floats.Dot(row, column), 0, 1e-6)
			}
		}
		near.Check(t, "the negative part", min(0, eigenvalues(multiplier)[0]), 0, 1e-6)
	}
}

func BenchmarkNearest(b *testing.B) {
	for _, n := range []int{100, MaxRepaired} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			m := ofRank(n, 20, 0.03)
			for b.Loop() {
				if _, err := Nearest(m); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkFactor(b *testing.B) {
	m := Filled(MaxSize, func(i, j int) float64 { return 0.2 + 0.5/float64(i-j+1) })
	for b.Loop() {
		if err := Check(m); err != nil {
			b.Fatal(err)
		}
	}
}
