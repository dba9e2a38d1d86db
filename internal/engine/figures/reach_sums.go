package figures

import "math"

// setSum gives a sum the tails of its parts, each of which is beyond reach with some chance.
//
// What lies beyond reach adds up in quadrature if the parts are independent, and
// whole if they move together. The sum's own spread against theirs says where between the two it is.
func (t *farTails) setSum(parts []int, chance float64, tailsOf func(part int) farTails) {
	var lower, upper farSum
	var squaredSpreads float64
	for _, part := range parts {
		p := tailsOf(part)
		lower.add(p.lower, -p.centre)
		upper.add(p.upper, p.centre)
		squaredSpreads += p.spread * p.spread
	}
	together := float64(len(parts)) // the most that the squared ratio of the spreads can be
	if squaredSpreads > 0 {
		together = max(t.spread*t.spread/squaredSpreads, 1)
	}
	t.lower, t.upper = lower.tail(together, chance), upper.tail(together, chance)
	t.lower.reach = min(lower.furthest-t.centre, t.lower.end)
	t.upper.reach = min(max(upper.furthest, t.spread)+t.centre, t.upper.end)
}

// farSum adds up one side of some parts' far tails.
type farSum struct {
	end, step, jump float64
	furthest        float64 // the largest distance from a part's centre to its reach

	excess, squaredExcesses float64
	squares, rootsOfSquares float64

	// A rare part, such as a loan with a tiny PD, has all of its losses beyond reach.
	rare struct{ excess, squares, largestExcess, largestLoss float64 }
}

func (s *farSum) add(part farTail, centre float64) {
	s.end, s.step, s.jump = s.end+part.end, max(s.step, part.step), max(s.jump, part.jump)
	s.furthest = max(s.furthest, part.reach-centre)
	if r := &s.rare; part.reach < centre && part.excess > 0 && finite(part.squares) {
		r.excess, r.squares = r.excess+part.excess, r.squares+part.squares
		r.largestExcess, r.largestLoss = max(r.largestExcess, part.excess), max(r.largestLoss, part.squares/part.excess)
		return
	}
	s.excess, s.squaredExcesses = s.excess+part.excess, s.squaredExcesses+part.excess*part.excess
	s.squares, s.rootsOfSquares = s.squares+part.squares, s.rootsOfSquares+math.Sqrt(part.squares)
}

// tail returns the sum's far tail, with its reach left unset.
func (s *farSum) tail(together, chance float64) farTail {
	t := farTail{
		end: s.end, step: s.step, jump: s.jump,
		excess:  min(math.Sqrt(together*s.squaredExcesses), s.excess),
		squares: min(together*s.squares, s.rootsOfSquares*s.rootsOfSquares),
	}
	// Among thousands of rare loans, the draws show some defaults even if they miss each loan.
	// What they can miss of them all has the chance of a loss beyond reach, and a typical size of Σpx²/Σpx.
	if r := s.rare; r.excess > 0 {
		t.excess += max(min(r.excess, chance*r.squares/r.excess), r.largestExcess)
		t.squares += min(r.squares, chance*r.largestLoss*r.largestLoss)
	}
	return t
}
