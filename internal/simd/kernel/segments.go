package kernel

import (
	"math"
	"slices"
	"sort"
)

// Segment is a polynomial in x − from, for from < x ≤ To, where from is the To of the segment before.
type Segment struct {
	To float64
	Quintic
}

// Segments is a piecewise polynomial whose pieces end anywhere, such as at kinks and jumps.
//
// A guide table (Chen and Asau, 1974) points at a value's piece without a search. The line is
// squeezed into positions by d/(|d| + unit), with d = x − centre, and cut into equal cells. A
// cell's entry holds its first piece and, in the bits below that, how far its end is from the end of
// the cell. Adding the position then carries into the next piece just when x is past that end.
// The guide never points too far. It may fall short, so x is checked against the end of the piece.
type Segments struct {
	rows  []float64 // for each piece its start and its polynomial; then the last piece's end, and a spare
	guide []uint32
	steps bool // every piece is constant, so a row holds only c0

	centre, unit float64
	half         float64 // the position of the centre
	middle, last float64 // the positions of the centre and of +Inf, plus 2^52
}

const (
	cellBits   = 11 // of a position, within its cell
	leastCells = 1 << 10
	mostCells  = 1 << (32 - cellBits)

	stepRow, fullRow = 2, 1 + len(Quintic{})
)

// NewSegments takes pieces with rising ends, the last of them +Inf, and leaves out the first and the last. Most values should lie
// within a unit or two of the centre.
func NewSegments(pieces []Segment, centre, unit float64) *Segments {
	pieces = slices.Clone(pieces)
	pieces[0].Quintic, pieces[len(pieces)-1].Quintic = Constant(math.NaN()), Constant(math.NaN())
	cells := min(max(8*len(pieces), leastCells), mostCells)
	s := &Segments{
		guide:  make([]uint32, cells),
		steps:  !slices.ContainsFunc(pieces, func(p Segment) bool { return !p.IsConstant() }),
		centre: centre, unit: unit, half: float64(cells) * (1 << (cellBits - 1)),
	}
	s.middle, s.last = s.half+0x1p52, 2*s.half-1+0x1p52
	s.rows = aligned(len(pieces)*s.rowLength() + 2)[:0]
	from := math.Inf(-1)
	for _, p := range pieces {
		s.rows, from = append(append(s.rows, from), p.Quintic[:s.rowLength()-1]...), p.To
	}
	s.rows = append(s.rows, from, 0)
	// Rounding can put a value one position past the end of its piece.
	endOf := func(piece int) uint64 { return uint64(s.position(pieces[piece].To)) + 1 }
	piece, end := 0, endOf(0)
	for cell := range uint64(cells) {
		for piece < len(pieces)-1 && end>>cellBits < cell {
			piece++
			end = endOf(piece)
		}
		s.guide[cell] = uint32(uint64(piece)-cell) << cellBits
		if end>>cellBits == cell && piece < len(pieces)-1 {
			s.guide[cell] += ^uint32(end) % (1 << cellBits)
		}
	}
	return s
}

func (s *Segments) rowLength() int {
	if s.steps {
		return stepRow
	}
	return fullRow
}

// Len is the number of pieces.
func (s *Segments) Len() int {
	return (len(s.rows) - 2) / s.rowLength()
}

// Piece returns piece i, and where it starts.
func (s *Segments) Piece(i int) (from float64, piece Segment) {
	row := s.rows[i*s.rowLength():]
	piece.To = row[s.rowLength()]
	copy(piece.Quintic[:], row[1:s.rowLength()])
	return row[0], piece
}

// position is rounded to a whole number by adding 2^52, which leaves it in the low bits. An infinite x or a NaN has the last.
func (s *Segments) position(x float64) uint32 {
	d := x - s.centre
	return uint32(math.Float64bits(lesser(math.FMA(d/(math.Abs(d)+s.unit), s.half, s.middle), s.last)))
}

// guess is the piece that the guide points at.
func (s *Segments) guess(x float64) int {
	position := s.position(x)
	return int((s.guide[position>>cellBits] + position) >> cellBits)
}

// Find returns the piece that x falls in.
func (s *Segments) Find(x float64) int {
	n, length := s.Len(), s.rowLength()
	// A wrong guess is seldom far out.
	guess := s.guess(x)
	for i := guess; i < min(guess+4, n); i++ {
		if s.rows[i*length] < x && x <= s.rows[(i+1)*length] {
			return i
		}
	}
	return sort.Search(n-1, func(i int) bool { return x <= s.rows[(i+1)*length] })
}

// At returns the polynomial at x, or NaN if its piece is left out.
func (s *Segments) At(x float64) float64 {
	return s.inPiece(s.Find(x), x)
}

// inPiece returns NaN if x is past piece i.
func (s *Segments) inPiece(i int, x float64) float64 {
	row := s.rows[i*s.rowLength():]
	switch {
	case !(x <= row[s.rowLength()]):
		return math.NaN()
	case s.steps:
		return row[1]
	}
	return (*Quintic)(row[1:]).At(x - row[0])
}

// Map sets dst to y scale + offset, where y is the polynomial at x. Where the piece is left out,
// or the guide fails, y is missing(x), which should try At first. dst and x must not overlap.
func (s *Segments) Map(dst, x []float64, scale, offset float64, missing func(x float64) float64) {
	for ; len(dst) > 0; dst, x = dst[min(len(dst), Width):], x[min(len(dst), Width):] {
		block := dst[:min(len(dst), Width)]
		n := whole(block)
		gaps := active.segments(block[:n], x[:n], s, scale, offset)
		if n < len(block) {
			gaps |= segmentsGo(block[n:], x[n:], s, scale, offset) << (n / run)
		}
		fillGaps(block, x, gaps, scale, offset, missing)
	}
}

// segmentsGo takes up to Width values, and returns a bit for each run that may hold a NaN.
func segmentsGo(dst, x []float64, s *Segments, scale, offset float64) (gaps uint64) {
	var pieces [run]int
	for first := 0; first < len(dst); first += run {
		some := x[first:min(first+run, len(dst))]
		for i, value := range some {
			pieces[i] = s.guess(value)
		}
		var total float64
		for i, value := range some {
			dst[first+i] = math.FMA(s.inPiece(pieces[i], value), scale, offset)
			total += dst[first+i]
		}
		if math.IsNaN(total) {
			gaps |= 1 << (first / run)
		}
	}
	return gaps
}
