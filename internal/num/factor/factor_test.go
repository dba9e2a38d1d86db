package factor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func implied(loadings ...[]float64) *mat.SymDense {
	return Symmetric(len(loadings), func(i, j int) float64 { return floats.Dot(loadings[i], loadings[j]) })
}

// simulate returns columns with the given loadings, and the factors behind them.
func simulate(n int, loadings ...[]float64) (columns, factors [][]float64) {
	random := rand.New(rand.NewPCG(3, 4))
	normals := func(sd float64) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = sd * random.NormFloat64()
		}
		return x
	}
	for range loadings[0] {
		factors = append(factors, normals(1))
	}
	for _, row := range loadings {
		column := normals(math.Sqrt(1 - floats.Dot(row, row)))
		for k, loading := range row {
			floats.AddScaled(column, loading, factors[k])
		}
		columns = append(columns, column)
	}
	return columns, factors
}

func TestMaximumLikelihoodReproducesAnExactModel(t *testing.T) {
	one := must(MaximumLikelihood(implied([]float64{0.7}, []float64{0.8}, []float64{-0.45}), 1))
	near(t, "one factor", mat.Col(nil, 0, one.Loadings), []float64{0.7, 0.8, -0.45}, 1e-6)

	rho := implied([]float64{0.9, 0.1}, []float64{0.8, 0.3}, []float64{0.6, 0.6}, []float64{0.2, 0.9}, []float64{0.5, -0.4}, []float64{0, 0.5})
	two := must(MaximumLikelihood(rho, 2))
	near(t, "noise of two factors", two.Noise, []float64{0.18, 0.27, 0.28, 0.15, 0.59, 0.75}, 1e-5)
}

func TestAHeywoodCaseStopsAtTheLeastNoise(t *testing.T) {
	m := must(MaximumLikelihood(implied([]float64{1.05}, []float64{0.7}, []float64{0.6}), 1))
	near(t, "loadings", mat.Col(nil, 0, m.Loadings), []float64{1, 0.735, 0.63}, 1e-3)
}

func TestComponentsOfEqualCorrelations(t *testing.T) {
	rho := Symmetric(4, func(int, int) float64 { return 0.36 })
	// The eigenvalues are 1 + 3 rho and three times 1 - rho.
	near(t, "PCA", mat.Col(nil, 0, must(PCA(rho, 1)).Loadings), slices.Repeat([]float64{math.Sqrt(2.08 / 4)}, 4), 1e-12)
	near(t, "PPCA", mat.Col(nil, 0, must(PPCA(rho, 1)).Loadings), slices.Repeat([]float64{0.6}, 4), 1e-12)
}

func TestMostIdentified(t *testing.T) {
	for d, want := range map[int]int{1: 0, 2: 0, 3: 1, 4: 1, 5: 2, 6: 3, 10: 6} {
		if got := MostIdentified(d); got != want {
			t.Errorf("%d columns: got %d, want %d", d, got, want)
		}
	}
}

func TestScoresAreUnbiasedWithBartlettsVariance(t *testing.T) {
	const n = 20_000
	columns, factors := simulate(n, []float64{0.95}, []float64{0.6}, []float64{0.3}, []float64{0.8})
	scores := must(must(MaximumLikelihood(Correlation(columns), 1)).Scores(columns))
	precision := 0.0
	for _, l := range []float64{0.95, 0.6, 0.3, 0.8} {
		precision += l * l / (1 - l*l)
	}
	slope := must(Regress(scores[0], factors)).Coefficients[1]
	near(t, "slope on the factor, and variance", []float64{slope, stat.Variance(scores[0], nil)}, []float64{1, 1 + 1/precision}, 3/math.Sqrt(n))
}

func TestRegressionEqualsTheNormalEquations(t *testing.T) {
	const n = 50
	columns, _ := simulate(n, []float64{0.7}, []float64{0.8}, []float64{0.5})
	floats.AddConst(3, columns[1])
	floats.Scale(40, columns[2])
	x := mat.NewDense(3, n, slices.Concat(slices.Repeat([]float64{1}, n), columns[1], columns[2]))
	y := mat.NewVecDense(n, columns[0])
	var beta, residuals mat.VecDense
	var normal mat.SymDense
	if err := beta.SolveVec(x.T(), y); err != nil {
		t.Fatal(err)
	}
	residuals.MulVec(x.T(), &beta)
	residuals.SubVec(y, &residuals)
	normal.SymOuterK(1, x)
	inverse, _, _ := Invert(&normal)
	squares, errs := mat.Dot(&residuals, &residuals), make([]float64, 3)
	for i := range errs {
		errs[i] = math.Sqrt(squares / (n - 3) * inverse.At(i, i))
	}
	got := must(Regress(columns[0], columns[1:]))
	near(t, "coefficients", got.Coefficients, beta.RawVector().Data, 1e-10)
	near(t, "standard errors", got.Errors, errs, 1e-10)
	near(t, "R squared", []float64{got.RSquared}, []float64{1 - squares/stat.Variance(columns[0], nil)/(n-1)}, 1e-10)
}

func TestCanonicalCorrelationOfOneFactor(t *testing.T) {
	pairs := must(Canonicals(implied([]float64{0.6}, []float64{0.8}, []float64{0.5}, []float64{0.9}), 2))
	// Each set explains s/(1 + s) of the factor, where s sums l^2/(1 - l^2).
	left, right := 0.36/0.64+0.64/0.36, 0.25/0.75+0.81/0.19
	near(t, "correlations", []float64{pairs[0].Correlation, pairs[1].Correlation}, []float64{math.Sqrt(left / (1 + left) * right / (1 + right)), 0}, 1e-12)
}

func TestSparseCanonicalsKeepOnlyTheColumnsThatMatter(t *testing.T) {
	const n = 3000
	first, second, neither := []float64{0.8, 0}, []float64{0, 0.7}, []float64{0, 0}
	columns, _ := simulate(n, first, neither, first, second, neither, second, first)
	pairs := must(SparseCanonicals(Correlation(columns), 4, n))
	for k, want := range []string{"x.x...x", "...x.x."} {
		got := ""
		for _, w := range slices.Concat(pairs[k].Weights[0], pairs[k].Weights[1]) {
			got += map[bool]string{true: ".", false: "x"}[w == 0]
		}
		if got != want {
			t.Errorf("pair %d has weights on %s, want %s", k+1, got, want)
		}
	}
	near(t, "second correlation", []float64{pairs[1].Correlation}, []float64{0.49}, 3/math.Sqrt(n))
}
