package piecewise

import "github.com/riskagg/aggregate/internal/simd/kernel"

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
	sides := layout.Sides()
	if odd {
		sides = 1
	}
	pieces := make([]longPiece, 0, sides*layout.Pieces)
	for side := range sides {
		for piece := range layout.Pieces {
			from, to := layout.Span(piece)
			p := a.fit(f, func(offset float64) float64 { return layout.Argument(side, (from+to)/2+offset) }, (to-from)/2)
			pieces = append(pieces, longPiece{side, piece, p, piece < first || piece >= first+Pieces, !p.close})
		}
	}
	split := uint(leastSplit)
	if a.follow == 0 {
		split = mostSplit
	}
	for !t.split(pieces, split, odd) {
		split++
	}
	for _, p := range pieces {
		if !p.slow {
			continue
		}
		if !p.extra {
			t.failed++
		}
		t.addGap(p.side, p.piece)
		if odd {
			t.addGap(1, p.piece)
		}
	}
	return t
}

func (t *Table) addGap(side, piece int) {
	from, to := t.layout.Span(piece)
	from, to = t.layout.Argument(side, from), t.layout.Argument(side, to)
	t.gaps = append(t.gaps, &gap{from: min(from, to), to: max(from, to), depth: refinements - 1})
}

// split makes 2^n short polynomials of each long one. It gives up, and reports false, if a
// finer split is allowed and would follow them better.
func (t *Table) split(pieces []longPiece, n uint, odd bool) bool {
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
			if odd {
				for k := range c {
					c[k] = -c[k]
				}
				t.polynomial.Set(1, piece, c)
			}
		}
	}
	return true
}
