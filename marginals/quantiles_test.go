package marginals

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func ranged(family string, n numbers, low, high float64) Spec {
	return Spec{Family: family, Numbers: n, Lists: lists{"levels": {0.05, 0.95}, "quantiles": {low, high}}}
}

// givenByQuantiles has a case for each family that takes them.
func givenByQuantiles() (specs []Spec) {
	for _, f := range Families() {
		if last := f.Forms[len(f.Forms)-1]; slices.Contains(last, "quantiles") {
			own := map[string]numbers{"student_t": {"df": 4}, "beta": {"max": 1e6}}
			specs = append(specs, ranged(f.Name, own[f.Name], 1000, 130_000))
		}
	}
	return specs
}

func TestAFamilyHasTheQuantilesThatItIsGiven(t *testing.T) {
	for _, wide := range givenByQuantiles() {
		for _, high := range []float64{1001, 4000, 130_000, 900_000} {
			if high < 60_000 && wide.Family == "lomax" || high < 2000 && wide.Family != "lognormal" && wide.Family != "gamma" && wide.Family != "normal" {
				continue // beyond the family's narrowest
			}
			l := lossOf(t, ranged(wide.Family, wide.Numbers, 1000, high), 1)
			checkAt(t, l.String(), 0.05, l.VaR(0.05), 1000, 1e-9, 0)
			checkAt(t, l.String(), 0.95, l.VaR(0.95), high, 1e-9, 0)
		}
	}
}

func TestQuantilesThatAFamilyCannotHaveAreRefused(t *testing.T) {
	for says, s := range map[string]Spec{
		"for a lomax it is at least 58.4": ranged("lomax", nil, 1, 10),
		"a lognormal is above 0":          ranged("lognormal", nil, 0, 10),
		"must be above that at 5%":        ranged("normal", nil, 10, 10),
		"strictly between min and max":    ranged("beta", nil, 0.5, 2),
		"follows from the quantiles":      ranged("cauchy", numbers{"location": 1}, 0, 1),
		"it takes two":                    {Family: "gamma", Lists: lists{"levels": {0.5}, "quantiles": {1}}},
	} {
		if _, err := New(s); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func uncertain(mean Spec) Spec {
	return Spec{Family: "poisson", Mean: &mean}
}

func TestAPoissonWithAGammaMeanIsTheNegativeBinomial(t *testing.T) {
	claim := spec("lognormal", numbers{"mu": 0, "sigma": 1.5})
	for _, c := range []struct{ mean, size float64 }{{0.02, 0.3}, {6, 2}, {3000, 40}, {200, 0.8}} {
		mixed, closed := uncertain(spec("gamma", numbers{"shape": c.size, "scale": c.mean / c.size})), spec("negative_binomial", numbers{"mean": c.mean, "size": c.size})
		got, want := lossOf(t, mixed, 1), lossOf(t, closed, 1)
		checkAt(t, "the sd", c.mean, got.SD(), want.SD(), 1e-12, 0)
		sum, wantedSum := lossOf(t, compoundOf(mixed, claim), 1), lossOf(t, compoundOf(closed, claim), 1)
		for _, level := range []float64{0.1, 0.99, 0.9999} {
			checkAt(t, "the chance of more", level, got.Above(want.VaR(level)), want.Above(want.VaR(level)), 1e-8, 0)
			checkAt(t, "ES", level, got.ES(level), want.ES(level), 1e-8, 0)
			checkAt(t, "a compound's VaR", level, sum.VaR(level), wantedSum.VaR(level), 5e-4, 0)
		}
	}
}

func TestAPoissonWithAMeanOfTwoValuesIsTheirMixture(t *testing.T) {
	got := lossOf(t, uncertain(Spec{Family: "discrete", Lists: lists{"values": {0, 9}, "probabilities": {0.25, 0.75}}}), 1)
	beyond, _ := poissonFrom(9, 13)
	checkAt(t, "the chance of more than 12", 12, got.Above(12), 0.75*beyond, 1e-12, 0)
	checkAt(t, "the chance of none", 0, got.Below(1), 0.25+0.75*math.Exp(-9), 1e-12, 0)
}

func TestACurveMeetsItsMeanAndKeepsItsPoints(t *testing.T) {
	points := lists{"return_periods": {50, 100, 200, 1000}, "losses": {220, 320, 450, 1000}}
	for _, mean := range []float64{9, 20, 60, 200} {
		l := lossOf(t, Spec{Family: "curve", Lists: points, Numbers: numbers{"mean": mean}}, 1)
		checkAt(t, "the mean", mean, l.Mean(), mean, 1e-10, 0)
		for i, period := range points["return_periods"] {
			checkAt(t, "the loss", period, l.VaR(1-1/period), points["losses"][i], 1e-9, 0)
		}
	}
	if _, err := New(Spec{Family: "curve", Lists: points, Numbers: numbers{"mean": 5}}); err == nil || !strings.Contains(err.Error(), "must be from 8.") {
		t.Errorf("a mean below that of the points gives %v", err)
	}
}
