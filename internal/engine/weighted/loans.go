package weighted

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// A loan seldom defaults, even in the tail, so its mean loss over the tail's draws is noisy.
// But given the drivers, its obligor's default is independent of all the other losses. So in
// place of its own loss, each draw can give the loan
//
//	chance of default × loss × 1{the others' losses + its obligor's are above the pivot},
//
// which has the same mean and far less variance (Glasserman, 2005). The few draws between
// the pivot and VaR keep their own losses.

// Loans adds such terms to the total's tails, a block at a time. Each goroutine needs its own.
type Loans struct {
	tails []*Tail
	near  [][]nearDraw // by tail, nearest first

	chances []float64
	over    []unitSums // by tail, over the draws above the pivot
}

// nearDraw is one whose total would pass the pivot with one more default.
type nearDraw struct {
	place    int
	distance float64
}

// unitSums are the sums of a part for a loss of 1.
type unitSums struct{ sum, deviation, squares float64 }

// Loan is a part that loses a fixed amount when its obligor defaults. Its centre must be 0.
type Loan struct {
	Part int
	Loss float64
}

// StartBlock follows the tails' own Add of the totals. No obligor loses more than largest.
func (l *Loans) StartBlock(tails []*Tail, totals []float64, largest float64) {
	if l.tails = tails; l.near == nil {
		l.near, l.over = make([][]nearDraw, len(tails)), make([]unitSums, len(tails))
	}
	for k, t := range tails {
		// A default that brings the total to the pivot, but for rounding, does not pass it.
		rounding := 2e-11 * math.Abs(t.pivot)
		l.near[k] = l.near[k][:0]
		for place := range kernel.Above(totals, t.pivot-largest).AndNot(kernel.Above(totals, t.pivot)).All() {
			l.near[k] = append(l.near[k], nearDraw{place, t.pivot - totals[place] + rounding})
		}
		slices.SortStableFunc(l.near[k], func(a, b nearDraw) int { return cmp.Compare(a.distance, b.distance) })
	}
}

// SetChances gives the chances of default of the obligors that follow. It copies them.
func (l *Loans) SetChances(chances []float64) {
	l.chances = append(l.chances[:0], chances...)
	_, squares := l.tails[0].block.deviations(chances, 0)
	for k, t := range l.tails {
		weights, squaredWeights := t.weights[:len(chances)], t.squaredWeights[:len(chances)]
		l.over[k] = unitSums{kernel.Dot(weights, chances), kernel.Dot(squaredWeights, chances), kernel.Dot(squaredWeights, squares)}
	}
}

// AddObligor adds some loans that default together, and then lose so much in all. defaulted
// says whether they did so at a place in the block, and is asked about few places or none.
func (l *Loans) AddObligor(loans []Loan, together float64, defaulted func(place int) bool) {
	for k, t := range l.tails {
		unit := l.over[k]
		for _, d := range l.near[k] {
			if d.distance >= together {
				break
			}
			// If it did default, its loss is in the total already, and was not enough.
			if !defaulted(d.place) {
				term := t.block.weights[d.place] * l.chances[d.place]
				unit.sum, unit.squares = unit.sum+term, unit.squares+square(term)
			}
		}
		for _, loan := range loans {
			s := t.partOverPivot(loan.Part)
			s.sum.Add(unit.sum * loan.Loss)
			s.deviation.Add(unit.deviation * loan.Loss)
			s.squares.Add(unit.squares * square(loan.Loss))
		}
	}
}
