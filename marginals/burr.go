package marginals

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// burr is Burr's type XII, P(X > x) = (1 + x^shape)^-alpha. It has moments below
// the order alpha x shape. Alpha 1 is the log-logistic, whose scale is its median,
// and shape 1 is the Lomax. Powers go through logarithms, since x^shape overflows
// long before the probability underflows.
type burr struct {
	positiveValues
	alpha, shape float64
}

func newBurr(a *arguments) law {
	return scaledBurr(a, a.between("alpha", 0.01, 1e6))
}

func newLoglogistic(a *arguments) law {
	return scaledBurr(a, 1)
}

func scaledBurr(a *arguments, alpha float64) law {
	// Above this range of shapes the variance cancels.
	return scaled(burr{alpha: alpha, shape: a.between("shape", 0.05, 1000)}, a.positive("scale"), 0)
}

func (b burr) at(score float64) float64 {
	return math.Exp(numeric.LogExpm1(hazardAt(score)/b.alpha) / b.shape)
}

func (b burr) tails(x float64) (below, above float64) {
	return hazardTails(b.alpha * numeric.Log1pExp(b.shape*math.Log(x)))
}

func (b burr) logDensity(x float64) float64 {
	power := b.shape * math.Log(x)
	return math.Log(b.alpha*b.shape/x) + power - (b.alpha+1)*numeric.Log1pExp(power)
}

// moment is alpha B(1 + order/shape, alpha - order/shape).
func (b burr) moment(order float64) float64 {
	if order >= b.alpha*b.shape {
		return infinity
	}
	return b.alpha * math.Exp(mathext.Lbeta(1+order/b.shape, b.alpha-order/b.shape))
}

// partial uses that under the density weighted by x^order, x^shape is the odds of a
// beta variable with the parameters of that B.
func (b burr) partial(x float64) (below, above powers) {
	power := b.shape * math.Log(x)
	return sizeBiased(func(order float64) (moment, below, above float64) {
		moment, rest := b.moment(order), b.alpha-order/b.shape
		switch {
		case moment == infinity:
			return moment, math.NaN(), 1
		case power > 600: // the odds overflow, and the tail is a power's
			above = b.alpha / rest * math.Exp(-rest*power) / moment
			return moment, 1 - above, above
		}
		below, above = special.BetaOddsTails(math.Exp(power), 1, 1+order/b.shape, rest)
		return moment, below, above
	})
}

func (b burr) meanAndVariance() (mean, variance float64) {
	mean, second := b.moment(1), b.moment(2)
	if second == infinity {
		return mean, infinity
	}
	return mean, second - mean*mean
}

func (b burr) tailIndex() (lower, upper float64) {
	return infinity, b.alpha * b.shape
}
