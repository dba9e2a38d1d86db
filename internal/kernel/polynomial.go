package kernel

import "math"

// A Polynomial has Pieces pieces of Terms coefficients each. AVX-512 picks one
// of sixteen values with a single permute, and holds all twelve sets in registers.
const (
	Pieces = 16
	Terms  = 12
)

// Lengths are the numbers of terms that AVX-512 has a loop for. Its time follows them.
var Lengths = [...]int{8, 10, Terms}

const signBit = 1 << 63

// Layout says which piece serves an x. With d = x − Centre, or its size if Odd,
// the position is w = d Scale + Offset. The pieces are the sixteen stretches of
// w from First over which its exponent and first MantissaBits bits stay the same.
type Layout struct {
	Centre, Scale, Offset float64
	Odd                   bool // the result changes sign below Centre
	First                 float64
	MantissaBits          uint // at most 4
}

// Span returns the stretch of positions that a piece covers.
func (l Layout) Span(piece int) (from, to float64) {
	size := uint64(1) << (52 - l.MantissaBits)
	start := math.Float64bits(l.First) + uint64(piece)*size
	return math.Float64frombits(start), math.Float64frombits(start + size)
}

// Polynomial is a piecewise polynomial in the distance of the position from the
// middle of its piece.
type Polynomial struct {
	byTerm  [Terms][Pieces]float64
	byPiece [Pieces + 1][Terms]float64 // the extra piece, of NaNs, serves whatever lies outside

	centre, scale, offset float64
	sign                  uint64 // signBit if odd
	shift, first          uint64 // piece = bits of w >> shift − first
	terms                 uint64 // those from here on are 0 in every piece, and AVX-512 may skip them
	keep, middle          uint64 // bits of the piece's middle = bits of w & keep | middle
}

// NewPolynomial returns a polynomial whose pieces all give NaN until they are set.
func NewPolynomial(l Layout) *Polynomial {
	shift := uint64(52 - l.MantissaBits)
	p := &Polynomial{
		centre: l.Centre, scale: l.Scale, offset: l.Offset,
		shift: shift, first: math.Float64bits(l.First) >> shift,
		keep: math.MaxUint64 << shift, middle: 1 << (shift - 1),
	}
	if l.Odd {
		p.sign = signBit
	}
	for piece := range Pieces {
		p.Clear(piece)
	}
	p.byPiece[Pieces][0] = math.NaN()
	return p
}

// Set gives a piece its coefficients, constant first.
func (p *Polynomial) Set(piece int, coefficients [Terms]float64) {
	p.byPiece[piece] = coefficients
	for k, c := range coefficients {
		p.byTerm[k][piece] = c
		if c != 0 {
			p.terms = max(p.terms, uint64(k+1))
		}
	}
}

// Clear makes a piece give NaN.
func (p *Polynomial) Clear(piece int) {
	p.Set(piece, [Terms]float64{math.NaN()})
}

// Map sets dst to the polynomial at x, and reports whether dst may hold a NaN.
func (p *Polynomial) Map(dst, x []float64) (gaps bool) {
	n := whole(dst)
	gaps = active.polynomial(dst[:n], x[:n], p)
	if n < len(dst) {
		gaps = polynomialGo(dst[n:], x[n:], p) || gaps
	}
	return gaps
}

// At is Map for one value.
func (p *Polynomial) At(x float64) float64 {
	var y [1]float64
	polynomialGo(y[:], []float64{x}, p)
	return y[0]
}

// polynomialGo sums four interleaved polynomials in t⁴. That is a shorter chain
// than Horner's, and lets AVX2 work on a piece's coefficients four at a time.
func polynomialGo(dst, x []float64, p *Polynomial) bool {
	var total float64
	for i := range dst {
		d := math.Float64bits(x[i] - p.centre)
		w := math.FMA(math.Float64frombits(d&^p.sign), p.scale, p.offset)
		bits := math.Float64bits(w)
		c := &p.byPiece[min(bits>>(p.shift&63)-p.first, Pieces)]
		t := w - math.Float64frombits(bits&p.keep|p.middle)
		square := t * t
		fourth := square * square
		q0 := math.FMA(math.FMA(c[8], fourth, c[4]), fourth, c[0])
		q1 := math.FMA(math.FMA(c[9], fourth, c[5]), fourth, c[1])
		q2 := math.FMA(math.FMA(c[10], fourth, c[6]), fourth, c[2])
		q3 := math.FMA(math.FMA(c[11], fourth, c[7]), fourth, c[3])
		y := math.FMA(math.FMA(q3, t, q2), square, math.FMA(q1, t, q0))
		dst[i] = math.Float64frombits(math.Float64bits(y) ^ d&p.sign)
		total += y
	}
	return math.IsNaN(total)
}
