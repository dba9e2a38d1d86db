package piecewise

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

func studentVariable(df float64) Variable {
	return VariableOf(Symmetric(func(t float64) float64 {
		return math.Copysign(special.NormalQuantile(special.StudentCDF(-math.Abs(t), df)), t)
	}, 1))
}

// staircase is ⌈10 z⌉ for scores from −7 to 7.
func staircase() *Segments {
	b := NewSegmentBuilder(func(z float64) float64 { return math.Ceil(10 * z) }, 0)
	b.Skip(-7)
	for k := -69.0; k <= 70; k++ {
		b.Constant(k/10, k)
	}
	return b.Finish()
}

// kinked is 0 up to the score 0.3, and then rises, with a jump at 2.
func kinked(z float64) float64 {
	if z > 2 {
		return math.Exp(z)
	}
	return max(math.Expm1(z-0.3), 0)
}

func kinkedTable() *Segments {
	b := NewSegmentBuilder(kinked, 1e-3)
	b.Skip(-8)
	b.Constant(0.3, 0)
	b.Smooth(2)
	b.Smooth(8)
	return b.Finish()
}

func TestSegmentsFollowKinksAndJumps(t *testing.T) {
	table := kinkedTable()
	f, x, y := Of(table), make([]float64, 2001), make([]float64, 2001)
	for i := range x {
		x[i] = float64(i-1000) / 100
	}
	f.Map(y, x)
	for i, got := range y {
		if want := kinked(x[i]); !near.Within(got, want, 1e-9*max(want, 1e-3)) || want == 0 && got != 0 || got != table.At(x[i]) {
			t.Fatalf("at %v: Map gives %v and At %v, want %v", x[i], got, table.At(x[i]), want)
		}
	}
	near.Check(t, "the share left to the function", table.Skipped(), 0, 1e-14)
}

func TestOneComposedTableGivesWhatTheTwoStepsDo(t *testing.T) {
	falling := VariableOf(Even(func(x float64) float64 { return -math.Sinh(x / 2) }, -4.5, 4.5, 1))
	softPlus := func(z float64) float64 { return math.Log1p(math.Exp(2 * z)) }
	for variable, v := range map[string]Variable{"t(4)": studentVariable(4), "flipped t(30)": studentVariable(30).Flipped(), "falling": falling} {
		for name, c := range map[string]struct {
			core      Core
			tolerance float64
		}{
			"identity": {Identity(), 0}, "steps": {staircase(), 0}, "exponential": {Exponential(1.3), 3e-10}, "kinked": {kinkedTable(), 3e-10},
			"smooth": {Range{Lo: -4, Hi: 4, Floor: 1e-3, Unbroken: true}.Table(softPlus), 3e-10},
		} {
			f := Of(c.core).Scaled(-3, 0).Within(-500, 9)
			composed, ok := new(Compositions).Of(f, v)
			if !ok {
				t.Fatalf("%s of %s is not composed", name, variable)
			}
			source, inverse := rand.New(rand.NewPCG(1, 2)), v.Inverse()
			var x []float64
			for range 5000 {
				x = append(x, 2*source.NormFloat64())
			}
			for k := -30.0; k <= 30; k++ { // on both sides of the jumps
				at, _ := inverse(k / 10)
				x = append(x, at, math.Nextafter(at, math.Inf(1)))
			}
			scores, want, got := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
			for i := range x {
				scores[i] = v.Score(x[i])
			}
			f.Map(want, scores)
			composed.Map(got, x)
			for i := range x {
				if !near.Within(got[i], want[i], c.tolerance*max(math.Abs(want[i]), 3e-3)) {
					t.Fatalf("%s of %s at %v: got %v, want %v", name, variable, x[i], got[i], want[i])
				}
			}
		}
	}
}

func TestAnOpaqueCoreIsNotComposed(t *testing.T) {
	if _, ok := new(Compositions).Of(Of(Opaque(math.Floor, nil)), studentVariable(4)); ok {
		t.Error("it was composed")
	}
}

func TestStagesHaveTheBitsOfOneStepAfterAnother(t *testing.T) {
	base := Of(Identity()).Within(-1, 2).Scaled(-0.3, 0.1).Within(-0.4, 5).Scaled(7, 1)
	capped := base.Within(0, 3)
	x, uncapped, got := []float64{-3, -0.7, 0.2, 1.5, 1.9, 4}, make([]float64, 6), make([]float64, 6)
	base.Map(uncapped, x)
	capped.Map(got, x)
	for i, value := range x {
		want := math.FMA(max(-0.4, math.FMA(max(-1, min(value, 2)), -0.3, 0.1)), 7, 1)
		near.Check(t, "four stages", uncapped[i], want, 0)
		near.Check(t, "and a cap", got[i], max(0, min(want, 3)), 0)
	}
}

func TestLogExponentialsHoldInBothTails(t *testing.T) {
	check(t, LogExponentials(), func(u float64) float64 { return math.Log(-math.Log(u)) }, 1, func(r *rand.Rand) float64 {
		return 0.5 + math.Copysign(0.5-math.Exp2(-1-30*r.Float64()), r.Float64()-0.5)
	})
}

func TestNormalProbabilitiesKeepTheirDigitsInTheLowerTail(t *testing.T) {
	if failed := NormalProbabilities().Failed(); failed != 0 {
		t.Errorf("%d pieces failed", failed)
	}
	check(t, NormalProbabilities(), special.NormalCDF, 0, func(r *rand.Rand) float64 { return 20*r.Float64() - 10 })
}
