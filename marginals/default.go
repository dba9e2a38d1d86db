package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/credit"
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
	atDefault := a.lossGivenDefault()
	var l loan
	switch {
	case a.has("rating"):
		if _, row := a.rating(); row != nil {
			l.pd = row[len(row)-1]
		}
	case a.has("pd"):
		l.pd = a.between("pd", 0, 1)
	default:
		a.between("hazard", 0, largest)
		a.between("horizon", 0, largest)
		l.pd = credit.DefaultProbability(a.spec.Numbers)
	}
	fixed, isFixed := atDefault.(constant)
	if !isFixed || a.has("rating") {
		a.refuseTerms([]string{termMin, termMax, termShift, termZero}, "a loan with a rating or a random LGD; it takes franchise, deductible and limit")
		a.optional(termLimit, 0, 0, infinity)
	}
	switch l.amount = fixed.value; {
	case a.failed():
		return nil
	case !isFixed:
		return withZero(atDefault, 1-l.pd)
	case l.pd == 0 || l.amount == 0:
		return constant{}
	case l.pd == 1:
		return constant{value: l.amount}
	}
	return l
}

// lossGivenDefault is exposure x lgd, where lgd_sd makes the LGD a beta variable with
// that mean. An lgd_loading ties it to the drivers, of which a marginal knows nothing.
func (a *arguments) lossGivenDefault() law {
	exposure, lgd := a.between("exposure", 0, largest), a.between("lgd", 0, 1)
	sd, loading := a.optional("lgd_sd", 0, 0, largest), a.optional("lgd_loading", 0, -1, 1)
	alpha, complement := credit.BetaShape(lgd, sd)
	switch widest := math.Sqrt(lgd * (1 - lgd)); {
	case a.failed():
	case loading != 0 && !a.has("lgd_sd"):
		a.fail("lgd_loading", "lgd_loading needs lgd_sd, since a fixed LGD cannot move with the drivers")
	case loading != 0 && a.path != "":
		a.fail("lgd_loading", "lgd_loading belongs to a whole risk, not to a part of a mixture or compound")
	case sd == 0 || exposure == 0:
	case widest == 0:
		a.fail("lgd_sd", "lgd_sd is %s, but an LGD with the mean %s cannot vary; give this loan an lgd_sd of 0", show(sd), show(lgd))
	case min(alpha, complement) < leastBeta:
		a.fail("lgd_sd", "lgd_sd is %s, which no beta with the mean %s has; it must be below sqrt(lgd (1 - lgd)), %.4g", show(sd), show(lgd), widest)
	case max(alpha, complement) > mostBeta:
		a.fail("lgd_sd", "lgd_sd is %s, which is too small for a beta; give 0 for a fixed LGD", show(sd))
	default:
		return transform(continuous{beta{alpha: alpha, beta: complement}}, exposure, 0)
	}
	return constant{value: exposure * lgd}
}

// refuseTerms reports those of some terms that are given.
func (a *arguments) refuseTerms(terms []string, what string) {
	for _, term := range terms {
		if a.has(term) {
			a.fail(term, "%s is not a term of %s", term, what)
		}
	}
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
