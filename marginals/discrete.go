package marginals

import (
	"cmp"
	"slices"
	"sort"

	"github.com/riskagg/aggregate/internal/num/special"
)

// discrete takes listed values. It serves the families discrete and empirical, and a Poisson with an uncertain mean.
type discrete struct {
	lightTails
	values       []float64 // rising and distinct
	masses       []float64
	below, above []float64 // the tails at each value
	cutoffs      []float64 // the greatest score of each value
	all          moments
	generator    generator // if it is a count with a quicker one than its list gives
}

type outcome struct {
	value, weight float64
}

func newDiscrete(a *arguments) law {
	values := a.list("values", -largest, largest)
	var shares []float64
	if a.has("probabilities") {
		shares = a.probabilities("values", len(values))
	}
	if a.failed() {
		return nil
	}
	outcomes := make([]outcome, len(values))
	for i, value := range values {
		// Equal shares are counted, not summed as fractions, so the tails are exact.
		outcomes[i] = outcome{value + 0, 1}
		if shares != nil {
			outcomes[i].weight = shares[i]
		}
	}
	return discreteOf(outcomes)
}

// discreteOf takes outcomes in any order, with weights in any unit.
func discreteOf(outcomes []outcome) law {
	outcomes = slices.DeleteFunc(outcomes, func(o outcome) bool { return o.weight == 0 })
	slices.SortFunc(outcomes, func(a, b outcome) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.weight, b.weight))
	})
	d, total := &discrete{}, 0.0
	for i, o := range outcomes {
		if i == 0 || o.value != outcomes[i-1].value {
			d.values, d.masses, d.below = append(d.values, o.value), append(d.masses, 0), append(d.below, 0)
		}
		total += o.weight
		d.masses[len(d.masses)-1] += o.weight
		d.below[len(d.below)-1] = total
	}
	n := len(d.values)
	if n == 1 {
		return constant{value: d.values[0]}
	}
	d.above, d.cutoffs = make([]float64, n), make([]float64, n)
	for i, beyond := n-1, 0.0; i >= 0; i-- {
		d.below[i], d.above[i] = d.below[i]/total, beyond/total
		d.cutoffs[i] = special.Score(d.below[i], d.above[i])
		beyond += d.masses[i]
		d.masses[i] /= total
	}
	d.all = d.sum(0, n)
	return d
}

// upTo returns how many of the rising values are x or less.
func upTo(values []float64, x float64) int {
	return sort.Search(len(values), func(i int) bool { return values[i] > x })
}

func (d *discrete) at(score float64) float64 {
	return d.values[min(sort.SearchFloat64s(d.cutoffs, score), len(d.values)-1)]
}

func (d *discrete) tails(x float64) (below, above float64) {
	if n := upTo(d.values, x); n > 0 {
		return d.below[n-1], d.above[n-1]
	}
	return 0, 1
}

func (d *discrete) part(lo, hi float64) moments {
	from, to := upTo(d.values, lo), upTo(d.values, hi)
	if to-from == len(d.values) {
		return d.all
	}
	return d.sum(from, to)
}

// sum pools by halves, so that rounding does not grow with the number of values.
func (d *discrete) sum(from, to int) moments {
	switch {
	case to <= from:
		return moments{}
	case to == from+1:
		return moments{d.masses[from], d.values[from], 0}
	}
	middle := (from + to) / 2
	return d.sum(from, middle).pool(d.sum(middle, to))
}

func (d *discrete) support() (lo, hi float64) {
	return d.values[0], d.values[len(d.values)-1]
}

func (d *discrete) knots() []float64 {
	return slices.Clone(d.values)
}
