package marginals

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// catalogue is every marginal with reference values, and those that have none.
func catalogue(t testing.TB) []Spec {
	layered := compoundOf(poisson(10), spec("lomax", numbers{"alpha": 3, "scale": 10, "deductible": 10, "limit": 10}))
	layered.Numbers = numbers{"truncate.min": 1, "deductible": 5, "limit": 20}
	observations := make([]float64, 3000)
	for i := range observations {
		observations[i] = math.Round(1e4*math.Exp(3*math.Sin(float64(i)))) / 100
	}
	history := Spec{Family: "empirical", Lists: lists{"values": observations}}
	specs := []Spec{
		history, layered,
		compoundOf(poisson(3), spec("gamma", numbers{"shape": 2, "scale": 50})),
		compoundOf(poisson(25), spec("pareto", numbers{"alpha": 1.3, "min": 2})),
		compoundOf(poisson(2), Spec{Family: "discrete", Lists: lists{"values": {0.1, 0.3, 2}}}),
		poisson(1e10),
		spec("negative_binomial", numbers{"mean": 1e5, "sd": 5e4}),
		spec("negative_binomial", numbers{"mean": 1e5, "sd": 5e4, "truncate.min": 5e4, "zero_probability": 0.2}),
		{Family: "mixture", Lists: lists{"probabilities": {0.97, 0.03}}, Components: []Spec{history, spec("gpd", numbers{"xi": 0.4, "scale": 900, "shift": 2100})}},
	}
	estimate := spec("pert", numbers{"min": 1, "mode": 4, "max": 20})
	specs = append(specs, givenByQuantiles()...)
	specs = append(specs, uncertain(estimate), compoundOf(uncertain(estimate), ranged("lognormal", nil, 1, 100)),
		compoundOf(spec("binomial", numbers{"n": 5, "p": 0.7}), spec("triangular", numbers{"min": 1, "mode": 2, "max": 9, "franchise": 3})),
		spec("binomial", numbers{"n": 1e11, "p": 0.4}),
		Spec{Family: "curve", Lists: lists{"return_periods": {50, 1000}, "losses": {220, 1000}}, Numbers: numbers{"mean": 20}},
	)
	for _, c := range readReferences(t, "exact").Cases {
		specs = append(specs, c.Spec)
	}
	return append(specs, loans()...)
}

func TestCatalogueHasEveryForm(t *testing.T) {
	specs := catalogue(t)
	for _, f := range Families() {
		for _, form := range f.Forms {
			if !slices.ContainsFunc(specs, func(s Spec) bool {
				return s.Family == f.Name && containsAll(withValuesAsOne((&arguments{spec: &s}).names(nil)), form)
			}) {
				t.Errorf("no case has %s with %v", f.Name, form)
			}
		}
	}
}

func TestEveryMarginalPassesTheSharedChecks(t *testing.T) {
	// Scores at random, and evenly out past the end of every table.
	random := rand.New(rand.NewPCG(1, 2))
	var scores []float64
	for z := -9.0; z <= 9; z += 1.0 / 16 {
		scores = append(scores, z, random.NormFloat64(), random.NormFloat64(), 2*random.NormFloat64())
	}
	slices.Sort(scores)
	tables := NewTables()
	for _, s := range catalogue(t) {
		m := lossOf(t, s, 1).Marginal()
		for _, weight := range []float64{1, -0.3} {
			l, err := NewLoss(m, weight)
			if err != nil {
				t.Fatal(err)
			}
			t.Run(l.String(), func(t *testing.T) {
				checkMapper(t, l, tables.Mapper(l), scores, offsetOf(s))
				checkLevels(t, l, offsetOf(s))
				checkShortfall(t, l)
			})
		}
	}
}

// checkMapper holds the table against the exact function.
func checkMapper(t *testing.T, l *Loss, m Mapper, scores []float64, offset float64) {
	mapped := make([]float64, len(scores))
	m.Map(mapped, scores)
	lo, hi := l.Range()
	atoms, _ := atomsOf(l.size)
	floor, direction := max(tableFloor(l), offset*math.Abs(l.Weight())), 1.0
	if l.Falls() {
		direction = -1
	}
	for i, z := range scores {
		exact, got := l.At(z), mapped[i]
		checkAt(t, "the table", z, got, exact, 1e-9, floor)
		if _, atom := slices.BinarySearch(atoms, l.signed(exact)); atom && math.Abs(z) < 4 && l.At(z-1e-6) == l.At(z+1e-6) && math.Float64bits(got) != math.Float64bits(exact) {
			t.Errorf("the atom %v comes out as %v", exact, got)
		}
		if !(lo <= min(got, exact) && max(got, exact) <= hi) {
			t.Errorf("at %v, %v or %v is outside %v to %v", z, got, exact, lo, hi)
		}
		if i > 0 && direction*(got-mapped[i-1]) < -1e-12*math.Abs(got)-1e-280 {
			t.Errorf("at %v the table turns back, from %v to %v", z, mapped[i-1], got)
		}
		if t.Failed() {
			return
		}
	}
	block := scores[len(scores)/2:][:kernel.Width]
	if n := testing.AllocsPerRun(1, func() { m.Map(mapped[:kernel.Width], block) }); n > 0 {
		t.Errorf("a block allocates %v times", n)
	}
}

// offsetOf is the size of what is added to a table's values.
func offsetOf(s Spec) float64 {
	offset := math.Abs(s.Numbers[termShift]) + s.Numbers[termDeductible]
	if s.Family == "triangular" { // its table is on 0 to 1, and min shifts that
		offset += max(-s.Numbers["min"], 0)
	}
	return offset
}

// checkLevels holds VaR against its definition. A value has only the digits that the offset added to it leaves.
func checkLevels(t *testing.T, l *Loss, offset float64) {
	for _, p := range []float64{0.001, 0.1, 0.5, 0.7, 0.9, 0.98, 0.99, 0.995, 0.9999} {
		v := l.VaR(p)
		rounding := 1e-9*math.Abs(v) + 1e-14*(offset+tableFloor(l)) + 1e-280
		if above, below := l.Above(v+rounding), l.Below(v-rounding); !(above <= (1-p)*(1+1e-9) && below <= p*(1+1e-9)) {
			t.Errorf("VaR at %v is %v, with %v below and %v above", p, v, below, above)
		}
		if es := l.ES(p); !(es >= v) {
			t.Errorf("at %v, ES is %v and VaR %v", p, es, v)
		}
	}
}

// checkShortfall holds ES against the mean of VaR over the levels between two,
// which lies between the sums from the left and the right ends of its steps.
func checkShortfall(t *testing.T, l *Loss) {
	const from, to, steps = 0.6, 0.995, 1000
	if l.ES(to) == infinity {
		return
	}
	var left, right float64
	z, step := special.NormalQuantile(from), (special.NormalQuantile(to)-special.NormalQuantile(from))/steps
	p, v := from, l.VaR(from)
	for range steps {
		z += step
		nextP := special.NormalCDF(z)
		nextV := l.VaR(nextP)
		left, right, p, v = left+v*(nextP-p), right+nextV*(nextP-p), nextP, nextV
	}
	got := (1-from)*l.ES(from) - (1-to)*l.ES(to)
	if slack := 1e-9 * (1 - from) * math.Abs(l.ES(from)); !(left-slack <= got && got <= right+slack) {
		t.Errorf("ES implies the integral %v of VaR, which is between %v and %v", got, left, right)
	}
}

func TestTablesRarelyAskTheExactFunction(t *testing.T) {
	for _, s := range catalogue(t) {
		l := lossOf(t, s, 1)
		if _, wide := withWideCountsTabulated(l.size); wide {
			continue // these have a table of their own
		}
		if slow := segmentsOf(l.size, errorFloor(l.size)).Skipped(); !(slow <= 1e-4) {
			t.Errorf("%v: %v of the draws take the slow path", l, slow)
		}
	}
}

func BenchmarkMap(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	scores, losses := make([]float64, 256*kernel.Width), make([]float64, kernel.Width)
	for i := range scores {
		scores[i] = random.NormFloat64()
	}
	for _, s := range catalogue(b) {
		l := lossOf(b, s, 1)
		b.Run(l.String(), func(b *testing.B) {
			m := NewTables().Mapper(l)
			for i := 0; b.Loop(); i++ {
				m.Map(losses, scores[i%256*kernel.Width:][:kernel.Width])
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*kernel.Width), "ns/value")
		})
	}
}

// BenchmarkSetUp is all that a job does for a risk before the first draw.
func BenchmarkSetUp(b *testing.B) {
	for _, s := range catalogue(b) {
		b.Run(lossOf(b, s, 1).String(), func(b *testing.B) {
			for b.Loop() {
				l := lossOf(b, s, 1)
				_ = l.Mean() + l.SD() + l.VaR(0.995) + l.ES(0.995)
				NewTables().Mapper(l)
			}
		})
	}
}

// BenchmarkPlainRisk is the part of that which a book of a million risks repeats.
func BenchmarkPlainRisk(b *testing.B) {
	tables := NewTables()
	for _, s := range []Spec{
		loanOf(0.02),
		spec("lognormal", numbers{"mean": 120, "cv": 0.15}),
		spec("gamma", numbers{"shape": 2.5, "scale": 8}),
		spec("pareto", numbers{"alpha": 2.5, "min": 8, "limit": 400}),
	} {
		b.Run(s.Family, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				l := lossOf(b, s, 1)
				_ = l.Mean() + l.SD() + l.VaR(0.995) + l.ES(0.995)
				tables.Mapper(l)
			}
		})
	}
}
