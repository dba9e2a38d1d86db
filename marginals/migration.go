package marginals

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/credit"
)

// Ratings is a rating scale, with the chances of moving along it in one period.
type Ratings struct {
	Names []string // best first, and default last
	// Transitions has a row for each rating that a loan starts at, and a column for each
	// that it ends at. A row adds up to 1.
	Transitions [][]float64
	// Spreads holds the credit spread of each rating but default. It may be nil.
	Spreads []float64
}

// newMigration builds the loss of a bond or loan whose rating may move, as in
// CreditMetrics (Gupton, Finger and Bhatia, 1997). It has one value for each rating,
// and at default perhaps a random one. A low score leads to a bad rating.
func newMigration(a *arguments) law {
	a.result.reversed = true
	from, row := a.rating()
	var atDefault law
	if a.has("exposure") {
		atDefault = a.lossGivenDefault()
		a.between("duration", 0, 1000)
		if row != nil && len(a.spec.Ratings.Spreads) != len(row)-1 {
			a.fail("duration", "a duration needs the spread of each rating; give them under ratings, as spreads: {%s: 0.5%%, ...}", a.spec.Ratings.Names[0])
		}
	} else if row != nil {
		a.checkValues()
	}
	a.refuseTerms(termNames[:], "a migration; use weight, or a layer")
	if a.failed() {
		return nil
	}
	losses, last := credit.LossesByRating(a.spec.Numbers, a.spec.Ratings.Names, a.spec.Ratings.Spreads, from), len(row)-1
	outcomes := make([]outcome, len(row))
	for to, loss := range losses {
		if outcomes[to] = (outcome{loss + 0, row[to]}); !(math.Abs(loss) <= largest) {
			a.fail("", "the loss at %s is %s; it must be of a size up to %s", a.spec.Ratings.Names[to], show(loss), show(largest))
			return nil
		}
	}
	if _, fixed := atDefault.(constant); atDefault == nil || fixed || row[last] == 0 {
		return discreteOf(outcomes)
	}
	if row[last] == 1 {
		return atDefault
	}
	return mix(blend{{discreteOf(outcomes[:last]), 1 - row[last]}, {atDefault, row[last]}})
}

// rating returns the place of the spec's rating in its scale, and its row of transitions, which is nil after a mistake.
func (a *arguments) rating() (from int, row []float64) {
	name, scale := a.spec.Rating, a.spec.Ratings
	switch {
	case name == "":
		a.fail("rating", "rating must be the name of one")
		return 0, nil
	case a.path != "":
		a.fail("rating", "a rating belongs to a whole risk, not to a part of a mixture or compound")
		return 0, nil
	case scale == nil:
		a.fail("rating", "a rating needs a transition matrix; give the job one with ratings: {transitions: FILE}")
		return 0, nil
	}
	switch from = slices.Index(scale.Names, name); {
	case from < 0:
		a.fail("rating", "there is no rating %q; the transition matrix has %s%s", name, strings.Join(scale.Names, ", "), problem.Suggest(name, scale.Names))
	case from == len(scale.Names)-1:
		a.fail("rating", "the rating %q is default itself; leave the loan out, or give it the family default with pd: 1 and no rating", name)
	case from >= len(scale.Transitions) || len(scale.Transitions[from]) != len(scale.Names) || !areProbabilities(scale.Transitions[from]):
		a.fail("rating", "the transitions from %q must be %d probabilities that add up to 1", name, len(scale.Names))
	default:
		return from, scale.Transitions[from]
	}
	return 0, nil
}

func areProbabilities(row []float64) bool {
	var sum float64
	for _, p := range row {
		sum += p
	}
	return slices.Min(row) >= 0 && math.Abs(sum-1) <= 1e-9
}

// checkValues wants one value for each rating, and no LGD, since the value at default is among them.
func (a *arguments) checkValues() {
	ratings := a.spec.Ratings.Names
	if a.spec.Lists["values"] != nil {
		a.fail("values", "values must name each rating, as in {%s: 101.5, ...}", ratings[0])
		return
	}
	var missing []string
	for _, rating := range ratings {
		if !a.has(credit.ValuePrefix + rating) {
			missing = append(missing, rating)
		} else {
			a.number(credit.ValuePrefix + rating)
		}
	}
	if missing != nil {
		a.fail("values", "there is no value for %s; each rating needs one, and so does default", strings.Join(missing, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(a.spec.Numbers)) {
		if rating, isValue := strings.CutPrefix(name, credit.ValuePrefix); isValue && !slices.Contains(ratings, rating) {
			a.fail(name, "there is no rating %q; the transition matrix has %s", rating, strings.Join(ratings, ", "))
		} else if name == "lgd_sd" || name == "lgd_loading" {
			a.fail(name, "%s goes with exposure, lgd and duration; with values, the value at default is fixed", name)
		}
	}
}

// withValuesAsOne replaces the names value.AAA, value.AA and so on by values, as the family's forms have it.
func withValuesAsOne(names []string) []string {
	kept := slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(name, credit.ValuePrefix) })
	if len(kept) < len(names) && !slices.Contains(kept, "values") {
		kept = append(kept, "values")
	}
	return kept
}
