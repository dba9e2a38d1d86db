package special

import "math"

// BetaTails returns P(X <= x) and P(X > x) for a beta variable.
func BetaTails(x, alpha, beta float64) (below, above float64) {
	return BetaOddsTails(x, 1-x, alpha, beta)
}

// BetaOddsTails is BetaTails at x / (x + y), for callers who know the distance
// from 1 better than a subtraction would give it.
func BetaOddsTails(x, y, alpha, beta float64) (below, above float64) {
	switch {
	case x <= 0:
		return 0, 1
	case y <= 0:
		return 1, 0
	}
	return newBeta(alpha, beta).atOdds(x, y).tail.probabilities()
}

// BetaKernel returns p^alpha (1-p)^beta / B(alpha, beta) at p = x / (x + y).
func BetaKernel(x, y, alpha, beta float64) float64 {
	if x <= 0 || y <= 0 {
		return 0
	}
	return math.Exp(newBeta(alpha, beta).atOdds(x, y).logDensity)
}

// BetaAt returns the quantile of a beta variable at a normal score.
func BetaAt(score, alpha, beta float64) float64 {
	logit := score
	if !math.IsInf(score, 0) && !math.IsNaN(score) {
		logit = newBeta(alpha, beta).logitAt(score, tailOfScore(score))
	}
	x, _ := logistic(logit)
	return x
}

// logistic returns 1/(1 + exp(-u)) and its complement.
func logistic(u float64) (x, y float64) {
	e := math.Exp(-math.Abs(u))
	if u < 0 {
		return e / (1 + e), 1 / (1 + e)
	}
	return 1 / (1 + e), e / (1 + e)
}

// logitBeta is the distribution of u = log(X / (1 - X)) for a beta variable X.
type logitBeta struct {
	a, b    float64
	logPeak float64 // the log density where X is its mean
}

func newBeta(a, b float64) logitBeta {
	return logitBeta{a, b, math.Log(a/(a+b)*b)/2 - logSqrtTwoPi - stirlingError(a) - stirlingError(b) + stirlingError(a+b)}
}

func (d logitBeta) atOdds(x, y float64) point {
	return d.at(x/(x+y), y/(x+y), logOf(x)-logOf(y))
}

func (d logitBeta) atLogit(u float64) point {
	x, y := logistic(u)
	return d.at(x, y, u)
}

// at describes the point x, given also as y = 1 - x and as its logit u.
func (d logitBeta) at(x, y, u float64) point {
	a, b := d.a, d.b
	logLarger := math.Log1p(-min(x, y))
	logX, logY := logLarger+min(u, 0), logLarger-max(u, 0)
	slope := a*y - b*x
	p := point{slope: slope}
	p.logDensity = d.logPeak - a*deviance(-slope/a, logX+math.Log1p(b/a)) - b*deviance(slope/b, logY+math.Log1p(a/b))
	if x*(b+1) < y*(a+1) {
		p.tail = logTail{p.logDensity - math.Log(betaFraction(a, b, x, slope)), false}
	} else {
		p.tail = logTail{p.logDensity - math.Log(betaFraction(b, a, y, -slope)), true}
	}
	return p
}

// betaFraction is the continued fraction of DiDonato and Morris (1992). Taking
// slope = a (1-x) - b x from the caller keeps it accurate for x near 1.
func betaFraction(a, b, x, slope float64) float64 {
	return continuedFraction(a*(slope+1)/(a+1), func(n float64) (float64, float64) {
		shared := n * (b - n) * x / (a + (2*n - 1))
		return (a + (n - 1)) * (a + b + (n - 1)) * shared * x / (a + (2*n - 1)),
			n + shared + (a+n)*(slope+1+n*(2-x))/(a+2*n+1)
	})
}

// logitAt returns the logit with the target tail, whose normal score is given too.
func (d logitBeta) logitAt(score float64, target logTail) float64 {
	a, b := d.a, d.b
	// The log density lies below the lines a u - log B and -b u - log B, which
	// bound the answer; far out in a tail they all but give it.
	logB := -d.logPeak - a*math.Log1p(b/a) - b*math.Log1p(a/b)
	lo := (target.side(false) + math.Log(a) + logB) / a
	hi := -(target.side(true) + math.Log(b) + logB) / b
	guess := math.Log(a/b) + score*math.Sqrt(1/a+1/b)
	switch {
	case min(a, b) > 1: // the logit is nearly normal
	case lo < -math.Log1p(b):
		guess = lo
	case hi > math.Log1p(a):
		guess = hi
	}
	return invert(target, max(lo, min(guess, hi)), d.atLogit)
}
