package piecewise

import (
	"gonum.org/v1/gonum/floats"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// longPiece is one long polynomial of a table that is being built.
type longPiece struct {
	side, piece int
	fitted
	extra bool // it lies outside the table's range
	slow  bool // it missed the tolerance
}

// build fits f on each piece of a layout, of which the sixteen from first are the table's range.
// If f is odd about the centre, only one side is fitted.
func build(f func(float64) float64, layout kernel.Layout, a accuracy, first int, odd bool) *Table {
	t := &Table{f: f, layout: layout, accuracy: a}
	pieces := make([]longPiece, 0, layout.Sides()*layout.Pieces)
	for side := range layout.Sides() {
		for piece := range layout.Pieces {
			var p fitted
			if from, to := layout.Span(piece); odd && side == 1 {
				p = pieces[piece].fitted
				floats.Scale(-1, p.coefficients[:])
			} else {
				p = a.fit(f, func(offset float64) float64 { return layout.Argument(side, (from+to)/2+offset) }, (to-from)/2)
			}
			pieces = append(pieces, longPiece{side, piece, p, piece < first || piece >= first+Pieces, !p.close})
		}
	}
	split := uint(leastSplit)
	if a.follow == 0 {
		split = mostSplit
	}
	for !t.split(pieces, split) {
		split++
	}
	for _, p := range pieces {
		if !p.slow {
			continue
		}
		if !p.extra {
			t.failed++
		}
		from, to := layout.Span(p.piece)
		from, to = layout.Argument(p.side, from), layout.Argument(p.side, to)
		t.gaps = append(t.gaps, &gap{from: min(from, to), to: max(from, to), depth: refinements - 1})
	}
	return t
}

// split makes 2^n short polynomials of each long one. It gives up, and reports false, if a
// finer split is allowed and would follow them better.
func (t *Table) split(pieces []longPiece, n uint) bool {
	fine := t.layout.Split(n)
	t.polynomial = kernel.NewPolynomial(fine)
	for i := range pieces {
		p := &pieces[i]
		if p.slow {
			continue
		}
		start, end := t.layout.Span(p.piece)
		for piece := p.piece << n; piece < (p.piece+1)<<n; piece++ {
			from, to := fine.Span(piece)
			offset := from - (start+end)/2
			c, worst := fitShort(func(w float64) float64 { return p.at(offset + w) }, to-from, t.floor)
			if n < mostSplit && (worst > shortTolerance || worst > t.follow && !p.extra) {
				return false
			}
			if worst > shortTolerance {
				p.slow = true
				continue
			}
			t.polynomial.Set(p.side, piece, c)
		}
	}
	return true
}
