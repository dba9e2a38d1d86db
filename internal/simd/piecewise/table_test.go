package piecewise

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

// check holds a table to its promise at many points, through both Map and At.
func check(t *testing.T, table *Table, f func(float64) float64, floor float64, point func(*rand.Rand) float64) {
	t.Helper()
	source := rand.New(rand.NewPCG(1, 2))
	x, y := make([]float64, 20003), make([]float64, 20003)
	for i := range x {
		x[i] = point(source)
	}
	table.Map(y, x)
	for i, got := range y {
		if want := f(x[i]); !near.Within(got, want, 1e-9*max(math.Abs(want), floor)) || got != table.At(x[i]) {
			t.Fatalf("at %v: Map gives %v and At %v, want %v", x[i], got, table.At(x[i]), want)
		}
	}
}

func TestEvenTablesKeepTheirToleranceInsideAndOutside(t *testing.T) {
	for name, c := range map[string]struct {
		f      func(float64) float64
		failed int
	}{
		"lognormal": {func(z float64) float64 { return math.Exp(3 * z) }, 0},
		"constant":  {func(float64) float64 { return 0.3 }, 0},
		"kink":      {func(z float64) float64 { return math.Abs(z - 0.1234) }, 1},
		"jump":      {func(z float64) float64 { return z + math.Copysign(1, z-1.7) }, 1},
		"steep":     {func(z float64) float64 { return math.Exp(30 * z) }, 16},
	} {
		t.Run(name, func(t *testing.T) {
			table := Even(c.f, -4, 4, 1e-3)
			if table.Failed() != c.failed {
				t.Errorf("%d pieces failed, want %d", table.Failed(), c.failed)
			}
			check(t, table, c.f, 1e-3, func(r *rand.Rand) float64 { return r.NormFloat64() * 4 })
		})
	}
}

func TestAConstantIsExact(t *testing.T) {
	if got := Even(func(float64) float64 { return 0.3 }, -4, 4, 1).At(1.1); got != 0.3 {
		t.Errorf("got %v", got)
	}
}

func TestSymmetricTablesAreOddAndReachAnyValue(t *testing.T) {
	for _, f := range []func(float64) float64{math.Asinh, func(x float64) float64 { return math.Tanh(x) + min(max(x, -2.2), 2.2) }} {
		table := Symmetric(f, 1)
		check(t, table, f, 1, func(r *rand.Rand) float64 { return math.Tan(math.Pi * r.Float64()) })
		if !near.Within(table.At(-2.19), -table.At(2.19), 1e-12) { // A sign bit of one coefficient is a last bit of another.
			t.Errorf("%v is not minus %v", table.At(-2.19), table.At(2.19))
		}
	}
}

func TestNormalScoresHoldInBothTails(t *testing.T) {
	if failed := NormalScores().Failed(); failed != 0 {
		t.Errorf("%d pieces failed", failed)
	}
	check(t, NormalScores(), special.NormalQuantile, 1, func(r *rand.Rand) float64 {
		return 0.5 + math.Copysign(0.5-math.Exp2(-1-30*r.Float64()), r.Float64()-0.5)
	})
	// The quantiles are mpmath's.
	for p, want := range map[float64]float64{0.5: 0, 0.975: 1.959963984540054, 1e-5: -4.264890793922825, 0x1p-53: -8.209536151601387} {
		if got := NormalScores().At(p); !near.Within(got, want, 1e-9) {
			t.Errorf("at %v got %v, want %v", p, got, want)
		}
	}
}
