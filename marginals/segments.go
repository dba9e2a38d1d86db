package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// segments is the table for a law with atoms, kinks or gaps, or one too steep for
// the sixteen pieces of a vector table. Its pieces end at the law's knots, and
// are halved until a polynomial fits: no polynomial ever spans a kink.
type segments struct {
	search
	law    law
	pieces []piece
}

const pieceTerms = 8

// piece is a polynomial in the score's distance from centre, held between the
// knots on either side. NaN coefficients leave the piece to the exact function.
type piece struct {
	centre, lo, hi float64
	coefficients   [pieceTerms]float64
}

const (
	// pieceTolerance is a quarter of what Map promises, as only some points are checked.
	pieceTolerance = 2.5e-10
	// orderTolerance bounds the error as a share of a piece's rise, which keeps
	// draws in order where they are far below the floor.
	orderTolerance = 1e-5
	// Halving ends at a piece this narrow and this rare: next to a point of
	// infinite slope, or in a tail where the exact function is mostly rounding.
	narrowPiece = 1.0 / 32
	rarePiece   = 1e-6
	// spareFits bounds the work on a law that no polynomial fits.
	spareFits = 1 << 13
)

type segmentBuilder struct {
	law     law
	floor   float64
	budget  int
	reached float64 // the score up to which there are pieces
	cutoffs []float64
	pieces  []piece
}

func newSegments(l law, floor float64) *segments {
	knots := l.knots()
	b := segmentBuilder{law: l, floor: floor, budget: spareFits + 8*len(knots)}
	b.add(exactPiece(), -tableReach)
	lo, top := l.support()
	for _, x := range knots {
		b.cover(scoreOf(l, justBelow(x)), lo, x)
		if to := min(scoreOf(l, x), tableReach); to > b.reached {
			b.add(piece{lo: x, hi: x, coefficients: [pieceTerms]float64{x}}, to)
		}
		lo = x
	}
	b.cover(tableReach, lo, top)
	b.add(exactPiece(), infinity)
	return &segments{newSearch(b.cutoffs), l, b.pieces}
}

func exactPiece() piece {
	return piece{coefficients: [pieceTerms]float64{math.NaN()}}
}

func (b *segmentBuilder) add(p piece, to float64) {
	b.pieces, b.cutoffs, b.reached = append(b.pieces, p), append(b.cutoffs, to), to
}

// cover adds pieces up to a score, over which the law is smooth and between lo and hi.
func (b *segmentBuilder) cover(to, lo, hi float64) {
	from := b.reached
	if to = min(to, tableReach); !(to > from) {
		return
	}
	if b.budget--; b.budget < 0 {
		b.add(exactPiece(), to)
		return
	}
	p, ok := b.fit(from, to, lo, hi)
	switch {
	case ok:
		b.add(p, to)
	case to-from < narrowPiece && (to-from)*special.NormalDensity(to) < rarePiece:
		b.add(exactPiece(), to)
	default:
		b.cover((from+to)/2, lo, hi)
		b.cover(to, lo, hi)
	}
}

// fit interpolates at Chebyshev's nodes and checks halfway between them, where the error peaks.
func (b *segmentBuilder) fit(from, to, lo, hi float64) (piece, bool) {
	p := piece{centre: (from + to) / 2, lo: lo, hi: hi}
	offset := func(k float64) float64 { return -(to - from) / 2 * math.Cos(k*math.Pi/pieceTerms) }
	var nodes, values [pieceTerms]float64
	for k := range nodes {
		z := p.centre + offset(float64(k)+0.5)
		nodes[k], values[k] = z-p.centre, b.law.at(z)
	}
	p.coefficients = polynomialThrough(nodes, values)
	rise := values[pieceTerms-1] - values[0]
	for k := range pieceTerms + 1 {
		z := p.centre + offset(float64(k))*(1-1e-4) // the ends belong to the knots
		exact := b.law.at(z)
		size := math.Abs(exact)
		allowed := min(pieceTolerance*max(size, b.floor), orderTolerance*rise+1e-13*size) + 1e-290
		if !(math.Abs(p.at(z)-exact) <= allowed) {
			return p, false
		}
	}
	return p, true
}

// polynomialThrough returns the coefficients, constant first, by Newton's divided differences.
func polynomialThrough(nodes, c [pieceTerms]float64) [pieceTerms]float64 {
	for k := 1; k < pieceTerms; k++ {
		for i := pieceTerms - 1; i >= k; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-k])
		}
	}
	for k := pieceTerms - 2; k >= 0; k-- {
		for i := k; i < pieceTerms-1; i++ {
			c[i] -= nodes[k] * c[i+1]
		}
	}
	return c
}

// at is Horner's rule.
func (p *piece) at(score float64) float64 {
	t, c := score-p.centre, &p.coefficients
	return c[0] + t*(c[1]+t*(c[2]+t*(c[3]+t*(c[4]+t*(c[5]+t*(c[6]+t*c[7]))))))
}

func (s *segments) fill(dst, scores []float64) {
	for n, z := range scores {
		i := s.guess(z)
		if s.cutoffs[i] < z {
			i = s.find(z)
		}
		p := &s.pieces[i]
		x := p.at(z)
		if !(x >= p.lo && x <= p.hi) {
			if x = max(p.lo, min(x, p.hi)); math.IsNaN(x) {
				x = s.law.at(z)
			}
		}
		dst[n] = x
	}
}
