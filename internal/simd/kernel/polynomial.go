package kernel

import (
	"math"
	"math/bits"
	"unsafe"
)

// Layout says which piece serves an x. Its position is w = x Scale + Offset or, in a two-sided
// layout, w = |x − Centre| Scale + Offset, and then each side of Centre has pieces of its own. The
// pieces are the stretches of w from First over which its exponent and first MantissaBits bits
// stay the same, so a piece's number is a shift of w's bits.
type Layout struct {
	Centre, Scale, Offset float64
	TwoSided              bool
	First                 float64
	MantissaBits          uint // at most 20
	Pieces                int  // on each side
}

// Span returns the stretch of positions that a piece covers.
func (l Layout) Span(piece int) (from, to float64) {
	size := uint64(1) << (52 - l.MantissaBits)
	start := math.Float64bits(l.First) + uint64(piece)*size
	return math.Float64frombits(start), math.Float64frombits(start + size)
}

// Sides is 1 or 2. Side 0 lies above the centre, and side 1 below it.
func (l Layout) Sides() int {
	if l.TwoSided {
		return 2
	}
	return 1
}

// Argument returns the x that has a position on a side.
func (l Layout) Argument(side int, position float64) float64 {
	return l.Centre + float64(1-2*side)*(position-l.Offset)/l.Scale
}

// Split returns the layout that has 2^n pieces for each of this one's.
func (l Layout) Split(n uint) Layout {
	l.MantissaBits, l.Pieces = l.MantissaBits+n, l.Pieces<<n
	return l
}

// Polynomial is a piecewise polynomial in the distance of the position from the start of its piece.
type Polynomial struct {
	rows []Quintic // by piece and then by side; one more piece, of NaNs, serves whatever lies outside

	centre, scale, offset float64
	keep                  uint64 // the bits of w that the start of its piece shares
	shift, first, pieces  uint32 // piece = min(upper half of w's bits >> shift − first, pieces)
	twoSided              bool
}

// NewPolynomial returns a polynomial whose pieces are all left out until they are set.
func NewPolynomial(l Layout) *Polynomial {
	shift := 52 - l.MantissaBits
	rows := (l.Pieces + 1) * l.Sides()
	p := &Polynomial{
		rows:   unsafe.Slice((*Quintic)(aligned(rows*len(Quintic{}))), rows),
		centre: l.Centre, scale: l.Scale, offset: l.Offset, twoSided: l.TwoSided,
		keep: math.MaxUint64 << shift, shift: uint32(shift - 32), first: uint32(math.Float64bits(l.First) >> shift), pieces: uint32(l.Pieces),
	}
	for i := range p.rows {
		p.rows[i] = Constant(math.NaN())
	}
	return p
}

// Set gives a piece its polynomial.
func (p *Polynomial) Set(side, piece int, q Quintic) {
	if p.twoSided {
		piece = 2*piece + side
	}
	p.rows[piece] = q
}

// At returns the polynomial at x, or NaN if x is in no piece.
func (p *Polynomial) At(x float64) float64 {
	row, t := p.locate(x)
	return p.rows[row].At(t)
}

func (p *Polynomial) locate(x float64) (row uint32, t float64) {
	var sides, side uint32
	if p.twoSided {
		x -= p.centre
		x, sides, side = math.Abs(x), 1, uint32(math.Float64bits(x)>>63)
	}
	w := math.FMA(x, p.scale, p.offset)
	raw := math.Float64bits(w)
	return min(uint32(raw>>32)>>(p.shift&31)-p.first, p.pieces)<<sides + side, w - math.Float64frombits(raw&p.keep)
}

// Map sets dst to y scale + offset, where y is the polynomial at x, or missing(x) if x is in no
// piece. dst and x must not overlap.
func (p *Polynomial) Map(dst, x []float64, scale, offset float64, missing func(x float64) float64) {
	for ; len(dst) > 0; dst, x = dst[min(len(dst), Width):], x[min(len(dst), Width):] {
		block := dst[:min(len(dst), Width)]
		n := whole(block)
		gaps := active.polynomial(block[:n], x[:n], p, scale, offset)
		switch last := len(block) - run; {
		case n == len(block):
		case last < 0:
			gaps = polynomialGo(block, x, p, scale, offset)
		default:
			// One more run, which overlaps the one before it, is quicker than the rest in Go. A gap may be in either.
			gaps |= 0b11 * active.polynomial(block[last:], x[last:][:run], p, scale, offset) << (last / run)
		}
		fillGaps(block, x, gaps, scale, offset, missing)
	}
}

// fillGaps replaces the NaNs in the runs of dst that gaps has a bit for.
func fillGaps(dst, x []float64, gaps uint64, scale, offset float64, missing func(x float64) float64) {
	for ; gaps != 0; gaps &= gaps - 1 {
		first := run * bits.TrailingZeros64(gaps)
		for i := first; i < min(first+run, len(dst)); i++ {
			if math.IsNaN(dst[i]) {
				dst[i] = math.FMA(missing(x[i]), scale, offset)
			}
		}
	}
}

// polynomialGo takes up to Width values, and returns a bit for each run that may hold a NaN.
// It finds a run's pieces before it evaluates any: two short loops let the processor overlap
// many more values than one long one.
func polynomialGo(dst, x []float64, p *Polynomial, scale, offset float64) (gaps uint64) {
	var rows [run]uint32
	for first := 0; first < len(dst); first += run {
		some := dst[first:min(first+run, len(dst))]
		for i, value := range x[first:][:len(some)] {
			rows[i], some[i] = p.locate(value)
		}
		var total float64
		for i, t := range some {
			some[i] = math.FMA(p.rows[rows[i]].At(t), scale, offset)
			total += some[i]
		}
		if math.IsNaN(total) {
			gaps |= 1 << (first / run)
		}
	}
	return gaps
}
