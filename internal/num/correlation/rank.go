package correlation

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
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
	scores, weights := NormalGrid(max(0.04, min(0.25, df/6)), 6.5)
	logFirst, logThird := make([]float64, len(scores)), make([]float64, len(scores))
	for i, z := range scores {
		logFirst[i], logThird[i] = logBetaAt(z, df/2, df/2), logBetaAt(z, df/2, df)
	}
	var shares, masses []float64
	for i, logB := range logFirst {
		logRest := logFirst[len(scores)-1-i] // of 1 − b₁, without the cancellation
		for j, logC := range logThird {
			if mass := weights[i] * weights[j]; mass > 1e-14 {
				logOdds := logRest + numeric.Log1mExp(logC) - logC // W against W₂
				shares, masses = append(shares, math.Exp((logB-numeric.Log1pExp(logOdds))/2)), append(masses, mass)
			}
		}
	}
	return func(rho float64) float64 {
		sum := 0.0
		for k, share := range shares {
			sum += masses[k] * math.Asin(rho*share)
		}
		return 6 / math.Pi * sum
	}
}

// logBetaAt goes on where the quantile underflows: there P(X ≤ x) = xᵃ/(a B(a, b)).
func logBetaAt(score, a, b float64) float64 {
	if x := special.BetaAt(score, a, b); x > 1e-100 {
		return math.Log(x)
	}
	return (special.NormalLogCDF(score) + special.LogGamma(a+1) + special.LogGamma(b) - special.LogGamma(a+b)) / a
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
