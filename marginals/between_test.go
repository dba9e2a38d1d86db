package marginals

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestBetweenLeavesOutItsLowerEndAndTakesInItsUpper(t *testing.T) {
	m, err := New(Spec{Family: "discrete", Lists: map[string][]float64{"values": {0, 1, 2, 3}, "probabilities": {0.4, 0.3, 0.2, 0.1}}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ weight, lo, hi, probability, mean, variance float64 }{
		{10, 0, 20, 0.5, 14, 24},
		{-10, -30, -10, 0.5, -14, 24},
		{-10, math.Inf(-1), math.Inf(1), 1, -10, 100},
		{10, 30, math.Inf(1), 0, 0, 0},
		{10, 20, 10, 0, 0, 0},
	} {
		loss, err := NewLoss(m, c.weight)
		if err != nil {
			t.Fatal(err)
		}
		probability, mean, variance := loss.Between(c.lo, c.hi)
		if !near.Within(probability, c.probability, 1e-12) || !near.Within(mean, c.mean, 1e-9) || !near.Within(variance, c.variance, 1e-9) {
			t.Errorf("%+v: got %v, %v and %v", c, probability, mean, variance)
		}
	}
}

// With alpha 1, the distance from 1 has P(distance < d) = d^beta.
func TestABetaKeepsItsDigitsNearItsUpperEnd(t *testing.T) {
	const b = 2.5
	m, err := New(Spec{Family: "beta", Numbers: map[string]float64{"alpha": 1, "beta": b}})
	if err != nil {
		t.Fatal(err)
	}
	loss, err := NewLoss(m, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range []float64{0.75, 0x1p-2, 0x1p-10, 0x1p-40} {
		probability, mean, variance := loss.Between(1-d, 2)
		near.Check(t, "the probability", probability/math.Pow(d, b), 1, 1e-12)
		near.Check(t, "the mean", mean, 1-d*b/(b+1), 1e-14)
		near.Check(t, "the variance", variance/(d*d*b/((b+1)*(b+1)*(b+2))), 1, 1e-10)
	}
}
