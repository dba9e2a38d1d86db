package copula

import "math"

// FGM is the Farlie-Gumbel-Morgenstern copula, which bends two independent risks a little.
//
//	C(u, v) = u v (1 + θ (1 − u)(1 − v)),  −1 ≤ θ ≤ 1
//
// Tau is 2θ/9 and Spearman's rho θ/3, so it cannot be strong. It has no tail dependence.
const FGM Family = "fgm"

func fgmDefinition() definition {
	return definition{
		least: -1, most: 1, independence: 0,
		law:        func(theta float64) bivariate { return fgm{theta} },
		thetaOfTau: func(tau float64) float64 { return 4.5 * tau },
	}
}

type fgm struct{ theta float64 }

func (f fgm) tau() float64 { return 2 * f.theta / 9 }

func (f fgm) spearman() float64 { return f.theta / 3 }

func (f fgm) tails() Tails { return Tails{} }

func (f fgm) cdf(u, v float64) float64 { return u * v * (1 + f.theta*(1-u)*(1-v)) }

// conditionalQuantile solves w = v (1 + k (1 − v)) with k = θ (1 − 2u), by the root that has no
// division by k. The discriminant is written as a sum, which cannot go negative.
func (f fgm) conditionalQuantile(u, w level) level {
	k := f.theta * (u.above - u.below)
	root := math.Sqrt(w.above*(1+k)*(1+k) + w.below*(1-k)*(1-k))
	return level{2 * w.below / (1 + k + root), 2 * w.above / (1 - k + root)}
}
