package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

var awkward = []float64{
	0, math.Copysign(0, -1), 1, -1, 0.5, math.NaN(), math.Inf(1), math.Inf(-1),
	math.MaxFloat64, -math.MaxFloat64, 5e-324, 709.9, -745.1, 1e-300,
}

// sample returns n seeded values that start off a vector's alignment, with awkward ones among them if asked.
func sample(seed uint64, n int, withAwkward bool) []float64 {
	source := rand.New(rand.NewPCG(seed, 1))
	values := make([]float64, n+3)[3:]
	for i := range values {
		values[i] = source.NormFloat64() * 2
		if withAwkward && source.IntN(4) == 0 {
			values[i] = awkward[source.IntN(len(awkward))]
		}
	}
	return values
}

func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// using runs f with a tier active.
func using(t tier, f func()) {
	defer func(before tier) { active = before }(active)
	active = t
	f()
}

// onEveryTier runs a check in a subtest for each tier, so that the log shows which were tested.
func onEveryTier(t *testing.T, check func(*testing.T)) {
	for _, tier := range tiers() {
		t.Run(tier.name, func(t *testing.T) { using(tier, func() { check(t) }) })
	}
}

// calls are the kernels that fill dst from up to two inputs.
func calls() map[string]func(dst, a, b []float64) {
	// A table's input and output must not overlap.
	table := func(m mapper) func(dst, a, _ []float64) {
		return func(dst, a, _ []float64) { m.Map(dst, slices.Clone(a), 1.1, -0.3, math.Atan) }
	}
	return map[string]func(dst, a, b []float64){
		"add": Add, "mul": Mul, "max": Max,
		"affine":        func(dst, a, _ []float64) { Affine(dst, a, 1.1, -0.3) },
		"addScaled":     func(dst, a, b []float64) { AddScaled(dst, a, b, 0.7) },
		"clamp":         func(dst, a, _ []float64) { Clamp(dst, a, 0, 1.5) },
		"step":          func(dst, a, b []float64) { Step(dst, a, b, 45, -1) },
		"addStep":       func(dst, a, b []float64) { copy(dst, a); AddStep(dst, a, b, 45, -1) },
		"exp":           func(dst, a, _ []float64) { Exp(dst, a) },
		"log":           func(dst, a, _ []float64) { Log(dst, a) },
		"scaledExp":     func(dst, a, _ []float64) { ScaledExp(dst, a, 0.8, -1.1, 3) },
		"addBothScaled": func(dst, a, b []float64) { AddBothScaled(dst, a, b, 0.3, 0.7) },
		"even":          table(testPolynomial(even)),
		"half octaves":  table(testPolynomial(halfOctaves)),
		"octaves":       table(testPolynomial(Layout{Centre: 0.5, Scale: -1, Offset: 0.5, TwoSided: true, First: 0x1p-17, Pieces: 16}.Split(4))),
		"segments":      table(testSegments(300, Terms)),
		"steps":         table(testSegments(300, 1)),
		"keepAbove":     func(dst, a, b []float64) { KeepAbove(dst, a, b, 0.5) },
		"weightedSums": func(dst, a, b []float64) {
			sum, deviation, squares := WeightedSums(a, b, 0.25)
			clear(dst)
			copy(dst, []float64{sum, deviation, squares})
		},
		"dot": func(dst, a, b []float64) {
			sum := Dot(a, b)
			clear(dst)
			copy(dst, []float64{sum})
		},
		"powers": func(dst, a, _ []float64) {
			sums := new(PowerSums).Of(a, 0.25)
			clear(dst)
			copy(dst, sums[:])
		},
		"above": func(dst, a, _ []float64) { spell(dst, Above(a[:min(len(a), Width)], 0.5)) },
		"below": func(dst, a, _ []float64) { spell(dst, Below(a[:min(len(a), Width)], 0.5)) },
	}
}

func spell(dst []float64, m Mask) {
	clear(dst)
	for i := range m.All() {
		dst[i] = 1
	}
}

func TestEveryTierGivesTheBitsOfTheGoKernelsAndStaysInBounds(t *testing.T) {
	const guard, sentinel = 9, -12345.0
	for _, tier := range tiers() {
		for name, call := range calls() {
			for _, n := range []int{0, 1, 7, 8, 31, 32, 33, 65, 255, 256, 257, 4001} {
				for _, withAwkward := range []bool{false, true} {
					a, b := sample(1, n, withAwkward), sample(2, n, withAwkward)
					want := slices.Repeat([]float64{sentinel}, n+2*guard)
					got := slices.Clone(want)
					using(portable, func() { call(want[guard:guard+n], a, b) })
					using(tier, func() { call(got[guard:guard+n], a, b) })
					if !slices.EqualFunc(got, want, sameBits) || got[guard-1] != sentinel || got[guard+n] != sentinel {
						t.Errorf("%s %s differs from Go on %d values (awkward: %v)", tier.name, name, n, withAwkward)
					}
					using(tier, func() { call(a, a, b) })
					if !slices.EqualFunc(a, want[guard:guard+n], sameBits) {
						t.Errorf("%s %s differs in place on %d values", tier.name, name, n)
					}
				}
			}
		}
	}
}

func TestMasksMarkStrictComparisons(t *testing.T) { onEveryTier(t, checkMasks) }

func checkMasks(t *testing.T) {
	x := sample(3, Width, true)
	above, below := Above(x, 0.5), Below(x, 0.5)
	var wantAbove, wantBelow []int
	for i, v := range x {
		if v > 0.5 {
			wantAbove = append(wantAbove, i)
		} else if v < 0.5 {
			wantBelow = append(wantBelow, i)
		}
	}
	if !slices.Equal(slices.Collect(above.All()), wantAbove) || !slices.Equal(slices.Collect(below.All()), wantBelow) {
		t.Errorf("above %x and below %x do not mark %v and %v", above, below, wantAbove, wantBelow)
	}
	if above.Count() != len(wantAbove) || above.And(below).Count() != 0 || above.AndNot(below) != above {
		t.Errorf("masks %x and %x count or combine wrongly", above, below)
	}
}

func TestLinearIsTheMatrixProductOnEveryTier(t *testing.T) {
	for _, tier := range tiers() {
		for _, n := range []int{1, 2, 3, 4, 5, 20, 23} {
			rows, src, dst := make([][]float64, n), NewColumns(n), NewColumns(n+1)
			for i := range rows {
				rows[i] = sample(uint64(i), i+1, false)
				copy(src.At(i), sample(uint64(100+i), Width, false))
			}
			dst.At(n)[0] = 7
			using(tier, func() { NewLinear(rows).Apply(dst, src) })
			for i, row := range rows {
				for at, got := range dst.At(i) {
					var want float64
					for j, weight := range row {
						want = math.FMA(weight, src.At(j)[at], want)
					}
					if got != want {
						t.Fatalf("%s, %d rows: row %d, draw %d is %v, want %v", tier.name, n, i, at, got, want)
					}
				}
			}
			if dst.At(n)[0] != 7 {
				t.Errorf("%s, %d rows: wrote past the last row", tier.name, n)
			}
		}
	}
}

func TestDotIsTheSumOfProducts(t *testing.T) {
	onEveryTier(t, func(t *testing.T) {
		a, b := make([]float64, 100), slices.Repeat([]float64{2}, 100)
		for i := range a {
			a[i] = float64(i + 1)
		}
		near.Check(t, "twice the sum of 1 to 100", Dot(a, b), 10100, 0)
		sum, deviation, squares := WeightedSums(a, b, 1)
		near.Check(t, "the weighted sum", sum, 10100, 0)
		near.Check(t, "four times the sum of 0 to 99", deviation, 4*4950, 0)
		near.Check(t, "four times the sum of their squares", squares, 4*328350, 0)
	})
}

func TestExpAndLogMatchTheStandardLibrary(t *testing.T) { onEveryTier(t, checkExpAndLog) }

func checkExpAndLog(t *testing.T) {
	x, y := sample(4, 20000, false), make([]float64, 20000)
	Affine(x[:10000], x[:10000], 70, 0)
	Exp(y, x)
	for i, got := range y {
		if want := math.Exp(x[i]); !near.Within(got, want, 2e-13*want) {
			t.Fatalf("exp(%v) = %v, want %v", x[i], got, want)
		}
	}
	Log(x, y)
	for i, got := range x {
		if want := math.Log(y[i]); !near.Within(got, want, 1e-15*math.Abs(want)) {
			t.Fatalf("log(%v) = %v, want %v", y[i], got, want)
		}
	}
	// A slice shorter than a run would be left to the Go kernel.
	edges := slices.Repeat([]float64{math.Inf(-1), -800, 0, 709.9, math.Inf(1)}, run)
	Exp(edges, edges)
	if want := []float64{0, 0, 1, math.Inf(1), math.Inf(1)}; !slices.Equal(edges, slices.Repeat(want, run)) {
		t.Errorf("exp at the edges is %v, want %v", edges, want)
	}
}

// Without this, a run of the tests under a kernel that the machine lacks would pass on another.
func TestTheKernelThatWasAskedForIsInUse(t *testing.T) {
	name, err := Name()
	if asked := os.Getenv("AGGREGATE_KERNEL"); err != nil || asked != "" && asked != name {
		t.Fatalf("asked for %q, and got %s: %v", asked, name, err)
	}
}

func TestNoVectorTierBorrowsAGoKernel(t *testing.T) {
	for _, vector := range vectorTiers() {
		ours, theirs := reflect.ValueOf(vector), reflect.ValueOf(portable)
		for i := range ours.NumField() {
			if f := ours.Field(i); f.Kind() == reflect.Func && (f.IsNil() || f.Pointer() == theirs.Field(i).Pointer()) {
				t.Errorf("%s has no %s of its own", vector.name, ours.Type().Field(i).Name)
			}
		}
	}
}

func TestAnUnknownKernelIsAnErrorThatListsTheKnown(t *testing.T) {
	if _, err := choose("sse"); err == nil || !strings.Contains(err.Error(), "go") {
		t.Errorf("got %v", err)
	}
	if chosen, err := choose("go"); err != nil || chosen.name != "go" {
		t.Errorf("got %s, %v", chosen.name, err)
	}
}

func BenchmarkKernels(b *testing.B) {
	block := NewColumns(3)
	copy(block.At(1), sample(1, Width, false))
	Clamp(block.At(1), block.At(1), 0.1, 0.9)
	all := calls()
	cipher, counters := NewCipher([16]byte{}), make([]byte, Width*8)
	all["addBelow"] = func(dst, a, _ []float64) { cipher.AddBelow(dst, a, counters, 1, 2) }
	all["uniforms"] = func(dst, _, _ []float64) { cipher.Uniforms(dst, counters, 1) }
	for name, m := range map[string]mapper{"even": testPolynomial(even), "segments": testSegments(30, Terms), "steps": testSegments(30, 1)} {
		all[name] = func(dst, a, _ []float64) { m.Map(dst, a, 1, 0, math.Abs) }
	}
	triangle, noises, factors := make([][]float64, 20), NewColumns(20), NewColumns(20)
	for i := range triangle {
		triangle[i] = sample(1, i+1, false)
	}
	linear := NewLinear(triangle)
	all["20 by 20"] = func(_, _, _ []float64) { linear.Apply(factors, noises) }
	sieve := NewSieve(2)
	all["sieve"] = func(_, a, _ []float64) { sieve.Candidates(a, -2, []SieveTerm{{0, 0.4}, {1, 0.2}}) }
	for _, tier := range tiers() {
		for _, name := range []string{"add", "step", "exp", "log", "even", "segments", "steps", "sieve", "dot", "above", "20 by 20", "uniforms", "addBelow"} {
			b.Run(tier.name+"/"+name, func(b *testing.B) {
				call := all[name]
				using(tier, func() {
					for b.Loop() {
						call(block.At(0), block.At(1), block.At(2))
					}
				})
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/Width, "ns/value")
			})
		}
	}
}
