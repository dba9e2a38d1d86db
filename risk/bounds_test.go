package risk

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

type lossAtScore = func(float64) float64

func lomaxOfIndexTwo(score float64) float64 {
	return 1/math.Sqrt(special.NormalCDF(-score)) - 1
}

func copiesOf(loss lossAtScore, n int) []lossAtScore {
	return slices.Repeat([]lossAtScore{loss}, n)
}

func unitLoan(pd float64) lossAtScore {
	return func(score float64) float64 {
		if score > -special.NormalQuantile(pd) {
			return 1
		}
		return 0
	}
}

func TestBoundsMatchKnownSolutions(t *testing.T) {
	// For d Lomax(2) risks the worst is 2 sqrt(d (d-1)/(1-p)) - d. The best is the
	// larger of one risk's VaR and d times its mean below VaR.
	lomax := func(d, p float64) [2]float64 {
		below := (2 - 2*math.Sqrt(1-p) - p) / p
		return [2]float64{max(1/math.Sqrt(1-p)-1, d*below), 2*math.Sqrt(d*(d-1)/(1-p)) - d}
	}
	normal := func(z float64) float64 { return z }
	for name, c := range map[string]struct {
		losses []lossAtScore
		level  float64
		want   [2]float64
	}{
		"one risk":     {copiesOf(lomaxOfIndexTwo, 1), 0.99, [2]float64{9, 9}},
		"eight Lomax":  {copiesOf(lomaxOfIndexTwo, 8), 0.999, lomax(8, 0.999)},
		"remote level": {copiesOf(lomaxOfIndexTwo, 3), 0.99999, lomax(3, 0.99999)},
		"fifty Lomax":  {copiesOf(lomaxOfIndexTwo, 50), 0.99, lomax(50, 0.99)},
		// Uniforms mix to a constant; two equal normals meet halfway along each part.
		"five uniforms": {copiesOf(special.NormalCDF, 5), 0.9, [2]float64{5 * 0.45, 5 * 0.95}},
		"two normals":   {copiesOf(normal, 2), 0.8, [2]float64{2 * special.NormalQuantile(0.4), 2 * special.NormalQuantile(0.9)}},
		// VaR is k only if k defaults together can have more than the tail's probability.
		"ten loans":                {copiesOf(unitLoan(0.0035), 10), 0.99, [2]float64{0, 3}},
		"loans that fill the tail": {copiesOf(unitLoan(0.005), 2), 0.99, [2]float64{0, 0}},
		"loans at the level":       {copiesOf(unitLoan(0.01), 2), 0.99, [2]float64{0, 1}},
	} {
		best, worst, err := Bounds(t.Context(), c.losses, c.level)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range []float64{best, worst} {
			if !near.Within(got, c.want[i], 0.002*math.Abs(c.want[i])) {
				t.Errorf("%s: got %v and %v, want %v", name, best, worst, c.want)
			}
		}
	}
}

func TestBoundsRefuseAndStop(t *testing.T) {
	if _, _, err := Bounds(t.Context(), copiesOf(lomaxOfIndexTwo, MaxBoundedRisks+1), 0.99); err == nil {
		t.Error("too many risks were taken")
	}
	if _, _, err := Bounds(t.Context(), copiesOf(lomaxOfIndexTwo, 2), 1); err == nil {
		t.Error("level 1 was taken")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Bounds(ctx, copiesOf(lomaxOfIndexTwo, 2), 0.99); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
}

func BenchmarkBoundsOfFiftyRisks(b *testing.B) {
	for b.Loop() {
		if _, _, err := Bounds(b.Context(), copiesOf(lomaxOfIndexTwo, 50), 0.99); err != nil {
			b.Fatal(err)
		}
	}
}
