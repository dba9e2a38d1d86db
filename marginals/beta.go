package marginals

import "github.com/riskagg/aggregate/internal/num/special"

// beta lies between 0 and 1, with a density in proportion to
// x^(alpha-1) (1-x)^(beta-1). A weight turns it into an amount.
type beta struct {
	lightTails
	alpha, beta float64
}

func newBeta(a *arguments) law {
	return continuous{beta{alpha: a.between("alpha", 1e-4, 1e9), beta: a.between("beta", 1e-4, 1e9)}}
}

func (b beta) at(score float64) float64 {
	return special.BetaAt(score, b.alpha, b.beta)
}

func (b beta) tails(x float64) (below, above float64) {
	return special.BetaTails(x, b.alpha, b.beta)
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
