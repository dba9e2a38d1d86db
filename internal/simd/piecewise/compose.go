package piecewise

import (
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Variable is a random variable whose normal score is a rising or falling table of it, such as a t
// copula's T. Variables can be compared.
type Variable struct {
	table *Table
	sign  float64
}

// VariableOf returns the variable whose score the table gives.
func VariableOf(scores *Table) Variable { return Variable{scores, 1} }

// Flipped returns the same variable with the sign of its score changed.
func (v Variable) Flipped() Variable { return Variable{v.table, -v.sign} }

// Score returns the normal score of x.
func (v Variable) Score(x float64) float64 { return v.sign * v.table.At(x) }

// ends returns the stretch that the table covers.
func (v Variable) ends() (lo, hi float64) {
	joins := v.joins()
	return joins[0], joins[len(joins)-1]
}

// joins lists in order the ends of the long polynomials, where the score may jump by a billionth.
func (v Variable) joins() (joins []float64) {
	l := v.table.layout
	for side := range l.Sides() {
		for piece := range l.Pieces + 1 {
			from, _ := l.Span(piece)
			joins = append(joins, l.Argument(side, from))
		}
	}
	slices.Sort(joins)
	return slices.Compact(joins)
}

// Inverse returns a function from a score to the x after which the score passes it. That reports
// false, and gives the nearer end, if there is no such x within the table.
func (v Variable) Inverse() func(score float64) (x float64, ok bool) {
	first, last := v.ends()
	atFirst, atLast := v.Score(first), v.Score(last)
	return func(score float64) (float64, bool) {
		below := atFirst <= score
		if below == (atLast <= score) {
			if math.Abs(atFirst-score) < math.Abs(atLast-score) {
				return first, false
			}
			return last, false
		}
		lo, hi := first, last
		for middle := (lo + hi) / 2; lo < middle && middle < hi; middle = (lo + hi) / 2 {
			if v.Score(middle) <= score == below {
				lo = middle
			} else {
				hi = middle
			}
		}
		return lo, true
	}
}

// Compositions makes tables that go from a variable straight to a function of its score, in one pass
// over the draws instead of two, and keeps them. The zero value is ready, and safe for concurrent use.
type Compositions struct {
	cores sync.Map // composition to func() Core
}

type composition struct {
	variable Variable
	core     Core
}

const (
	// A composed table covers these scores. The rest take the two steps one value at a time.
	leastComposed, mostComposed = -4, 6
	// mostSlow is the share of draws that a composed table may leave to those two steps.
	mostSlow = 2e-3
	// mostComposedPieces bounds the time and the cache that the composition of a Segments takes.
	mostComposedPieces = 1 << 12
)

// Of returns f of the variable's score, as a function of the variable, within 2.5e-10 of the
// two steps. It reports false if one table would be no faster than they are.
func (c *Compositions) Of(f Function, v Variable) (Function, bool) {
	key := composition{v, f.core}
	composed, _ := c.cores.LoadOrStore(key, sync.OnceValue(key.build))
	f.core = composed.(func() Core)()
	return f, f.core != nil
}

func (c composition) at(x float64) float64 {
	return c.core.At(c.variable.Score(x))
}

func (c composition) build() Core {
	switch core := c.core.(type) {
	case identity:
		return &signed{c.variable}
	case exponential:
		return c.smooth(0)
	case *Table:
		return c.smooth(core.floor)
	case *Segments:
		if core.pieces.Len() <= mostComposedPieces {
			return c.segments(core)
		}
	}
	return nil
}

// signed is a variable's score as a core.
type signed struct{ Variable }

func (s *signed) At(x float64) float64 { return s.Score(x) }

func (s *signed) mapScaled(dst, x []float64, scale, offset float64) {
	s.table.mapScaled(dst, x, s.sign*scale, offset)
}

// smooth splits the variable's own pieces until the composition fits. It returns nil if it never does.
func (c composition) smooth(floor float64) Core {
	for n := uint(leastSplit + 1); n <= mostSplit+1; n++ {
		allowed := 0.0
		if n >= mostSplit {
			allowed = mostSlow
		}
		if p := c.split(n, floor, allowed); p != nil {
			return &Table{polynomial: p, f: c.at}
		}
	}
	return nil
}

// split returns nil once the pieces that fail hold more than the allowed share of the draws.
func (c composition) split(n uint, floor, allowed float64) *kernel.Polynomial {
	l := c.variable.table.layout.Split(n)
	p, slow := kernel.NewPolynomial(l), 0.0
	for side := range l.Sides() {
		for piece := range l.Pieces {
			from, to := l.Span(piece)
			start, end := c.variable.Score(l.Argument(side, from)), c.variable.Score(l.Argument(side, to))
			if max(start, end) < leastComposed || min(start, end) > mostComposed {
				continue
			}
			coefficients, worst := fitShort(func(w float64) float64 { return c.at(l.Argument(side, from+w)) }, to-from, floor)
			if worst <= shortTolerance {
				p.Set(side, piece, coefficients)
			} else if slow += math.Abs(special.NormalCDF(end) - special.NormalCDF(start)); slow > allowed {
				return nil
			}
		}
	}
	return p
}

// segments moves the ends of the core's pieces to the variable's scale, so that each draw falls in the
// same piece as in two steps, and fits the pieces anew.
func (c composition) segments(core *Segments) Core {
	v, inverse := c.variable, c.variable.Inverse()
	at := func(score float64) float64 {
		x, _ := inverse(score)
		return x
	}
	// Jumps and atoms are cheap to follow, so this reaches as far down as up.
	first, last := min(at(-mostComposed), at(mostComposed)), max(at(-mostComposed), at(mostComposed))
	ends := append(v.joins(), last)
	for i := range core.pieces.Len() {
		if _, piece := core.pieces.Piece(i); math.Abs(piece.To) < mostComposed {
			ends = append(ends, at(piece.To))
		}
	}
	slices.Sort(ends)

	b := NewSegmentBuilder(c.at, core.floor)
	b.score = v.Score
	b.Skip(first)
	for _, end := range ends {
		if end <= b.reached || end > last {
			continue
		}
		switch _, piece := core.pieces.Piece(core.pieces.Find(v.Score(end))); {
		case math.IsNaN(piece.Quintic[0]):
			b.Skip(end)
		case piece.IsConstant():
			b.Constant(end, piece.Quintic[0])
		default:
			b.Smooth(end)
		}
	}
	return b.finish(at(0), math.Abs(at(scoreUnit)-at(-scoreUnit))/2)
}
