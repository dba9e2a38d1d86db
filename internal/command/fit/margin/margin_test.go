package margin

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/num/near"
)

type reference struct {
	Values, Parameters      []float64
	LogLikelihood, Distance float64
}

func references(t *testing.T) map[string]reference {
	content, err := os.ReadFile("testdata/fits.json")
	if err != nil {
		t.Fatal(err)
	}
	var all map[string]reference
	if err := json.Unmarshal(content, &all); err != nil || len(all) == 0 {
		t.Fatal(len(all), err)
	}
	return all
}

func fitted(t *testing.T, values []float64, family string) *Fit {
	t.Helper()
	r := Rank(Sample{Exact: slices.Clone(values)}, Request{Family: family})
	if len(r.Fits) == 0 {
		t.Fatalf("%s: %v", family, r.LeftOut)
	}
	return r.Fits[0]
}

func draw(n int, seed uint64, at func(score float64) float64) []float64 {
	random, values := rand.New(rand.NewPCG(seed, 5)), make([]float64, n)
	for i := range values {
		values[i] = at(random.NormFloat64())
	}
	return values
}

func TestFitsEqualSciPys(t *testing.T) {
	for family, want := range references(t) {
		got := fitted(t, want.Values, family)
		for i, p := range got.Parameters {
			if !near.Within(p.Value/want.Parameters[i], 1, 1e-5) {
				t.Errorf("%s %s: got %v, want %v", family, p.Name, p.Value, want.Parameters[i])
			}
		}
		if !near.Within(got.LogLikelihood, want.LogLikelihood, 1e-8) || !near.Within(got.Distance, want.Distance, 1e-6) {
			t.Errorf("%s: log-likelihood %v and distance %v, want %v and %v", family, got.LogLikelihood, got.Distance, want.LogLikelihood, want.Distance)
		}
	}
}

func TestFitsDoNotDependOnTheUnit(t *testing.T) {
	for family, r := range references(t) {
		want := fitted(t, r.Values, family)
		for _, unit := range []float64{1e-60, 1e-9, 1e12, 1e80} {
			got := fitted(t, floats.ScaleTo(slices.Clone(r.Values), unit, r.Values), family)
			ratio, gain := got.Loss.VaR(0.99)/want.Loss.VaR(0.99)/unit, got.LogLikelihood+80*math.Log(unit)-want.LogLikelihood
			if !near.Within(ratio, 1, 1e-5) || !near.Within(gain, 0, 1e-7) {
				t.Errorf("%s in units of %v: VaR is off by a factor of %v and the log-likelihood by %v", family, unit, ratio, gain)
			}
		}
	}
}

func TestStandardErrorsEqualTheSpreadOfEstimates(t *testing.T) {
	const runs = 100
	for family, r := range references(t) {
		truth := fitted(t, r.Values, family)
		errs := make([][]float64, len(truth.Parameters))
		for seed := range uint64(runs) {
			for i, p := range fitted(t, draw(1000, seed, truth.Loss.At), family).Parameters {
				errs[i] = append(errs[i], (p.Value-truth.Parameters[i].Value)/p.Error)
			}
		}
		for i, standardised := range errs {
			// The sd of 100 values has a standard error of 0.07, or 0.14 for the exponential error of pareto's min.
			if sd := stat.StdDev(standardised, nil); !near.Within(sd, 1, 0.3) {
				t.Errorf("%s %s: the errors have sd %v in units of the standard error", family, truth.Parameters[i].Name, sd)
			}
		}
	}
}

func TestZeros(t *testing.T) {
	losses, returns := draw(400, 1, math.Exp), draw(400, 1, func(z float64) float64 { return z })
	for name, c := range map[string]struct {
		values []float64
		family string
		want   int
	}{
		"one among losses":      {append(losses, 0), Auto, 1},
		"most of the losses":    {append(make([]float64, 900), losses...), "lognormal", 900},
		"a few among returns":   {append(make([]float64, 5), returns...), Auto, 0},
		"a mass among returns":  {append(make([]float64, 100), returns...), "normal", 100},
		"among rounded changes": {draw(400, 1, func(z float64) float64 { return math.Round(3 * z) }), "normal", 0},
	} {
		fit := fitted(t, c.values, c.family)
		if atom := 1 - fit.Loss.Above(0) - fit.Loss.Below(0); fit.Zeros != c.want || !near.Within(atom*float64(len(c.values)), float64(c.want), 1e-6) {
			t.Errorf("%s: a mass of %d zeros with probability %v, want %d", name, fit.Zeros, atom, c.want)
		}
	}
}

func TestAFamilyThatCannotFitSaysWhy(t *testing.T) {
	even := floats.Span(make([]float64, 200), 1, 2)
	for _, c := range []struct {
		values       []float64
		family, want string
	}{
		{append(even, -1), "gamma", "negative values"},
		{even, "lomax", "alpha does not converge"},
		{even, "gpd", "does not converge"},
		{[]float64{0, 0, 0, 0, 0, 1, 2}, "lognormal", "too few rows"},
		{append(slices.Repeat([]float64{1.5}, 900), even...), "student_t", "does not converge"},
	} {
		if r := Rank(Sample{Exact: slices.Clone(c.values)}, Request{Family: c.family}); len(r.Fits) != 0 || !strings.Contains(r.LeftOut[0].Reason.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.family, r.LeftOut, c.want)
		}
	}
	if fit := fitted(t, even, "student_t"); !strings.Contains(fit.Caveat, "df does not converge") {
		t.Errorf("student_t on light tails: %+v", fit)
	}
	if fit := fitted(t, slices.Repeat([]float64{0, 1, 1}, 20), Auto); fit.Family != Empirical {
		t.Errorf("a flag is fitted as %s", fit.Family)
	}
}
