package copula

import "math"

// Frechet makes two risks comonotonic in a share θ of the draws, and countermonotonic
// in the rest.
//
//	C(u, v) = θ min(u, v) + (1 − θ) max(u + v − 1, 0),  0 ≤ θ ≤ 1
//
// Tau and Spearman's rho are 2θ − 1, and both tail coefficients θ. At θ = ½ the scores
// are uncorrelated, yet each fixes the other's size.
const Frechet Family = "frechet"

func frechetDefinition() definition {
	return definition{
		least: 0, most: 1, independence: math.NaN(),
		law:        func(theta float64) bivariate { return frechet{theta} },
		thetaOfTau: func(tau float64) float64 { return (1 + tau) / 2 },
	}
}

type frechet struct{ theta float64 }

func (f frechet) tau() float64 { return 2*f.theta - 1 }

func (f frechet) spearman() float64 { return f.tau() }

func (f frechet) tails() Tails {
	return Tails{Lower: f.theta, Upper: f.theta, LowHigh: 1 - f.theta, HighLow: 1 - f.theta}
}

func (f frechet) cdf(u, v float64) float64 { return f.theta*min(u, v) + (1-f.theta)*max(u+v-1, 0) }

// conditionalQuantile uses w only to toss the coin, which has the same law as the quantile.
func (f frechet) conditionalQuantile(u, w level) level {
	if w.below < f.theta {
		return u
	}
	return u.mirrored()
}
