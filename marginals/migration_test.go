package marginals

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

// loans are the cases of the shared checks for ratings and random LGDs.
func loans() []Spec {
	scale := &Ratings{
		Names: []string{"A", "B", "C", "D"}, Spreads: []float64{0.01, 0.03, 0.12},
		Transitions: [][]float64{{0.9, 0.1, 0, 0}, {0.1, 0.7, 0.15, 0.05}, {0, 0.2, 0.6, 0.2}},
	}
	rated := func(family string, n numbers) Spec {
		return Spec{Family: family, Numbers: n, Rating: "B", Ratings: scale}
	}
	return []Spec{
		rated("default", numbers{"exposure": 10, "lgd": 0.4}),
		rated("migration", numbers{"value.A": 104, "value.B": 100, "value.C": 85, "value.D": 45}),
		rated("migration", numbers{"exposure": 100, "lgd": 0.4, "duration": 3}),
		rated("migration", numbers{"exposure": 100, "lgd": 0.4, "lgd_sd": 0.2, "duration": 3}),
		spec("default", numbers{"exposure": 10, "lgd": 0.4, "lgd_sd": 0.2, "pd": 0.05}),
	}
}

func TestLoansHaveTheirMeansAndLoseAtLowScores(t *testing.T) {
	bySpreads := 100 * (0.1*(1-math.Exp(0.06)) + 0.15*(1-math.Exp(-0.27)) + 0.05*0.4)
	for i, want := range []float64{0.2, -0.4 + 2.25 + 2.75, bySpreads, bySpreads, 0.2} {
		l := lossOf(t, loans()[i], 1)
		if near.Check(t, l.String(), l.Mean(), want, 1e-12); !l.Falls() || l.At(-3) <= l.At(0) {
			t.Errorf("%s does not lose at a low score", l)
		}
	}
	// E[L²] is pd × exposure² × (lgd² + lgd_sd²).
	near.Check(t, "the sd with a random LGD", lossOf(t, loans()[4], 1).SD(), math.Sqrt(5*0.2-0.04), 1e-12)
}
