package numeric

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestClosedForms(t *testing.T) {
	bell := func(x float64) float64 { return math.Exp(-x * x / 2) }
	for name, c := range map[string]struct{ got, want float64 }{
		"a bell":                {Integral(bell, 1e-12, -40, 0, 40), math.Sqrt(2 * math.Pi)},
		"a far tail":            {Integral(bell, 1e-12, 20, 40), math.Sqrt(math.Pi/2) * math.Erfc(20/math.Sqrt2)},
		"an infinite slope":     {Integral(math.Sqrt, 1e-12, 0, 1), 2.0 / 3},
		"an unmarked kink":      {Integral(math.Abs, 1e-12, -1, 2), 2.5},
		"an empty stretch":      {Integral(bell, 1e-12, 1, 1), 0},
		"a cube root":           {Root(func(x float64) float64 { return x*x*x - 2 }, 0, 100), math.Cbrt(2)},
		"a tiny root":           {Root(func(x float64) float64 { return math.Log(x) + 200 }, 0, 1), math.Exp(-200)},
		"a jump":                {Root(func(x float64) float64 { return math.Floor(x) - 2.5 }, 0, 10), 3},
		"no crossing":           {Root(math.Exp, -1, 1), -1},
		"a distant root":        {Solve(func(x float64) float64 { return math.Asinh(x) + 30 }, 0), -math.Sinh(30)},
		"Log1pExp, large":       {Log1pExp(1000), 1000},
		"Log1pExp, small":       {Log1pExp(-100), math.Exp(-100)},
		"Log1mExp, near zero":   {Log1mExp(-1e-30), math.Log(1e-30)},
		"Log1mExp, far":         {Log1mExp(-100), -math.Exp(-100)},
		"LogExpm1":              {LogExpm1(Log1pExp(0.3)), 0.3},
		"LogAddExp, very small": {LogAddExp(-1000, -1000+math.Log(3)), -1000 + math.Log(4)},
	} {
		if !near.Within(c.got, c.want, 1e-11*math.Abs(c.want)) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
