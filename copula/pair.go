package copula

// Pair is the dependence between two risks.
type Pair struct {
	law                   law
	flipFirst, flipSecond bool
}

// law is a copula in two dimensions. cdf is asked only inside the unit square.
type law interface {
	tau() float64
	spearman() float64
	tails() Tails
	cdf(u, v float64) float64
}

// Tails holds the coefficients of tail dependence: the chance that one risk is
// extreme given that the other is, in the limit of ever rarer events.
type Tails struct {
	Lower   float64 // both low
	Upper   float64 // both high
	LowHigh float64 // the first low and the second high
	HighLow float64
}

// Rho is the correlation parameter. Only Gaussian and t copulas have one.
func (p Pair) Rho() (float64, bool) {
	if l, ok := p.law.(interface{ correlation() float64 }); ok {
		return p.signed(l.correlation()), true
	}
	return 0, false
}

// Tau is Kendall's tau.
func (p Pair) Tau() float64 { return p.signed(p.law.tau()) }

// Spearman is Spearman's rho.
func (p Pair) Spearman() float64 { return p.signed(p.law.spearman()) }

// Tails returns the tail dependence in each corner.
func (p Pair) Tails() Tails {
	t := p.law.tails()
	if p.flipFirst {
		t = Tails{Lower: t.HighLow, Upper: t.LowHigh, LowHigh: t.Upper, HighLow: t.Lower}
	}
	if p.flipSecond {
		t = Tails{Lower: t.LowHigh, Upper: t.HighLow, LowHigh: t.Lower, HighLow: t.Upper}
	}
	return t
}

// CDF is the probability that the first risk is at or below its level u, and
// the second at or below v.
func (p Pair) CDF(u, v float64) float64 {
	switch {
	case u <= 0 || v <= 0:
		return 0
	case u >= 1 || v >= 1:
		return min(u, v, 1)
	case p.flipFirst:
		return max(0, v-p.Flip(true, false).CDF(1-u, v))
	case p.flipSecond:
		return max(0, u-p.Flip(false, true).CDF(u, 1-v))
	}
	return max(0, min(p.law.cdf(u, v), u, v))
}

// Flip returns the pair with the first score, the second or both changed in sign.
func (p Pair) Flip(first, second bool) Pair {
	return Pair{p.law, p.flipFirst != first, p.flipSecond != second}
}

func (p Pair) signed(x float64) float64 {
	if p.flipFirst != p.flipSecond {
		return 0 - x // never −0
	}
	return x
}

// pairCDF is CDF for a copula that has it in at most two dimensions.
func pairCDF(c Copula, risks int, u []float64) (float64, bool) {
	switch {
	case len(u) > min(risks, 2):
		return 0, false
	case len(u) == 2:
		return c.Pair(0, 1).CDF(u[0], u[1]), true
	}
	return Comonotonic().CDF(u...)
}

// clampToUnit limits a probability to the range from 0 to 1.
func clampToUnit(u float64) float64 { return max(0, min(u, 1)) }
