package kernel

import "math"

// A Polynomial has Pieces pieces of Terms coefficients each. AVX-512 picks one
// of sixteen values with a single permute, and holds all twelve sets in registers.
const (
	Pieces = 16
	Terms  = 12
)

// Lengths are the numbers of terms that the kernels have loops for. Their time follows them.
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
	terms                 uint64 // those from here on are 0 in every piece, and may be skipped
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
	var at [1]place
	p.locate(at[:], []float64{x})
	p.evaluate(y[:], at[:])
	return y[0]
}

// place is where a value falls.
type place struct {
	piece, sign uint64
	t           float64 // its distance from the middle of the piece
}

// polynomialGo finds the places of a run of values before it evaluates any.
// Two short loops let the processor overlap many more values than one long one.
func polynomialGo(dst, x []float64, p *Polynomial) (gaps bool) {
	var places [run]place
	for first := 0; first < len(dst); first += run {
		some := places[:min(run, len(dst)-first)]
		p.locate(some, x[first:])
		gaps = p.evaluate(dst[first:], some) || gaps
	}
	return gaps
}

func (p *Polynomial) locate(places []place, x []float64) {
	for i, value := range x[:len(places)] {
		d := math.Float64bits(value - p.centre)
		places[i].sign = d & p.sign
		places[i].t = math.FMA(math.Float64frombits(d&^p.sign), p.scale, p.offset)
	}
	for i := range places {
		w := places[i].t
		bits := math.Float64bits(w)
		places[i].piece = min(bits>>(p.shift&63)-p.first, Pieces)
		places[i].t = w - math.Float64frombits(bits&p.keep|p.middle)
	}
}

// evaluate sums four interleaved polynomials in t⁴. That is a shorter chain than
// Horner's, and lets AVX2 work on a piece's coefficients four at a time.
func (p *Polynomial) evaluate(dst []float64, places []place) (gaps bool) {
	dst, terms := dst[:len(places)], p.terms
	for i := range places {
		c, t := &p.byPiece[places[i].piece], places[i].t
		square := t * t
		fourth := square * square
		q0, q1, q2, q3 := c[4], c[5], c[6], c[7]
		if terms > 8 {
			q0, q1 = math.FMA(c[8], fourth, q0), math.FMA(c[9], fourth, q1)
		}
		if terms > 10 {
			q2, q3 = math.FMA(c[10], fourth, q2), math.FMA(c[11], fourth, q3)
		}
		q0, q1, q2, q3 = math.FMA(q0, fourth, c[0]), math.FMA(q1, fourth, c[1]), math.FMA(q2, fourth, c[2]), math.FMA(q3, fourth, c[3])
		dst[i] = math.FMA(math.FMA(q3, t, q2), square, math.FMA(q1, t, q0))
	}
	for i, y := range dst {
		dst[i] = math.Float64frombits(math.Float64bits(y) ^ places[i].sign)
		if math.IsNaN(y) {
			gaps = true
		}
	}
	return gaps
}
