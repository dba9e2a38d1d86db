package report

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/results"
)

// curveOf has a point at every percent.
func curveOf(quantile func(float64) float64) quantiles {
	var q quantiles
	for percent := 1.0; percent < 100; percent++ {
		q = append(q, results.CurvePoint{Probability: 1 - percent/100, Loss: quantile(percent / 100)})
	}
	return q
}

func TestBarsHaveTheDistributionsMass(t *testing.T) {
	loss := distuv.LogNormal{Mu: 4, Sigma: 0.5}
	edges := binEdges(loss.Quantile(0.02), loss.Quantile(0.95), false)
	for i, mass := range curveOf(loss.Quantile).masses(edges) {
		if want := loss.CDF(edges[i+1]) - loss.CDF(edges[i]); !near.Within(mass, want, 0.05*want) {
			t.Errorf("bar %d has %.5f, want %.5f", i, mass, want)
		}
	}
}

func TestMassesAtSingleValuesAreCountedAndNotSpread(t *testing.T) {
	if !curveOf(math.Round).lumpy() || curveOf(math.Sqrt).lumpy() {
		t.Error("a step should be lumpy, and a smooth curve not")
	}
	if got := counted([]float64{0, 0, 10, 99}, []float64{-1, 1, 9, 11}); !slices.Equal(got, []float64{0.5, 0, 0.25}) {
		t.Errorf("masses %v", got)
	}
}

func TestTiesDoNotLookLikeDependence(t *testing.T) {
	same := slices.Repeat([]float64{7}, plotted)
	a, tied := rank(same, 0)
	b, _ := rank(same, 1)
	if rho := stat.Correlation(a, b, nil); tied != 1 || !near.Within(rho, 0, 4/math.Sqrt(plotted)) {
		t.Errorf("tied share %v, rank correlation %v", tied, rho)
	}
	if ranks, _ := rank([]float64{5, -1, 9, 0}, 0); !slices.Equal(ranks, []float64{0.625, 0.125, 0.875, 0.375}) {
		t.Errorf("ranks %v", ranks)
	}
}
