package marginals

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/special"
)

// compoundTolerance is a third of the 0.1% that is promised.
const compoundTolerance = 3.3e-4

func TestCompoundsMatchLaplaceInversion(t *testing.T) {
	r := readReferences(t, "compound")
	for _, c := range r.Cases {
		l := lossOf(t, c.Spec, 1)
		t.Run(l.String(), func(t *testing.T) {
			for i, p := range r.Levels {
				checkAt(t, "VaR", p, l.VaR(p), c.VaR[i], compoundTolerance, 0)
				if len(c.ES) > 0 {
					checkAt(t, "ES", p, l.ES(p), c.ES[i], compoundTolerance, 0)
				} else if es := l.ES(p); es != infinity {
					t.Errorf("ES at %v is %v, want +Inf", p, es)
				}
			}
		})
	}
}

func TestCompoundOfConstantClaimsIsItsCount(t *testing.T) {
	for _, frequency := range []Spec{
		poisson(0.01), poisson(7), poisson(10000),
		spec("negative_binomial", numbers{"mean": 50, "sd": 30, "zero_probability": 0.2}),
		spec("poisson", numbers{"mean": 4, "truncate.min": 1, "limit": 9}),
		{Family: "discrete", Lists: lists{"values": {0, 3, 500}, "probabilities": {0.6, 0.398, 0.002}}},
	} {
		sum, count := lossOf(t, compoundOf(frequency, spec("constant", numbers{"value": 2.5})), 1), lossOf(t, frequency, 2.5)
		t.Run(count.String(), func(t *testing.T) {
			for _, p := range []float64{0.01, 0.5, 0.995, 0.9999} {
				checkAt(t, "VaR", p, sum.VaR(p), count.VaR(p), 0, 0)
				checkAt(t, "ES", p, sum.ES(p), count.ES(p), 1e-5, 0)
			}
			checkAt(t, "the sd", 0, sum.SD(), count.SD(), 1e-12, 0)
		})
	}
}

func TestCompoundOfOneClaimIsThatClaim(t *testing.T) {
	for _, s := range catalogue(t) {
		claim := lossOf(t, s, 1)
		if s.Rating != "" || claim.Below(0) > 0 || claim.VaR(0.05) < 1e-15*claim.VaR(0.5) {
			continue // refused, or below the lowest octave
		}
		t.Run(claim.String(), func(t *testing.T) {
			sum := lossOf(t, compoundOf(spec("constant", numbers{"value": 1}), s), 1)
			for _, p := range []float64{0.0512, 0.4321, 0.8765, 0.9951, 0.99991} {
				checkAt(t, "VaR", p, sum.VaR(p), claim.VaR(p), compoundTolerance, 0)
				checkAt(t, "ES", p, sum.ES(p), claim.ES(p), compoundTolerance, 0)
			}
		})
	}
}

func TestCompoundOfManyNarrowClaimsIsNotSmeared(t *testing.T) {
	sum := lossOf(t, compoundOf(spec("constant", numbers{"value": 10000}), spec("gamma", numbers{"shape": 25, "scale": 1})), 1)
	for _, p := range []float64{0.001, 0.5, 0.9999} {
		checkAt(t, "VaR", p, sum.VaR(p), special.GammaAt(special.NormalQuantile(p), 250000), compoundTolerance, 0)
	}
}

func TestCompoundKeepsTheAtomsOfALimit(t *testing.T) {
	// Of ten claims, 10/8 reach the layer and 10/27 exhaust it.
	l := lossOf(t, compoundOf(poisson(10), spec("lomax", numbers{"alpha": 3, "scale": 10, "deductible": 10, "limit": 10})), 1)
	mass := math.Exp(-10.0 / 8)
	for k := range 5 {
		x := 10 * float64(k)
		checkAt(t, "the atom", x, 1-l.Below(x)-l.Above(x), mass, 1e-6, 0)
		checkAt(t, "VaR within the atom", x, l.VaR(l.Below(x)+mass/2), x, 0, 0)
		mass *= 10.0 / 27 / float64(k+1)
	}
	checkAt(t, "the mean", 0, l.Mean(), 62.5/9, 1e-12, 0)
}

func TestCompoundGridHasTheExactMoments(t *testing.T) {
	observations := make([]float64, 2000)
	for i := range observations {
		observations[i] = math.Round(1e4*math.Exp(4*math.Sin(float64(i)))) / 100
	}
	for _, claim := range []Spec{
		{Family: "empirical", Lists: lists{"values": observations}},
		spec("pareto", numbers{"alpha": 1.2, "min": 1e4, "limit": 5e6}),
		spec("lognormal", numbers{"mu": 8, "sigma": 2.5, "deductible": 1e6, "limit": 4e6}),
	} {
		for _, mean := range []float64{0.01, 10000} {
			c := lossOf(t, compoundOf(poisson(mean), claim), 1).size.(compound)
			grid := whole(c.curve)
			checkAt(t, claim.Family+": the mean", mean, grid.mean, c.all.mean, 1e-4, 0)
			checkAt(t, claim.Family+": the sd", mean, math.Sqrt(grid.variance), math.Sqrt(c.all.variance), 1e-3, 0)
		}
	}
}

func TestCompoundTailGoesOnPastTheGrid(t *testing.T) {
	heavy := lossOf(t, compoundOf(poisson(5), spec("pareto", numbers{"alpha": 1.5, "min": 1})), 1)
	light := lossOf(t, compoundOf(poisson(5), spec("exponential", numbers{"mean": 1})), 1)
	for z := 6.0; z < 12; z++ {
		// So far out, a large sum is one large claim.
		checkAt(t, "the value", z, heavy.At(z), math.Pow(5/special.NormalCDF(-z), 1/1.5), 2e-3, 0)
		if !(light.At(z+1) > light.At(z)) {
			t.Errorf("the light tail ends at %v", light.At(z))
		}
	}
	if _, index := heavy.TailIndex(); index != 1.5 || heavy.SD() != infinity {
		t.Errorf("the tail index is %v and the sd %v", index, heavy.SD())
	}
}

func BenchmarkCompound(b *testing.B) {
	for _, c := range readReferences(b, "compound").Cases {
		b.Run(lossOf(b, c.Spec, 1).String(), func(b *testing.B) {
			for b.Loop() {
				lossOf(b, c.Spec, 1)
			}
		})
	}
}
