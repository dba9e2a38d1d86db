package copula

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// NewGaussian returns the Gaussian copula: the scores are jointly normal, with the
// structure's correlations.
//
// A pair with correlation rho has tau (2/π) asin(rho) and Spearman's rho
// (6/π) asin(rho/2). Unless rho is ±1 it has no tail dependence: the rarer the
// events, the more nearly they come one at a time.
func NewGaussian(s Structure) Copula { return &elliptical{structure: s} }

// gaussianPair is the law of two risks under a Gaussian copula. Its value is their correlation.
type gaussianPair float64

func (g gaussianPair) correlation() float64 { return float64(g) }

func (g gaussianPair) tau() float64 { return correlation.Tau(float64(g)) }

func (g gaussianPair) spearman() float64 {
	if math.Abs(float64(g)) == 1 {
		return float64(g)
	}
	return correlation.Spearman(math.Inf(1))(float64(g))
}

func (g gaussianPair) tails() Tails {
	switch g {
	case 1:
		return Tails{Lower: 1, Upper: 1}
	case -1:
		return Tails{LowHigh: 1, HighLow: 1}
	}
	return Tails{}
}

func (g gaussianPair) cdf(u, v float64) float64 {
	return bivariateNormal(special.NormalQuantile(u), special.NormalQuantile(v), float64(g))
}

// bivariateNormal is P(X ≤ a, Y ≤ b) for standard normals with correlation rho. Its
// derivative in rho is the density, which is integrated from 0 in θ = asin(rho).
func bivariateNormal(a, b, rho float64) float64 {
	a, b = clampScore(a), clampScore(b)
	u, v := special.NormalCDF(a), special.NormalCDF(b)
	switch {
	case rho >= 1:
		return min(u, v)
	case rho <= -1:
		return max(0, u-special.NormalCDF(-b))
	case a == 0 && b == 0:
		return 0.25 + math.Asin(rho)/(2*math.Pi)
	}
	change := numeric.Integral(func(theta float64) float64 {
		sin, cos := math.Sincos(theta)
		across := (a - b*sin) / cos
		return math.Exp(-(across*across + b*b) / 2)
	}, 1e-10, 0, math.Asin(rho))
	return u*v + math.Copysign(change, rho)/(2*math.Pi)
}
