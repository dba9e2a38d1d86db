package marginals

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// Loss is a weight times a marginal's value. Its figures come from the
// distribution, to about 1e-9 (a compound's quantiles to 0.1%). One that does
// not exist is infinite, or NaN if it has no sign either.
type Loss struct {
	marginal Marginal
	weight   float64
	size     law // of |weight| x the value
	step     step
}

// step is a loss with two values.
type step struct {
	score, below, otherwise float64
	ok                      bool
}

// NewLoss returns the loss weight x m. Its error is an [*Error].
func NewLoss(m Marginal, weight float64) (*Loss, error) {
	if m.law == nil {
		return nil, &Error{Text: "the marginal was not made by New"}
	}
	l := &Loss{marginal: m, weight: weight, size: constant{}}
	if size := math.Abs(weight); size >= smallest && size <= largest {
		l.size = transform(m.law, size, 0)
	} else if weight != 0 {
		return nil, &Error{"weight", fmt.Sprintf("weight is %s; it must be 0 or of a size from %s to %s", show(weight), show(smallest), show(largest))}
	}
	const farthestDraw = 9 // no draw has a score beyond it
	if lower, upper := l.size.tailIndex(); min(lower, upper) < 1 && !(max(-l.size.at(-farthestDraw), l.size.at(farthestDraw)) < 1e290) {
		return nil, &Error{Text: fmt.Sprintf("%s has so heavy a tail that its draws would overflow; truncate it or give it a limit", m)}
	}
	l.findStep()
	return l, nil
}

func (l *Loss) findStep() {
	lo, hi := l.size.support()
	if lo == hi || math.IsInf(hi-lo, 0) || isSmooth(l.size) || probability(l.size, lo, justBelow(hi)) > 0 {
		return
	}
	score := scoreOf(l.size, lo)
	switch {
	case math.IsInf(score, 0):
	case l.marginal.reversed:
		l.step = step{-score, l.signed(hi), l.signed(lo), true}
	default:
		l.step = step{score, l.signed(lo), l.signed(hi), true}
	}
}

// signed turns a size into a loss, and back. It never gives -0.
func (l *Loss) signed(x float64) float64 {
	if l.weight < 0 {
		return 0 - x
	}
	return x + 0
}

// Marginal returns the marginal that the loss was made from.
func (l *Loss) Marginal() Marginal {
	return l.marginal
}

// Weight returns what the marginal's value is multiplied by.
func (l *Loss) Weight() float64 {
	return l.weight
}

// String describes the loss, as in "lognormal(mu 2, sigma 0.4) x -300".
func (l *Loss) String() string {
	if l.weight == 1 {
		return l.marginal.String()
	}
	return l.marginal.String() + " x " + show(l.weight)
}

// Falls reports whether the loss falls as the score rises: a default does, and
// a negative weight turns the direction, also once it is scaled to zero.
func (l *Loss) Falls() bool {
	return math.Signbit(l.weight) != l.marginal.reversed
}

// At returns the loss at a normal score.
func (l *Loss) At(score float64) float64 {
	switch {
	case l.step.ok && score < l.step.score:
		return l.step.below
	case l.step.ok:
		return l.step.otherwise
	case l.marginal.reversed:
		score = -score
	}
	return l.signed(l.size.at(score))
}

// Step describes a loss that has just two values, such as a default: it is
// below where the score is under score, and otherwise elsewhere.
func (l *Loss) Step() (score, below, otherwise float64, ok bool) {
	return l.step.score, l.step.below, l.step.otherwise, l.step.ok
}

// Mean returns the expected loss.
func (l *Loss) Mean() float64 {
	return l.signed(whole(l.size).mean)
}

// SD returns the standard deviation.
func (l *Loss) SD() float64 {
	return math.Sqrt(whole(l.size).variance)
}

// VaR returns the least x with P(L <= x) >= level, for a level between 0 and 1.
func (l *Loss) VaR(level float64) float64 {
	quantile := func(below, above float64) float64 {
		return l.signed(l.size.at(l.signed(special.Score(below, above))))
	}
	x := quantile(level, 1-level)
	if isSmooth(l.size) {
		return x
	}
	// A level that equals the probability up to an atom, such as 0.99 for a pd of
	// 0.01, misses it by rounding as often as not. If the quantile jumps within
	// that rounding, the lower side is meant.
	slack := 2.3e-16*level + 1e-12*min(level, 1-level)
	if lower := quantile(level-slack, 1-level+slack); x-lower > 1e-10*math.Abs(x) {
		return lower
	}
	// A compound's probabilities are known less well, so a jump within their error
	// counts too. A steep stretch is no jump, unless it starts at an atom.
	if noise := min(l.marginal.noise, 1e-3*min(level, 1-level)); noise > 0 {
		lower := quantile(level-noise, 1-level+noise)
		if size := l.signed(lower); x-lower > 1e-3*math.Abs(x) || probability(l.size, justBelow(size), size) > noise {
			return lower
		}
	}
	return x
}

// ES returns the mean of the worst 1 - level of outcomes. It is
// VaR + E[max(L - VaR, 0)] / (1 - level), which counts an atom at VaR in part.
func (l *Loss) ES(level float64) float64 {
	v := l.VaR(level)
	lo, hi := v, infinity
	if l.weight < 0 {
		lo, hi = -infinity, -v
	}
	tail := l.size.part(lo, hi)
	if !(tail.mass > 0) {
		return v
	}
	return v + tail.mass*max(l.signed(tail.mean)-v, 0)/(1-level)
}

// Above returns P(L > x).
func (l *Loss) Above(x float64) float64 {
	return l.beyond(l.signed(x), l.weight >= 0)
}

// Below returns P(L < x).
func (l *Loss) Below(x float64) float64 {
	return l.beyond(l.signed(x), l.weight < 0)
}

// beyond returns the probability that the size is strictly above or below x.
func (l *Loss) beyond(x float64, upper bool) float64 {
	if upper {
		_, above := l.size.tails(x)
		return above
	}
	below, _ := l.size.tails(justBelow(x))
	return below
}

// Range returns the least and the greatest loss; either may be infinite.
func (l *Loss) Range() (lo, hi float64) {
	lo, hi = l.size.support()
	lo, hi = l.signed(lo), l.signed(hi)
	return min(lo, hi), max(lo, hi)
}

// TailIndex returns the order from which moments are infinite, among gains and
// among losses. It is +Inf on a side that has all its moments.
func (l *Loss) TailIndex() (lower, upper float64) {
	lower, upper = l.size.tailIndex()
	if l.weight < 0 {
		return upper, lower
	}
	return lower, upper
}
