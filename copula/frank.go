package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/archimedean"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// Frank ties the middle of the distributions and leaves both tails free.
//
//	C(u) = −log(1 + Π (e^(−θuᵢ) − 1)/(e^−θ − 1)^(n − 1))/θ,  any θ
//
// It is independent at θ = 0, and tends to comonotonic and countermonotonic. A
// negative θ joins only two risks. Tau and Spearman's rho are Debye integrals. It has
// no tail dependence, and for two risks is its own survival copula. The frailty is
// logarithmic with parameter 1 − e^−θ.
const Frank Family = "frank"

func frankDefinition() definition {
	return definition{
		least: -mostTheta, most: mostTheta, independence: 0,
		law: func(theta float64) bivariate { return frank{theta} },
	}
}

type frank struct{ theta float64 }

// debye integrates weight(x) ((t/2) coth(t/2) − 1)/θ over x = t/|θ| from 0 to 1. The
// textbook's 1 − 4 (1 − D₁(θ))/θ cancels near independence; this form does not.
func (f frank) debye(weight func(x float64) float64) float64 {
	size := math.Abs(f.theta)
	return numeric.Integral(func(x float64) float64 {
		h := x * size / 2
		if h < 0.03 {
			return weight(x) * h * h * (1.0/3 - h*h*(1.0/45-h*h*2/945))
		}
		return weight(x) * (h/math.Tanh(h) - 1)
	}, 1e-12, 0, min(1, 40/size), 1) / f.theta
}

func (f frank) tau() float64 { return f.debye(func(float64) float64 { return 4 }) }

func (f frank) spearman() float64 { return f.debye(func(x float64) float64 { return 12 * (2*x - 1) }) }

func (f frank) tails() Tails { return Tails{} }

func (f frank) cdf(u, v float64) float64 {
	if f.theta < 0 {
		size := -f.theta
		return numeric.Log1pExp(numeric.LogExpm1(size*u)+numeric.LogExpm1(size*v)-numeric.LogExpm1(size)) / size
	}
	return archimedeanCDF(f, u, v)
}

// conditionalQuantile is log(1 + w (1 − e^−θ)/(w e^−θ + (1 − w) e^(−θu)))/θ, and by symmetry the
// same gives the upper tail.
func (f frank) conditionalQuantile(u, w level) level {
	size := math.Abs(f.theta)
	if f.theta < 0 {
		u = u.mirrored()
	}
	logOdds, logP := math.Log(w.below/w.above), numeric.Log1mExp(-size)
	tail := func(u, logOdds float64) float64 {
		return numeric.Log1pExp(logP-numeric.LogAddExp(-size, -logOdds-size*u)) / size
	}
	below := tail(u.below, logOdds)
	if below <= 0.5 {
		return level{below, 1 - below}
	}
	return level{below, tail(u.above, -logOdds)}
}

func (f frank) generator() archimedean.Generator { return archimedean.Frank{Theta: f.theta} }

// frailty is geometric with the chance e^(−θU) of stopping, for a uniform U (Kemp, 1981).
func (f frank) frailty() frailty {
	return frailty{terms: []func(float64) float64{
		func(z float64) float64 { return archimedean.LogExponential(-f.theta * special.NormalCDF(z)) },
	}, geometric: true}
}
