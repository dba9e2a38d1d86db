package correlation

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

var gaussian = math.Inf(1)

func matched(t *testing.T, pearson, df float64, f, g func(float64) float64) float64 {
	t.Helper()
	rho, err := FromPearson([][]float64{{1, pearson}, {pearson, 1}}, []func(float64) float64{f, g}, df)
	if err != nil {
		t.Fatal(err)
	}
	return rho[0][1]
}

func lognormal(sigma float64) func(float64) float64 {
	return func(z float64) float64 { return math.Exp(sigma * z) }
}

func TestSpearmanConversionsInvertEachOther(t *testing.T) {
	for _, df := range []float64{0.01, 0.5, 3, 1e6, gaussian} {
		forward, back := Spearman(df), FromSpearman(df)
		for _, rho := range []float64{-0.9, 0, 0.01, 0.5, 0.999} {
			near.Check(t, fmt.Sprint("df ", df), back(forward(rho)), rho, 1e-6)
		}
	}
	near.Check(t, "a large df", Spearman(1e6)(0.6), 6/math.Pi*math.Asin(0.3), 1e-6)
	near.Check(t, "a tiny df", Spearman(1e-6)(0.6), Tau(0.6), 1e-2)
}

// The two routines share no formula.
func TestSpearmanIsThePearsonOfUniforms(t *testing.T) {
	for df, stated := range map[float64]float64{1: 1e-4, 2: 1e-5, 4: 1e-5, gaussian: 1e-5} {
		near.Check(t, fmt.Sprint("df ", df), matched(t, 0.6, df, special.NormalCDF, special.NormalCDF), FromSpearman(df)(0.6), stated)
	}
}

func TestPearsonMatchesClosedForms(t *testing.T) {
	for _, c := range [][3]float64{{0.3, 0.8, 0.7}, {1, 2, -0.5}, {3, 3, 0.95}} {
		a, b, rho := c[0], c[1], c[2]
		pearson := math.Expm1(rho*a*b) / math.Sqrt(math.Expm1(a*a)*math.Expm1(b*b))
		near.Check(t, fmt.Sprint("lognormals ", c), matched(t, pearson, gaussian, lognormal(a), lognormal(b)), rho, 1e-5)
	}
	// With its own marginals a t copula's parameter is their correlation.
	for _, df := range []float64{2.2, 5} {
		student := func(z float64) float64 { return 100 + special.StudentAt(z, df) }
		near.Check(t, "t marginals", matched(t, -0.4, df, student, student), -0.4, 1e-5)
	}
	near.Check(t, "equal marginals", matched(t, 1, gaussian, lognormal(1), lognormal(1)), 1, 0)
}

func TestPearsonOfDefaults(t *testing.T) {
	for _, c := range [][3]float64{{0.01, 0.01, 0.2}, {0.001, 0.05, 0.5}, {0.3, 0.2, 0.9}, {0.02, 0.02, 0.99}} {
		p, q, rho := c[0], c[1], c[2]
		a, b := -special.NormalQuantile(p), -special.NormalQuantile(q)
		pearson := func(rho float64) float64 {
			both := numeric.Integral(func(x float64) float64 {
				return special.NormalDensity(x) * special.NormalCDF((rho*x-b)/math.Sqrt(1-rho*rho))
			}, 1e-10, a, 12)
			return (both - p*q) / math.Sqrt(p*(1-p)*q*(1-q))
		}
		above := func(limit float64) func(float64) float64 {
			return func(z float64) float64 { return max(0, math.Copysign(1, z-limit)) }
		}
		near.Check(t, fmt.Sprint(c), pearson(matched(t, pearson(rho), gaussian, above(a), above(b))), pearson(rho), 2e-3)
	}
}

func TestAnUnattainablePearsonGivesTheRange(t *testing.T) {
	_, err := FromPearson([][]float64{{1, 0.8}, {0.8, 1}}, []func(float64) float64{lognormal(1), lognormal(2)}, gaussian)
	e, ok := errors.AsType[*Unattainable](err)
	if !ok {
		t.Fatal(err)
	}
	scale := math.Sqrt(math.Expm1(1) * math.Expm1(4))
	near.Check(t, "the least", e.Min, math.Expm1(-2)/scale, 1e-5)
	near.Check(t, "the most", e.Max, math.Expm1(2)/scale, 1e-5)
}
