package marginals

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/riskagg/aggregate/internal/num/special"
)

// beta lies between 0 and 1, with a density in proportion to
// x^(alpha-1) (1-x)^(beta-1). Min and max stretch it over another range. Given a
// mean m and an sd s as shares of that range, alpha + beta = m (1 - m)/s^2 - 1.
type beta struct {
	lightTails
	alpha, beta float64
}

// The range of alpha and beta.
const (
	leastBeta = 1e-4
	mostBeta  = 1e9
)

func newBeta(a *arguments) law {
	lo, hi := a.betaRange()
	if !a.has("mean") {
		return stretched(continuous{beta{alpha: a.between("alpha", leastBeta, mostBeta), beta: a.between("beta", leastBeta, mostBeta)}}, lo, hi)
	}
	mean, sd := a.number("mean"), a.positive("sd")
	widest := math.Sqrt((mean - lo) * (hi - mean))
	sum := widest*widest/(sd*sd) - 1
	b := beta{alpha: sum * (mean - lo) / (hi - lo), beta: sum * (hi - mean) / (hi - lo)}
	switch {
	case a.failed():
	case mean <= lo || mean >= hi:
		a.fail("mean", "mean is %s; it must lie strictly between min and max, %s and %s", show(mean), show(lo), show(hi))
	case sd >= widest:
		a.fail("sd", "sd is %s; it must be below %s, which is that of a value that is always min or max", show(sd), show(widest))
	case min(b.alpha, b.beta) < leastBeta || max(b.alpha, b.beta) > mostBeta:
		a.fail("sd", "sd is %s, which needs alpha %.3g and beta %.3g; each must be from %s to %s", show(sd), b.alpha, b.beta, show(leastBeta), show(mostBeta))
	}
	return stretched(continuous{b}, lo, hi)
}

func (a *arguments) betaRange() (lo, hi float64) {
	lo, hi = a.optional("min", 0, -largest, largest), a.optional("max", 1, -largest, largest)
	if !a.failed() && hi <= lo {
		a.fail("max", "max is %s; it must be above min, %s", show(hi), show(lo))
	}
	return lo, hi
}

func (b beta) at(score float64) float64 {
	return special.BetaAt(score, b.alpha, b.beta)
}

func (b beta) tails(x float64) (below, above float64) {
	return special.BetaTails(x, b.alpha, b.beta)
}

func (b beta) logDensity(x float64) float64 {
	return (b.alpha-1)*math.Log(x) + (b.beta-1)*math.Log1p(-x) - mathext.Lbeta(b.alpha, b.beta)
}

func (b beta) partial(x float64) (below, above powers) {
	return sizeBiased(func(order float64) (moment, below, above float64) {
		below, above = special.BetaTails(x, b.alpha+order, b.beta)
		return rising(b.alpha, order) / rising(b.alpha+b.beta, order), below, above
	})
}

func (b beta) meanAndVariance() (mean, variance float64) {
	sum := b.alpha + b.beta
	return b.alpha / sum, b.alpha * b.beta / (sum * sum * (sum + 1))
}

func (beta) support() (lo, hi float64) {
	return 0, 1
}
