package rank

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/num/near"
)

func normalPair(seed uint64, n int, rho float64) (x, y []float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range n {
		a := random.NormFloat64()
		x, y = append(x, a), append(y, rho*a+math.Sqrt(1-rho*rho)*random.NormFloat64())
	}
	return x, y
}

func mapped(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

func TestTiesShareTheMeanOfTheirRanks(t *testing.T) {
	r := Of([]float64{7, 1, 7, 3, 7})
	if got := r.Average(); !slices.Equal(got, []float64{4, 1, 4, 2, 4}) || r.Distinct() != 3 || r.LargestTie() != 3 {
		t.Errorf("ranks %v, %d distinct, largest tie %d", got, r.Distinct(), r.LargestTie())
	}
}

func TestSubsetEqualsRankingAfresh(t *testing.T) {
	got := Of([]float64{5, math.NaN(), 2, 5, 9, 2, 1}).Subset([]int{0, 2, 3, 6})
	if want := Of([]float64{5, 2, 5, 1}); !slices.Equal(got.Average(), want.Average()) || !Same(got, want) {
		t.Errorf("got %v, want %v", got.Average(), want.Average())
	}
}

func TestKendallEqualsItsDefinitionWithTies(t *testing.T) {
	for seed, step := range []float64{1e-9, 0.3, 2} {
		x, y := normalPair(uint64(seed), 300, -0.4)
		round := func(v float64) float64 { return math.Round(v / step) }
		x, y = mapped(x, round), mapped(y, round)
		var balance, untiedX, untiedY float64
		for i := range x {
			for j := range i {
				a, b := max(-1, min(1, x[i]-x[j])), max(-1, min(1, y[i]-y[j]))
				balance, untiedX, untiedY = balance+a*b, untiedX+a*a, untiedY+b*b
			}
		}
		if got, want := Kendall(Of(x), Of(y)), balance/math.Sqrt(untiedX*untiedY); !near.Within(got, want, 1e-14) {
			t.Errorf("rounded to %v: got %v, want %v", step, got, want)
		}
	}
}

func TestConcordanceOfNormalsHasItsClosedForms(t *testing.T) {
	const n, rho = 40_000, 0.6
	x, y := normalPair(1, n, rho)
	a, b := Of(x), Of(y)
	got := []float64{Kendall(a, b), Spearman(a, b), Gini(a, b)}
	want := []float64{2 / math.Pi * math.Asin(rho), 6 / math.Pi * math.Asin(rho/2), 2 / math.Pi * (math.Asin((1+rho)/2) - math.Asin((1-rho)/2))}
	if !floats.EqualApprox(got, want, 3/math.Sqrt(n)) {
		t.Errorf("Kendall, Spearman and Gini are %v, want %v", got, want)
	}
}

func TestGiniReachesBothEndsForOddAndEvenCounts(t *testing.T) {
	for _, x := range [][]float64{{1, 2, 3, 4, 5}, {1, 2, 3, 4, 5, 6}} {
		up, down := Of(x), Of(mapped(x, func(v float64) float64 { return -v }))
		if Gini(up, up) != 1 || Gini(up, down) != -1 || !Same(up, down) {
			t.Errorf("%d values: %v and %v", len(x), Gini(up, up), Gini(up, down))
		}
	}
}

func TestTailsAreStrictlyBeyondTheQuantile(t *testing.T) {
	x := floats.Span(make([]float64, 100), 1, 100)
	if r := Of(x); r.Upper(0.55).Count != 45 || r.Lower(0.55).Count != 45 || r.Upper(0.55).Shared(r.Upper(0.9)) != 10 {
		t.Errorf("above the 55th of 100 values: %d; below its mirror: %d", r.Upper(0.55).Count, r.Lower(0.55).Count)
	}
	if zeros := Of(mapped(x, func(v float64) float64 { return max(0, v-97) })); zeros.Upper(0.9).Count != 3 || zeros.Lower(0.9).Count != 0 {
		t.Error("rows that tie with the quantile are in a tail")
	}
}

func TestMutualInformation(t *testing.T) {
	const n = 10_000
	x, noise := normalPair(2, n, 0)
	_, adjacent := normalPair(2, n, 0.9)
	sign := func(v float64) float64 { return math.Copysign(1, v) }
	for name, c := range map[string]struct {
		x, y []float64
		want float64
	}{
		"independent":                {x, noise, 0},
		"normal":                     {x, adjacent, -math.Log(1-0.81) / 2},
		"a coin with itself":         {mapped(x, sign), mapped(x, sign), math.Ln2},
		"independent coins in order": {slices.Sorted(slices.Values(mapped(x, sign))), mapped(noise, sign), 0},
	} {
		if got := MutualInformation(Of(c.x), Of(c.y)); !near.Within(got, c.want, 3/math.Sqrt(n)) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	a, square := Of(x), Of(mapped(x, func(v float64) float64 { return v * v }))
	if !(MutualInformation(a, square) >= 3) || !near.Within(Kendall(a, square), 0, 0.05) {
		t.Errorf("Y = X squared: information %v, tau %v", MutualInformation(a, square), Kendall(a, square))
	}
}

func TestMutualInformationIsUnbiasedInSmallSamples(t *testing.T) {
	const runs = 200
	mean := 0.0
	for seed := range uint64(runs) {
		x, y := normalPair(seed, 250, 0.6)
		mean += MutualInformation(Of(x), Of(y)) / runs
	}
	if want := -math.Log(1-0.36) / 2; !near.Within(mean, want, 0.02) {
		t.Errorf("mean of %d estimates is %v, want %v", runs, mean, want)
	}
}
