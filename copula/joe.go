package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// Joe makes high scores come together, more so than Gumbel at the same tau.
//
//	C(u) = 1 − (1 − Π (1 − (1 − uᵢ)^θ))^(1/θ),  θ ≥ 1
//
// It is independent at θ = 1 and comonotonic in the limit. The upper tail
// coefficient is 2 − 2^(1/θ), and the lower one 0. The frailty is Sibuya's with
// parameter 1/θ.
const Joe Family = "joe"

func joeDefinition() definition {
	return definition{
		least: 1, most: mostTheta, independence: 1,
		law: func(theta float64) bivariate { return joe{theta} },
	}
}

type joe struct{ theta float64 }

// tau is 1 + 4 ∫ φ/φ′ with φ = ψ⁻¹. The form in digamma functions is 0/0 at θ = 2.
func (j joe) tau() float64 {
	return 1 + 4/j.theta*numeric.Integral(func(s float64) float64 {
		logP := j.theta * math.Log(s)
		return s * math.Expm1(logP) * math.Exp(archimedean.LogExponential(logP)-logP)
	}, 1e-12, 0, max(0, 1-40/j.theta), 1)
}

func (j joe) spearman() float64 { return spearmanByArea(j, func(float64) float64 { return 0 }) }

func (j joe) tails() Tails { return gumbel(j).tails() }

func (j joe) cdf(u, v float64) float64 { return archimedeanCDF(j, u, v) }

// conditionalQuantile solves w = (1 − b) (1 + b (1 − a)/a)^(1/θ − 1) for the log odds of
// b = (1 − v)^θ, where a = (1 − u)^θ.
func (j joe) conditionalQuantile(u, w level) level {
	logOddsAgainst, e := numeric.LogExpm1(-j.theta*u.mirrored().log()), -w.log()
	logB := func(logOdds float64) float64 { return -numeric.Log1pExp(-logOdds) }
	logOdds := numeric.Solve(func(x float64) float64 {
		return zeroIfTiny(math.Log((numeric.Log1pExp(x) + (1-1/j.theta)*numeric.Log1pExp(logB(x)+logOddsAgainst)) / e))
	}, math.Log(e)-max(logOddsAgainst, 0))
	return levelOfLog(logB(logOdds) / j.theta).mirrored()
}

func (j joe) generator() archimedean.Generator { return archimedean.Joe{Theta: j.theta} }

// frailty is geometric with a beta(1/θ, 1 − 1/θ) chance of stopping. The terms add
// up to the log odds of that chance, a ratio of two gamma variables.
func (j joe) frailty() frailty {
	return frailty{
		terms: []func(float64) float64{
			func(z float64) float64 { return special.LogGammaAt(-z, 1/j.theta) },
			func(z float64) float64 { return -special.LogGammaAt(z, (j.theta-1)/j.theta) },
		},
		link: func(logOdds float64) float64 {
			if logOdds < archimedean.NegligibleLog {
				return logOdds
			}
			return math.Log(numeric.Log1pExp(logOdds))
		},
		geometric: true,
	}
}
