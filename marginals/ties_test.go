package marginals

import (
	"math"
	"testing"
)

func with(s Spec, terms numbers) Spec {
	s.Numbers = terms
	return s
}

// poissonFrom returns P(N >= k) and E[N; N >= k].
func poissonFrom(mean float64, k int) (mass, sum float64) {
	for i, p := 0, math.Exp(-mean); i < k+200; i, p = i+1, p*mean/float64(i+1) {
		if i >= k {
			mass, sum = mass+p, sum+p*float64(i)
		}
	}
	return mass, sum
}

// The amounts are k claims, typed as a person would. The sum of the claims misses them on either side.
func TestTermsMeetAnAtomThatEqualsThemButForRounding(t *testing.T) {
	for _, c := range []struct {
		claim, amount float64
		k             int
	}{{1.1, 3.3, 3}, {0.7, 2.1, 3}, {0.07, 0.42, 6}, {0.35, 2.45, 7}, {1234.56, 3703.68, 3}, {2.3, 6.9, 3}} {
		from, sum := poissonFrom(2, c.k)
		beyond, _ := poissonFrom(2, c.k+1)
		claims := compoundOf(poisson(2), spec("constant", numbers{"value": c.claim}))
		inflated := poisson(2)
		inflated.Inflation = c.claim
		checkAt(t, "the mean from an atom up", c.amount, lossOf(t, with(claims, numbers{termMin: c.amount}), 1).Mean(), c.claim*sum/from, 1e-5, 0)
		_, above := poissonFrom(2, c.k+1)
		checkAt(t, "the mean up to an atom", c.amount, lossOf(t, with(claims, numbers{termMax: c.amount}), 1).Mean(), c.claim*(2-above)/(1-beyond), 1e-7, 0)
		for _, term := range []string{termDeductible, termFranchise} {
			checkAt(t, "the chance of a sum above a "+term, c.amount, lossOf(t, with(claims, numbers{term: c.amount}), 1).Above(0), beyond, 1e-6, 0)
			checkAt(t, "the chance of an inflated count above a "+term, c.amount, lossOf(t, with(inflated, numbers{"mean": 2, term: c.amount}), 1).Above(0), beyond, 1e-9, 0)
		}
	}
}

func TestAnAmountThatDiffersInTheTenthDigitIsNoTie(t *testing.T) {
	s := Spec{Family: "discrete", Lists: lists{"values": {0, 1.000000001}}, Numbers: numbers{termDeductible: 1}}
	checkAt(t, "the chance of a loss", 0, lossOf(t, s, 1).Above(0), 0.5, 0, 0)
}

func TestBitwiseKeepsTheFaultOfRounding(t *testing.T) {
	s := Spec{Family: "discrete", Lists: lists{"values": {0, 100}}, Numbers: numbers{termDeductible: 110}, Inflation: 1.1, Bitwise: true}
	checkAt(t, "the chance of a loss", 0, lossOf(t, s, 1).Above(0), 0.5, 0, 0)
}

func TestACompoundsVaRAtACumulativeProbabilityIsTheLowerSide(t *testing.T) {
	count := Spec{Family: "discrete", Lists: lists{"values": {0, 1, 2, 3}, "probabilities": {0.8, 0.15, 0.04, 0.01}}}
	for _, claim := range []float64{50, 0.7, 1e6 / 3} {
		s := compoundOf(count, spec("constant", numbers{"value": claim}))
		mixed := Spec{Family: "mixture", Components: []Spec{s, s}, Lists: lists{"probabilities": {0.3, 0.7}}}
		for k, level := range []float64{0.8, 0.95, 0.99} {
			checkAt(t, "VaR", level, lossOf(t, s, 1).VaR(level), float64(k)*claim, 1e-12, 0)
			checkAt(t, "VaR in a mixture", level, lossOf(t, mixed, 1).VaR(level), float64(k)*claim, 1e-12, 0)
			checkAt(t, "VaR of the gain", level, lossOf(t, s, -1).VaR(1-level), -float64(k+1)*claim, 1e-12, 0)
			checkAt(t, "VaR just past it", level, lossOf(t, s, 1).VaR(level+1e-7), float64(k+1)*claim, 1e-12, 0)
		}
	}
	// One claim is at most 1.5 and two are at least 2, so the level 95% ends at a gap.
	checkAt(t, "VaR before a gap", 0.95, lossOf(t, compoundOf(count, spec("uniform", numbers{"min": 1, "max": 1.5})), 1).VaR(0.95), 1.5, 1e-3, 0)
}

func TestATruncationFarInATailIsValid(t *testing.T) {
	// The normal's mean beyond z is z + 1/z - 2/z^3 + 10/z^5 - 74/z^7.
	mills := func(z float64) float64 { return z + 1/z - 2/(z*z*z) + 10/math.Pow(z, 5) - 74/math.Pow(z, 7) }
	for _, c := range []struct {
		spec         Spec
		mean, median float64 // the median is 0 where it has no closed form
	}{
		{spec("normal", numbers{"mean": 0, "sd": 1, termMin: 35}), mills(35), 0},
		{spec("normal", numbers{"mean": 10, "sd": 2, termMax: -190}), 10 - 2*mills(100), 0},
		{spec("exponential", numbers{"mean": 2, termMin: 5000}), 5002, 5000 + 2*math.Ln2},
		{spec("gamma", numbers{"shape": 2, "scale": 1, termMin: 1000}), 1001 + 1.0/1001, 0},
		{spec("pareto", numbers{"alpha": 200, "min": 1, termMin: 100}), 100 * 200.0 / 199, 100 * math.Pow(2, 1.0/200)},
		{spec("beta", numbers{"alpha": 500, "beta": 1, termMax: 0.1}), 0.1 * 500 / 501, 0.1 * math.Pow(2, -1.0/500)},
		{spec("poisson", numbers{"mean": 1000, termMax: 1}), 1000.0 / 1001, 1},
	} {
		l := lossOf(t, c.spec, 1)
		checkAt(t, l.String()+": the mean", 0, l.Mean(), c.mean, 1e-10, 0)
		if c.median != 0 {
			checkAt(t, l.String()+": the median", 0.5, l.VaR(0.5), c.median, 1e-10, 0)
		}
		checkLevels(t, l, 0)
		scores, mapped := []float64{-5, -1, 0.3, 2, 6}, make([]float64, 5)
		NewTables().Mapper(l).Map(mapped, scores)
		for i, z := range scores {
			checkAt(t, l.String()+": the table", z, mapped[i], l.At(z), 1e-9, 0)
		}
	}
	checkAt(t, "the exponential's ES", 0.99, lossOf(t, spec("exponential", numbers{"mean": 2, termMin: 5000}), 1).ES(0.99), 5002+2*math.Log(100), 1e-10, 0)
}
