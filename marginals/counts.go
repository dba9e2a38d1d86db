package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// counts is the negative binomial distribution with the variance
// mean x (1 + spread), and at spread 0 its limit, the Poisson. The usual size
// parameter r is mean/spread. A negative spread is the binomial with p = -spread.
// All three have P(k)/P(k-1) linear in 1/k (Panjer's class), from which their
// partial moments follow.
type counts struct {
	lightTails
	mean, spread float64
	trials       float64 // of a binomial; otherwise 0
}

const (
	// mostCounts bounds the mean and sd, so that every likely count is a whole float64.
	mostCounts = 1e12
	// mostListed is the most values that counts list as knots.
	mostListed = 1 << 18
	// summedDirectly is the length up to which a part is summed term by term,
	// where the closed form could cancel.
	summedDirectly = 64
)

func newPoisson(a *arguments) law {
	if a.spec.Mean != nil {
		return newMixedPoisson(a)
	}
	if mean := a.between("mean", 0, mostCounts); mean > 0 {
		return counts{mean: mean}
	}
	return constant{}
}

func newBinomial(a *arguments) law {
	n, p := a.between("n", 0, mostCounts), a.between("p", 0, 1)
	if !a.failed() && n != math.Floor(n) {
		a.fail("n", "n is %s; it must be a whole number", show(n))
	}
	if n == 0 || p == 0 || p == 1 {
		return constant{value: n * p}
	}
	return counts{mean: n * p, spread: -p, trials: n}
}

func newNegativeBinomial(a *arguments) law {
	if a.has("size") {
		mean := a.between("mean", 1e-12, mostCounts)
		spread := mean / a.between("size", max(mean/1e12, mean*mean/1e24), largest)
		if spread < 1e-12 {
			spread = 0
		}
		return counts{mean: mean, spread: spread}
	}
	mean, sd := a.between("mean", 1e-12, mostCounts), a.between("sd", 1e-12, mostCounts)
	spread := sd*sd/mean - 1
	switch {
	case a.failed():
	case spread < -1e-12:
		a.fail("sd", "sd is %s; it must be at least %s, the square root of the mean, which is the Poisson's", show(sd), show(math.Sqrt(mean)))
	case spread < 1e-12:
		spread = 0
	case spread > 1e12:
		a.fail("sd", "sd is %s; it must be at most %s, a million times the Poisson's", show(sd), show(1e6*math.Sqrt(mean)))
	}
	return counts{mean: mean, spread: spread}
}

func (c counts) variance() float64 {
	return c.mean * (1 + c.spread)
}

// most is the greatest possible count.
func (c counts) most() float64 {
	if c.trials > 0 {
		return c.trials
	}
	return infinity
}

// ratio is P(k)/P(k-1).
func (c counts) ratio(k float64) float64 {
	return (c.mean + c.spread*(k-1)) / (k * (1 + c.spread))
}

// at brackets the count outwards from the Cornish-Fisher guess, then halves the bracket.
func (c counts) at(score float64) float64 {
	if score > farthestScore {
		return c.most()
	}
	z := max(score, -farthestScore)
	enough := func(k float64) bool { return k >= 0 && scoreOf(c, k) >= z }
	hi := max(0, math.Round(c.mean+z*math.Sqrt(c.variance())+(z*z-1)*(1+2*c.spread)/6))
	lo := hi - 1
	for step := 1.0; !enough(hi); step *= 2 {
		lo, hi = hi, hi+step
	}
	for step := 1.0; enough(lo); step *= 2 {
		lo, hi = lo-step, lo
	}
	for {
		middle := math.Floor((lo + hi) / 2)
		switch {
		case middle <= lo || middle >= hi:
			return hi
		case enough(middle):
			hi = middle
		default:
			lo = middle
		}
	}
}

func (c counts) tails(x float64) (below, above float64) {
	return c.smoothTails(math.Floor(x))
}

// smoothTails is tails at whole numbers, and smooth between them.
func (c counts) smoothTails(k float64) (below, above float64) {
	switch {
	case k <= -1:
		return 0, 1
	case k > largest || k >= c.most():
		return 1, 0
	case c.trials > 0:
		above, below = special.BetaTails(-c.spread, k+1, c.trials-k)
		return below, above
	case c.spread == 0:
		above, below = special.GammaTails(c.mean, k+1)
		return below, above
	}
	return special.BetaOddsTails(1, c.spread, c.mean/c.spread, k+1)
}

// excess returns E[N - mean; N > k], which is (mean + spread k) P(N = k).
func (c counts) excess(k float64) float64 {
	switch {
	case k < 0 || k > largest || k >= c.most():
		return 0
	case c.trials > 0:
		return special.BetaKernel(-c.spread, 1+c.spread, k+1, c.trials-k)
	case c.spread == 0:
		return special.GammaKernel(c.mean, k+1)
	}
	return (1 + c.spread) * special.BetaKernel(1, c.spread, c.mean/c.spread, k+1)
}

// mass returns P(N = k).
func (c counts) mass(k float64) float64 {
	if c.trials > 0 && k > 0 { // at the last count, the excess and its factor are both 0
		return c.excess(k-1) / (k * (1 + c.spread))
	}
	return c.excess(k) / (c.mean + c.spread*k)
}

// squares returns E[(N - mean)^2] on either side of k, by summation by parts.
func (c counts) squares(k float64) (below, above float64) {
	under, over := c.tails(k)
	edge := (k + 1 - c.mean + c.spread) * c.excess(k)
	return c.variance()*under - edge, c.variance()*over + edge
}

func (c counts) part(lo, hi float64) moments {
	lo, hi = max(math.Floor(lo), -1), min(math.Floor(hi), 2*largest, c.most())
	if hi-lo <= summedDirectly {
		var sum moments
		for i := 1.0; i <= hi-lo; i++ {
			k := lo + i
			sum = sum.pool(moments{c.mass(k), k, 0})
		}
		return sum
	}
	mass := probability(c, lo, hi)
	if mass == 0 {
		return moments{}
	}
	belowLo, aboveLo := c.squares(lo)
	belowHi, aboveHi := c.squares(hi)
	squares, _ := difference(belowLo, belowHi, aboveLo, aboveHi)
	offset := (c.excess(lo) - c.excess(hi)) / mass
	return moments{mass, c.mean + offset, max(squares/mass-offset*offset, 0)}
}

func (c counts) support() (lo, hi float64) {
	return 0, c.most()
}

func (c counts) knots() []float64 {
	return likelyCounts(c)
}

// likelyCounts lists the whole numbers that a law of counts takes within the
// reach of tables, or none if there are too many.
func likelyCounts(l law) []float64 {
	lo, hi := l.at(-tableReach), l.at(tableReach)
	if hi-lo >= mostListed {
		return nil
	}
	values := make([]float64, int(hi-lo)+1)
	for i := range values {
		values[i] = lo + float64(i)
	}
	return values
}
