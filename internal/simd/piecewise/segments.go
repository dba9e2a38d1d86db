package piecewise

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Segments is the table for a function of a normal score that has kinks or jumps, or is too steep
// for a [Table]. Its pieces end where the caller says, and are halved until a polynomial fits, so
// no polynomial spans a kink. It is within 1e-9 of max(|f|, floor), and exact where f is constant.
type Segments struct {
	pieces *kernel.Segments
	f      func(float64) float64
	floor  float64
}

const (
	// Halving ends at a piece this narrow in scores and this rare: next to a point of
	// infinite slope, or in a tail where the function is mostly rounding.
	narrowPiece = 1.0 / 32
	rarePiece   = 1e-6
	// spareFits, and fitsPerStretch for each stretch, bound the work on a function that no polynomial fits.
	spareFits      = 1 << 14
	fitsPerStretch = 8
	// scoreUnit is the distance from 0 within which the guide to the pieces has half its cells.
	scoreUnit = 2
)

// SegmentBuilder lays the pieces of a [Segments] from left to right.
type SegmentBuilder struct {
	f, score func(float64) float64
	floor    float64
	budget   int
	reached  float64
	pieces   []kernel.Segment
}

// NewSegmentBuilder starts a table of f. The first stretch, from −Inf, must be skipped.
func NewSegmentBuilder(f func(score float64) float64, floor float64) *SegmentBuilder {
	return &SegmentBuilder{f: f, score: identity{}.At, floor: floor, budget: spareFits, reached: math.Inf(-1)}
}

func (b *SegmentBuilder) add(to float64, q kernel.Quintic) {
	if to > b.reached {
		b.pieces, b.reached = append(b.pieces, kernel.Segment{To: to, Quintic: q}), to
	}
}

// Skip leaves the stretch up to and including a point to the function itself.
func (b *SegmentBuilder) Skip(to float64) {
	b.add(to, kernel.Constant(math.NaN()))
}

// Constant gives the stretch up to and including a point one value.
func (b *SegmentBuilder) Constant(to, value float64) {
	b.add(to, kernel.Constant(value))
}

// Smooth fits the stretch up to a point, inside which the function is smooth.
func (b *SegmentBuilder) Smooth(to float64) {
	b.budget += fitsPerStretch
	b.cover(to)
}

func (b *SegmentBuilder) cover(to float64) {
	from := b.reached
	if !(to > from) {
		return
	}
	if b.budget--; b.budget < 0 {
		b.Skip(to)
		return
	}
	c, worst := fitShort(func(t float64) float64 { return b.f(from + t) }, to-from, b.floor)
	if worst <= shortTolerance {
		b.add(to, c)
		return
	}
	if width := math.Abs(b.score(to) - b.score(from)); width < narrowPiece && width*special.NormalDensity(b.score(to)) < rarePiece {
		b.Skip(to)
		return
	}
	b.cover((from + to) / 2)
	b.cover(to)
}

// Finish leaves the rest of the line to the function itself, and returns the table.
func (b *SegmentBuilder) Finish() *Segments {
	return b.finish(0, scoreUnit)
}

func (b *SegmentBuilder) finish(centre, unit float64) *Segments {
	b.Skip(math.Inf(1))
	return &Segments{kernel.NewSegments(b.pieces, centre, unit), b.f, b.floor}
}

func (s *Segments) mapScaled(dst, x []float64, scale, offset float64) {
	s.pieces.Map(dst, x, scale, offset, s.At)
}

// At returns the table's value at x.
func (s *Segments) At(x float64) float64 {
	if y := s.pieces.At(x); !math.IsNaN(y) {
		return y
	}
	return s.f(x)
}

// Skipped is the probability that a normal score is left to the function itself.
func (s *Segments) Skipped() (probability float64) {
	for i := range s.pieces.Len() {
		if from, piece := s.pieces.Piece(i); math.IsNaN(piece.Quintic[0]) {
			probability += special.NormalCDF(piece.To) - special.NormalCDF(from)
		}
	}
	return probability
}
