package marginals

import (
	"math"
	"sync"
	"testing"

	"github.com/riskagg/aggregate/internal/num/special"
)

func loanOf(pd float64) Spec {
	return spec("default", numbers{"exposure": 200, "lgd": 0.45, "pd": pd})
}

func TestVaRAtTheEdgeOfAnAtomIsTheLowerValue(t *testing.T) {
	values := make([]float64, 1000)
	for i := range values {
		values[i] = float64(i + 1)
	}
	history := Spec{Family: "empirical", Lists: lists{"values": values}}
	loss, gain := lossOf(t, history, 1), lossOf(t, history, -1)
	for k := 1.0; k < 1000; k++ {
		level, rest := k/1000, (1000-k)/1000
		checkAt(t, "an observation", level, loss.VaR(level), k, 0, 0)
		checkAt(t, "a gain", level, gain.VaR(level), k-1001, 0, 0)
		checkAt(t, "their ES", level, loss.ES(level), (k+1001)/2, 1e-12, 0)
		checkAt(t, "a loan", level, lossOf(t, loanOf(rest), 1).VaR(level), 0, 0, 0)
		checkAt(t, "a loan's ES", level, lossOf(t, loanOf(rest), 1).ES(level), 90, 1e-12, 0)
		checkAt(t, "a short loan", level, lossOf(t, loanOf(level), -1).VaR(level), -90, 0, 0)
		rare := spec("pareto", numbers{"alpha": 3, "min": 5, "zero_probability": level})
		checkAt(t, "a rare loss", level, lossOf(t, rare, 1).VaR(level), 0, 0, 0)
	}
}

func TestAboveAndBelowAreStrictAtScaledAtoms(t *testing.T) {
	s := Spec{Family: "discrete", Lists: lists{"values": {0.1, 0.7, 1.3, 5}}, Numbers: numbers{"shift": 1e6 / 3}}
	for _, weight := range []float64{1, 0.1, -1.0 / 7} {
		l := lossOf(t, s, weight)
		for k := range 4 {
			x := l.VaR((float64(k) + 0.5) / 4)
			checkAt(t, "P(L < x)", x, l.Below(x), float64(k)/4, 0, 0)
			checkAt(t, "P(L > x)", x, l.Above(x), float64(3-k)/4, 0, 0)
		}
	}
}

func TestDefaultHappensAtLowScores(t *testing.T) {
	l := lossOf(t, loanOf(0.02), 1)
	score, below, otherwise, ok := l.Step()
	if !ok || score != special.NormalQuantile(0.02) || below != 90 || otherwise != 0 || !l.Falls() {
		t.Errorf("the step is %v under %v and %v elsewhere (%v)", below, score, otherwise, ok)
	}
	if short := lossOf(t, loanOf(0.02), -1); short.Falls() || short.At(-3) != -90 || math.Signbit(short.At(0)) {
		t.Errorf("a short position goes from %v to %v", short.At(-3), short.At(0))
	}
	for _, pd := range []float64{0, 1} {
		checkAt(t, "a certain loan", pd, lossOf(t, loanOf(pd), 1).At(0), 90*pd, 0, 0)
	}
}

func TestTailsAreJudgedSideBySide(t *testing.T) {
	short := lossOf(t, spec("pareto", numbers{"alpha": 0.5, "min": 1}), -1)
	if lower, upper := short.TailIndex(); lower != 0.5 || upper != infinity || short.Mean() != -infinity {
		t.Errorf("the indexes are %v and %v, and the mean %v", lower, upper, short.Mean())
	}
	checkAt(t, "ES on the bounded side", 0.9, short.ES(0.9), -1/0.9, 1e-10, 0)

	capped := lossOf(t, spec("cauchy", numbers{"scale": 1, "limit": 1}), 1)
	if capped.Mean() != -infinity || !math.IsNaN(lossOf(t, spec("cauchy", numbers{"scale": 1}), 1).Mean()) {
		t.Errorf("a capped Cauchy has the mean %v", capped.Mean())
	}
	checkAt(t, "ES under a cap", 0.5, capped.ES(0.5), math.Ln2/math.Pi+0.5, 1e-10, 0)
}

func TestInflationActsBeforeDeductiblesAndLimits(t *testing.T) {
	claim := func(f float64) Spec {
		return spec("exponential", numbers{"mean": 10 * f, "truncate.min": f, "shift": 2 * f, "deductible": 5, "limit": 30})
	}
	for _, at := range []func(f float64) Spec{
		claim,
		func(f float64) Spec {
			s := compoundOf(poisson(2), claim(f))
			s.Numbers = numbers{"shift": 3 * f, "limit": 80}
			return s
		},
		func(f float64) Spec {
			parts := []Spec{claim(f), spec("constant", numbers{"value": f})}
			return Spec{Family: "mixture", Components: parts, Lists: lists{"probabilities": {0.8, 0.2}}, Numbers: numbers{"truncate.max": 20 * f}}
		},
	} {
		s := at(1)
		s.Inflation = 1.25
		got, want := lossOf(t, s, 1), lossOf(t, at(1.25), 1)
		for z := -3.0; z < 4; z += 0.25 {
			checkAt(t, got.String(), z, got.At(z), want.At(z), 1e-9, 0)
		}
	}
}

func TestScaledCopiesShareOneTable(t *testing.T) {
	tables := NewTables()
	var group sync.WaitGroup
	for i := 1.0; i < 9; i++ {
		plain := lossOf(t, spec("gamma", numbers{"shape": 2, "scale": i, "shift": i, "deductible": 2 * i, "limit": 9}), -i)
		rare := lossOf(t, spec("gamma", numbers{"shape": 2, "rate": i, "zero_probability": 0.5}), i)
		group.Go(func() { tables.Mapper(plain).Map(make([]float64, 2), []float64{0, 5}) })
		group.Go(func() { tables.Mapper(rare) })
	}
	group.Wait()
	n := 0
	for range tables.functions.Range {
		n++
	}
	if n != 2 {
		t.Errorf("%d tables for two shapes", n)
	}
}
