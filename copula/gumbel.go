package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/numeric"
)

// Gumbel makes high scores come together. It is the dependence of maxima.
//
//	C(u) = exp(−(Σ (−log uᵢ)^θ)^(1/θ)),  θ ≥ 1
//
// It is independent at θ = 1 and comonotonic in the limit. Tau is 1 − 1/θ. The upper
// tail coefficient is 2 − 2^(1/θ), and the lower one 0. The frailty is positive
// stable with index 1/θ.
const Gumbel Family = "gumbel"

func gumbelDefinition() definition {
	return definition{
		least: 1, most: mostTheta, independence: 1,
		law:        func(theta float64) bivariate { return gumbel{theta} },
		thetaOfTau: func(tau float64) float64 { return 1 / (1 - tau) },
	}
}

type gumbel struct{ theta float64 }

func (g gumbel) tau() float64 { return 1 - 1/g.theta }

// spearman is 12 ∫ (1 + A)⁻² − 3, with Pickands' A(t) = (t^θ + (1 − t)^θ)^(1/θ).
func (g gumbel) spearman() float64 {
	return 24*numeric.Integral(func(t float64) float64 {
		a := (1 - t) * math.Pow(1+math.Pow(t/(1-t), g.theta), 1/g.theta)
		return 1 / ((1 + a) * (1 + a))
	}, 1e-12, 0, max(0, 0.5-8/g.theta), 0.5) - 3
}

func (g gumbel) tails() Tails { return Tails{Upper: 2 - math.Exp2(1/g.theta)} }

func (g gumbel) cdf(u, v float64) float64 { return archimedeanCDF(g, u, v) }

// conditionalQuantile solves x (e^d − 1) + (θ − 1) d = −log w, where x = −log u and x e^d = −log C.
// Either term alone bounds d.
func (g gumbel) conditionalQuantile(u, w level) level {
	x, e := -u.log(), -w.log()
	d := numeric.Root(func(d float64) float64 { return x*math.Expm1(d) + (g.theta-1)*d - e },
		0, min(e/(g.theta-1), math.Log1p(e/x)))
	return levelOfLog(-x * math.Exp(numeric.LogExpm1(g.theta*d)/g.theta))
}

func (g gumbel) generator() archimedean.Generator { return archimedean.Gumbel{Theta: g.theta} }

// frailty is Kanter's (1975), with α = 1/θ, a uniform U and an exponential E:
//
//	V = sin(απU) sin(πU)^−θ (sin((1 − α)πU)/E)^(θ − 1)
func (g gumbel) frailty() frailty {
	alpha, rest := 1/g.theta, (g.theta-1)/g.theta
	return frailty{terms: []func(float64) float64{
		func(z float64) float64 {
			u := levelOf(clampScore(z))
			// Near π a sine is taken from the distance to π, which has kept its digits.
			logSine := func(share, other float64) float64 {
				return math.Log(math.Sin(math.Pi * min(share*u.below, other+share*u.above)))
			}
			return logSine(alpha, rest) - g.theta*logSine(1, 0) + (g.theta-1)*logSine(rest, alpha)
		},
		func(z float64) float64 { return (1 - g.theta) * logExponentialAt(-z) },
	}}
}
