package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// Clayton makes low scores come together; turn it with [Survival] for large losses.
//
//	C(u) = max(Σ uᵢ^−θ − n + 1, 0)^(−1/θ),  θ ≥ −1
//
// It is independent at θ = 0, countermonotonic at −1 and comonotonic in the limit.
// A negative θ joins only two risks. Tau is θ/(θ + 2). The lower tail coefficient is
// 2^(−1/θ) for θ > 0, and the upper one 0. The frailty is gamma with shape 1/θ.
const Clayton Family = "clayton"

func claytonDefinition() definition {
	return definition{
		least: -1, most: mostTheta, independence: 0,
		law:        func(theta float64) bivariate { return clayton{theta} },
		thetaOfTau: func(tau float64) float64 { return 2 * tau / (1 - tau) },
	}
}

type clayton struct{ theta float64 }

func (c clayton) tau() float64 { return c.theta / (c.theta + 2) }

func (c clayton) spearman() float64 {
	if c.theta == -1 {
		return -1
	}
	return spearmanByArea(c, func(u float64) float64 {
		if c.theta > 0 {
			return 0
		}
		return math.Pow(-math.Expm1(-c.theta*math.Log(u)), -1/c.theta)
	})
}

func (c clayton) tails() Tails {
	switch {
	case c.theta > 0:
		return Tails{Lower: math.Exp2(-1 / c.theta)}
	case c.theta == -1:
		return gaussianPair(-1).tails()
	}
	return Tails{}
}

func (c clayton) cdf(u, v float64) float64 {
	if c.theta > 0 {
		return archimedeanCDF(c, u, v)
	}
	sum := math.Expm1(-c.theta*math.Log(u)) + math.Expm1(-c.theta*math.Log(v))
	return math.Exp(-math.Log1p(max(sum, -1)) / c.theta)
}

// conditionalQuantile is (1 + u^−θ (w^(−θ/(1 + θ)) − 1))^(−1/θ).
func (c clayton) conditionalQuantile(u, w level) level {
	power, exponent := -c.theta*u.log(), -c.theta/(1+c.theta)*w.log()
	if c.theta > 0 {
		below, above := archimedean.Clayton{Theta: c.theta}.Psi(power + numeric.LogExpm1(exponent))
		return level{below, above}
	}
	return levelOfLog(-numeric.Log1mExp(power+numeric.Log1mExp(exponent)) / c.theta)
}

func (c clayton) generator() archimedean.Generator { return archimedean.Clayton{Theta: c.theta} }

func (c clayton) frailty() frailty {
	return frailty{terms: []func(float64) float64{
		func(z float64) float64 { return special.LogGammaAt(z, 1/c.theta) },
	}}
}
