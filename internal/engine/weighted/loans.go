package weighted

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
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

// Obligor is some loans that default together.
type Obligor struct {
	Risk      int // any of its loans, as the copula numbers them
	Loans     []Loan
	TotalLoss float64 // what they lose in all
}

// Loan is a part that loses a fixed amount when its obligor defaults. Its centre must be 0.
type Loan struct {
	Part int
	Loss float64
}

// Book lists obligors by class, the largest of each class first. Those of a class have the same chances of default.
type Book [][]Obligor

// loanSums are a tail's sums of those terms, for a loss of 1. The draws above the pivot give every
// obligor of a class the same terms, so only the few draws just below it cost anything for each obligor.
type loanSums struct {
	overPivot []sums     // by class
	near      []nearSums // by obligor, in the book's order
}

// nearSums are over the draws that an obligor's default would take past the pivot.
type nearSums struct{ sum, squares exact.Sum }

// Loans adds the terms to the total's tails, a block at a time. Each goroutine needs its own.
type Loans struct {
	book     Book
	obligors int
	largest  float64 // the most that an obligor loses
	near     []nearDraw
}

// nearDraw is one whose total would pass the pivot with one more default.
type nearDraw struct {
	place    int
	distance float64
}

// NewLoans returns what adds a book's loans.
func NewLoans(book Book) *Loans {
	l := &Loans{book: book}
	for _, class := range book {
		l.obligors, l.largest = l.obligors+len(class), max(l.largest, class[0].TotalLoss)
	}
	return l
}

// Add follows the tails' own Add of the totals.
func (l *Loans) Add(tails []*Tail, totals []float64, block hooks.Defaults) {
	l.near = l.near[:0]
	ends := make([]int, 1, len(tails)+1) // of each tail's near draws
	for _, t := range tails {
		if len(t.loans.near) == 0 {
			t.loans = loanSums{make([]sums, len(l.book)), make([]nearSums, l.obligors)}
		}
		l.findNear(t, totals)
		ends = append(ends, len(l.near))
	}
	first := 0
	for c, class := range l.book {
		chances := block.ChanceBelow(class[0].Risk)[:len(totals)]
		for k, t := range tails {
			t.loans.overPivot[c].addBlock(chances, t.weights, 0)
			addNear(t.loans.near[first:], class, l.near[ends[k]:ends[k+1]], t.block.weights, chances, block)
		}
		first += len(class)
	}
}

// findNear appends a tail's near draws, nearest first.
func (l *Loans) findNear(t *Tail, totals []float64) {
	// A default that brings the total to the pivot, but for rounding, does not pass it.
	first, rounding := len(l.near), 2e-11*math.Abs(t.pivot)
	for place := range kernel.Above(totals, t.pivot-l.largest).AndNot(kernel.Above(totals, t.pivot)).All() {
		l.near = append(l.near, nearDraw{place, t.pivot - totals[place] + rounding})
	}
	slices.SortStableFunc(l.near[first:], func(a, b nearDraw) int { return cmp.Compare(a.distance, b.distance) })
}

func addNear(into []nearSums, class []Obligor, near []nearDraw, weights, chances []float64, block hooks.Defaults) {
	for k := 0; len(near) > 0 && k < len(class) && near[0].distance < class[k].TotalLoss; k++ {
		var sum, squares float64
		for _, d := range near {
			if d.distance >= class[k].TotalLoss {
				break
			}
			// If it did default, its loss is in the total already, and was not enough.
			if !block.IsBelow(class[k].Risk, d.place) {
				term := float64(weights[d.place] * chances[d.place])
				sum, squares = sum+term, squares+square(term)
			}
		}
		into[k].sum.Add(sum)
		into[k].squares.Add(squares)
	}
}

// SetBook says whose loans were added, which Band needs to know.
func (t *Tail) SetBook(book Book) { t.book = book }

// addTo gives each loan of a band its obligor's sums, times its loss. overPivot is the mass of the draws that those are over.
//
// So far the band holds a loan's own defaults in the draws between the pivot and VaR. Those add to the error
// whether they are added or taken off. There are so few that a loan often has none, so their
// squares count as at least what its chance of default leads one to expect. So do those of the draws at VaR.
func (s *loanSums) addTo(b *euler.Band, overPivot *mass, book Book) {
	if len(s.overPivot) == 0 || len(b.Above.Parts) == 0 {
		return
	}
	weight, weight2 := overPivot.weight.Value(), overPivot.squares.Value()
	between2, tied := math.Abs(b.Above.Weight2-weight2), square((b.Beyond-b.Above.Weight)/b.Tied.Weight)
	// The sums of w² are stretched to the draws above VaR, whose Σw² they will be set against.
	stretch := 1.0
	if weight2 > 0 {
		stretch = b.Above.Weight2 / weight2
	}
	near := s.near
	for c, class := range book {
		over := &s.overPivot[c]
		overSum, deviation, overSquares := over.sum.Value(), stretch*over.deviation.Value(), stretch*over.squares.Value()
		for k, o := range class {
			sum, squares := overSum+near[k].sum.Value(), overSquares+near[k].squares.Value()
			chance := min(sum/max(weight, b.Beyond), 1)
			for _, loan := range o.Loans {
				p, expected := &b.Above.Parts[loan.Part], chance*square(loan.Loss)
				own := max(math.Abs(p.Squares), between2*expected) + tied*max(b.Tied.Weight2*expected-b.Tied.Parts[loan.Part].Squares, 0)
				p.Sum, p.Deviation, p.Squares = p.Sum+float64(sum*loan.Loss), deviation*loan.Loss, own+float64(squares*square(loan.Loss))
			}
		}
		near = near[len(class):]
	}
}

func (s *loanSums) merge(other *loanSums) {
	if len(s.near) == 0 {
		*s = *other
		return
	}
	for c := range other.overPivot {
		s.overPivot[c].merge(&other.overPivot[c], false)
	}
	for k, from := range other.near {
		s.near[k].sum.Merge(from.sum)
		s.near[k].squares.Merge(from.squares)
	}
}

func (s *loanSums) code(c *wire.Coder) {
	wire.Slice(c, &s.overPivot, func(over *sums) { over.code(c) })
	wire.Slice(c, &s.near, func(near *nearSums) {
		near.sum.Code(c)
		near.squares.Code(c)
	})
}
