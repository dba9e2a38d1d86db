package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// lopsided is how much more tail dependence small losses must have than large ones
// to be worth a warning: one in the last digit shown.
const lopsided = 0.001

// warnings says where the copula is likely to understate joint large losses.
func (p pairs) warnings() []string {
	// A correlation of 1 makes two risks one, and says nothing of the copula's tails.
	distinct := slices.DeleteFunc(slices.Clone(p.all), func(q pair) bool {
		rho, _ := q.Rho()
		return math.Abs(rho) == 1
	})
	wrongSide := slices.DeleteFunc(slices.Clone(distinct), func(q pair) bool { return q.tails.Lower < q.tails.Upper+lopsided })
	switch {
	case len(wrongSide) > 0:
		return []string{p.wrongSide(wrongSide, len(distinct))}
	case len(distinct) > 0 && !slices.ContainsFunc(distinct, func(q pair) bool { return q.tails.Upper > 0 }):
		return []string{p.noUpperTail()}
	}
	return nil
}

func (p pairs) wrongSide(wrong []pair, among int) string {
	worst := slices.MaxFunc(wrong, func(a, b pair) int {
		return cmp.Compare(a.tails.Lower-a.tails.Upper, b.tails.Lower-b.tails.Upper)
	})
	where, advice := "", "survival: true turns it round"
	if jobfile.Of(p.job).Dependence.Survival {
		advice = "survival: true has turned it that way"
	}
	if len(wrong) < among {
		where, advice = fmt.Sprintf(" for %d of %d pairs", len(wrong), among), "see whether their directions are as you meant"
	}
	return fmt.Sprintf("the copula has its tail on the side of small losses%s: %q and %q have a tail dependence of %s there, and %s among large losses; %s",
		where, worst.a, worst.b, coefficient(worst.tails.Lower), coefficient(worst.tails.Upper), advice)
}

func (p pairs) noUpperTail() string {
	const lack = "the copula has no upper tail dependence"
	switch p.job.Dependence.Family {
	case "independent":
		return lack + ": the risks are independent, so large losses come together only by chance"
	case "empirical":
		return lack + " beyond its data: losses rarer than one in its rows come together only by chance"
	case "t":
		return lack + " in the limit: with mixing: drivers, each risk has its own mixing variable"
	}
	return lack + ": the rarer the losses, the less they come together, which can understate VaR and ES at high levels; " +
		"a scenario with a t copula shows by how much"
}
