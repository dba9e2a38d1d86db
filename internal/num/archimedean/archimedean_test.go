package archimedean

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

var generators = []Generator{Clayton{0.3}, Clayton{8}, Gumbel{1.2}, Gumbel{6}, Frank{0.5}, Frank{12}, Joe{1.3}, Joe{5}}

func agree(t *testing.T, g Generator, what string, got, want, tolerance float64) {
	t.Helper()
	if !near.Within(got, want, tolerance*math.Abs(want)) {
		t.Errorf("%#v: %s is %v, want %v", g, what, got, want)
	}
}

func TestPhiInvertsPsi(t *testing.T) {
	for _, g := range generators {
		for _, u := range []float64{1e-9, 0.01, 0.5, 0.99, 1 - 1e-5} {
			below, above := g.Psi(g.LogPhi(ProbabilityOf(u)))
			agree(t, g, "psi(phi(u))", below, u, 1e-9)
			agree(t, g, "1 - psi(phi(u))", above, 1-u, 1e-9)
		}
	}
}

func TestEachDerivativeIsTheSlopeOfTheOneBefore(t *testing.T) {
	const step = 1e-5 // in log s; a central difference errs by about its square
	for _, g := range generators {
		for _, u := range []float64{0.1, 0.5, 0.9} {
			logS := g.LogPhi(ProbabilityOf(u))
			before := func(logS float64) float64 { below, _ := g.Psi(logS); return math.Log(below) }
			for d := 1; d <= 5; d++ {
				derivative := g.LogDerivative(d)
				slope := (math.Exp(before(logS-step)) - math.Exp(before(logS+step))) / (2 * step * math.Exp(logS))
				agree(t, g, "a derivative of psi", math.Exp(derivative(logS)), slope, 1e-6)
				before = derivative
			}
			agree(t, g, "phi' psi'", math.Exp(g.LogPhiSlope(ProbabilityOf(u))+g.LogDerivative(1)(logS)), 1, 1e-9)
		}
	}
}
