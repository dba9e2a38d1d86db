package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// loan loses exposure x lgd with the probability pd, and otherwise nothing. With
// a constant hazard, pd = 1 - exp(-hazard x horizon). It is a law of its own,
// not a discrete one, because a book holds a million of them.
type loan struct {
	lightTails
	amount, pd float64
}

func newDefault(a *arguments) law {
	a.result.reversed = true // a low asset value defaults
	l := loan{amount: a.between("exposure", 0, largest) * a.between("lgd", 0, 1)}
	if a.has("pd") {
		l.pd = a.between("pd", 0, 1)
	} else {
		l.pd = -math.Expm1(-a.between("hazard", 0, largest) * a.between("horizon", 0, largest))
	}
	switch {
	case l.pd == 0 || l.amount == 0:
		return constant{}
	case l.pd == 1:
		return constant{value: l.amount}
	}
	return l
}

func (l loan) at(score float64) float64 {
	if score > special.Score(1-l.pd, l.pd) {
		return l.amount
	}
	return 0
}

func (l loan) tails(x float64) (below, above float64) {
	switch {
	case x < 0:
		return 0, 1
	case x < l.amount:
		return 1 - l.pd, l.pd
	}
	return 1, 0
}

func (l loan) part(lo, hi float64) moments {
	return atom(0, 1-l.pd, lo, hi).pool(atom(l.amount, l.pd, lo, hi))
}

func (l loan) support() (lo, hi float64) {
	return 0, l.amount
}

func (l loan) knots() []float64 {
	return []float64{0, l.amount}
}
