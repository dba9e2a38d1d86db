package correlation

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"github.com/riskagg/aggregate/internal/special"
)

// NearlyGaussian is the df from which a t copula is treated as one of that df. Its
// probabilities differ from those at any larger df by about 1/df.
const NearlyGaussian = 1e9

// FromTau is the parameter of a Gaussian or t copula with Kendall's tau: sin(π tau/2).
func FromTau(tau float64) float64 { return math.Sin(math.Pi * tau / 2) }

// Tau inverts FromTau.
func Tau(rho float64) float64 { return 2 * math.Asin(rho) / math.Pi }

// FromSpearman returns the map from Spearman's rho to the parameter of a t copula,
// or of a Gaussian one if df is +Inf. Only there is it 2 sin(π r/6).
func FromSpearman(df float64) func(float64) float64 {
	convert := func(r float64) float64 { return 2 * math.Sin(math.Pi*r/6) }
	if df < NearlyGaussian {
		convert = invert(Spearman(df))
	}
	return func(r float64) float64 {
		if r == 0 || math.Abs(r) >= 1 {
			return r // exactly, so that a singular matrix stays valid
		}
		return convert(r)
	}
}

// invert interpolates tau against Spearman's rho, which is nearly a straight line.
func invert(spearman func(rho float64) float64) func(float64) float64 {
	const knots = 64 // on each side of zero
	ranks, taus := make([]float64, 2*knots+1), make([]float64, 2*knots+1)
	for k := 1; k <= knots; k++ {
		tau := math.Sin(math.Pi / 2 * float64(k) / knots) // closer towards 1, where the line bends
		rank := spearman(FromTau(tau))
		taus[knots+k], ranks[knots+k] = tau, rank
		taus[knots-k], ranks[knots-k] = -tau, -rank
	}
	var spline interp.NaturalCubic
	if err := spline.Fit(ranks, taus); err != nil {
		panic(err) // the knots rise strictly
	}
	return func(r float64) float64 { return FromTau(spline.Predict(r)) }
}

// Spearman returns the inverse of FromSpearman's map.
//
// With three independent chi-square variables W, W₁ and W₂ it is the mean of
// (6/π) asin(rho √(b₁ b₂)), where bᵢ = Wᵢ/(W + Wᵢ). Only their shares matter, so
// two independent beta variables do: b₁, and c = W₂/(W + W₁ + W₂).
func Spearman(df float64) func(rho float64) float64 {
	if df >= NearlyGaussian {
		return func(rho float64) float64 { return 6 / math.Pi * math.Asin(rho/2) }
	}
	// A beta quantile of small shape climbs from 0 to 1 within about df of a score.
	scores, weights := NormalGrid(max(0.03, min(0.25, df/4)), 6.5)
	first, rest, third := make([]float64, len(scores)), make([]float64, len(scores)), make([]float64, len(scores))
	for i, z := range scores {
		first[i] = special.BetaAt(z, df/2, df/2)
		rest[len(scores)-1-i] = first[i] // 1 − b₁, without the cancellation
		third[i] = special.BetaAt(z, df/2, df)
	}
	return func(rho float64) float64 {
		sum := 0.0
		for i, b := range first {
			for j, c := range third {
				if c > 0 {
					sum += weights[i] * weights[j] * math.Asin(rho*math.Sqrt(b*c/(c+rest[i]*(1-c))))
				}
			}
		}
		return 6 / math.Pi * sum
	}
}

// NormalGrid is the trapezoid rule for the mean of a function of a standard normal
// variable. For a smooth function its error falls exponentially with 1/step.
func NormalGrid(step, reach float64) (scores, weights []float64) {
	total := 0.0
	for k := -math.Floor(reach / step); k*step <= reach; k++ {
		scores = append(scores, k*step)
		total += special.NormalDensity(k * step)
	}
	for _, z := range scores {
		weights = append(weights, special.NormalDensity(z)/total)
	}
	return scores, weights
}
