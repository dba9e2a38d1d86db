package special

import "math"

// GammaTails returns P(X <= x) and P(X > x) for a gamma variable of unit scale.
func GammaTails(x, shape float64) (below, above float64) {
	switch {
	case x <= 0:
		return 0, 1
	case x/shape > math.MaxFloat64:
		return 1, 0
	}
	return newGamma(shape).atValue(x).tail.probabilities()
}

// GammaKernel returns x^shape exp(-x) / Gamma(shape): x times the density.
func GammaKernel(x, shape float64) float64 {
	if x <= 0 || x/shape > math.MaxFloat64 {
		return 0
	}
	g := newGamma(shape)
	return math.Exp(g.logPeak - shape*deviance((x-shape)/shape, g.logRatio(x)))
}

// GammaAt returns the quantile of a unit-scale gamma variable at a normal score.
func GammaAt(score, shape float64) float64 {
	return shape * math.Exp(newGamma(shape).logRatioAt(score))
}

// LogGammaAt returns the logarithm of GammaAt, also where that underflows.
func LogGammaAt(score, shape float64) float64 {
	return math.Log(shape) + newGamma(shape).logRatioAt(score)
}

// gamma is the distribution of u = log(X / shape).
type gamma struct {
	shape   float64
	logPeak float64 // the log density at u = 0
}

func newGamma(shape float64) gamma {
	return gamma{shape, math.Log(shape)/2 - logSqrtTwoPi - stirlingError(shape)}
}

func (g gamma) logRatio(x float64) float64 {
	if ratio := x / g.shape; ratio > 1e-300 {
		return math.Log(ratio)
	}
	return logOf(x) - math.Log(g.shape)
}

func (g gamma) atValue(x float64) point {
	return g.at(x, g.logRatio(x), (x-g.shape)/g.shape)
}

// at describes the point x, given also as u and as excess = x/shape - 1.
func (g gamma) at(x, u, excess float64) point {
	a, distance := g.shape, deviance(excess, u)
	p := point{logDensity: g.logPeak - a*distance, slope: -a * excess}
	switch {
	case a >= 500 && distance < 0.02:
		p.tail = gammaTemme(a, math.Copysign(math.Sqrt(2*distance), excess))
	case a < 1 && x < 2:
		p.tail = gammaSmallShape(a, x, u+math.Log(a))
	case x < a+1:
		sum, term := 1.0, 1.0
		for n := a + 1; term > 1e-17*sum; n++ {
			term *= x / n
			sum += term
		}
		p.tail = logTail{p.logDensity + math.Log(sum/a), false}
	default:
		fraction := continuedFraction(x-a+1, func(n float64) (float64, float64) {
			return n * (a - n), x - a + 2*n + 1
		})
		p.tail = logTail{p.logDensity - math.Log(fraction), true}
	}
	return p
}

// gammaSmallShape sums P = x^a/a! (1 + a sum (-x)^n/(n! (a+n))). Every term of
// its logarithm is of order a, so 1 - P keeps its digits however small a is.
func gammaSmallShape(a, x, logX float64) logTail {
	sum, term := 0.0, 1.0
	for n := 1.0; math.Abs(term) > 1e-17; n++ {
		term *= -x / n
		sum += term / (a + n)
	}
	return logTail{a*logX - logFactorial(a) + math.Log1p(a*sum), false}
}

// gammaTemme is Temme's uniform expansion (DLMF 8.12) for a >= 500 and
// |eta| < 0.2, where the series would need of the order of sqrt(a) terms.
func gammaTemme(a, eta float64) logTail {
	c0 := horner(eta, -1.0/3, 1.0/12, -2.0/135, 1.0/864, 1.0/2835, -139.0/777600, 1.0/25515, -571.0/261273600, -281.0/151559100, 8.296711340953087e-7)
	c1 := horner(eta, -1.0/540, -1.0/288, 1.0/378, -77.0/77760, 1.0/4860, -1.0/2488320, -2743.0/151559100)
	c2 := horner(eta, 25.0/6048, -139.0/51840, 1.0/1296, 1.0/497664, -6199.0/57736800)
	c3 := horner(eta, 101.0/155520, 571.0/2488320)
	z := eta * math.Sqrt(a)
	normal := tailOfScore(z)
	correction := horner(1/a, c0, c1, c2, c3) / math.Sqrt(a) * inverseMills(math.Abs(z), normal.value)
	if !normal.upper {
		correction = -correction
	}
	return logTail{normal.value + math.Log1p(correction), normal.upper}
}

// inverseMills returns the normal density at z over the tail beyond z.
func inverseMills(z, logTail float64) float64 {
	if z > 1e3 {
		return z + 1/z
	}
	return math.Exp(-z*z/2 - logSqrtTwoPi - logTail)
}

func horner(x float64, coefficients ...float64) float64 {
	sum := 0.0
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}

func (g gamma) logRatioAt(score float64) float64 {
	if math.IsInf(score, 0) || math.IsNaN(score) {
		return score
	}
	target := tailOfScore(score)
	return invert(target, g.guess(score, target), func(u float64) point {
		return g.at(g.shape*math.Exp(u), u, math.Expm1(u))
	})
}

func (g gamma) guess(score float64, target logTail) float64 {
	a := g.shape
	root := score/(3*math.Sqrt(a)) - 1/(9*a) // Wilson and Hilferty: (X/a)^(1/3) is nearly normal
	if a >= 1 && root > -0.5 {
		return 3 * math.Log1p(root)
	}
	if x := -target.value - LogGamma(a); target.upper && x > 1 {
		return math.Log((x + (a-1)*math.Log(x)) / a) // Q is about x^(a-1) exp(-x) / Gamma(a)
	}
	logX := (target.side(false) + logFactorial(a)) / a // P is about x^a / a!
	return logX + math.Exp(logX)/(a+1) - math.Log(a)
}
