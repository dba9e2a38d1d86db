package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

type mapper interface {
	At(x float64) float64
	Map(dst, x []float64, scale, offset float64, missing func(x float64) float64)
}

var (
	even        = Layout{Scale: 2, Offset: 24, First: 16, MantissaBits: 4, Pieces: 16}
	halfOctaves = Layout{Scale: 1, Offset: 1, TwoSided: true, First: 1, MantissaBits: 1, Pieces: 16}
)

func testCoefficients(seed, terms int) (c [Terms]float64) {
	copy(c[:], sample(uint64(seed), terms, false))
	return c
}

// shortPiece is the width for which the tests' polynomials are packed.
const shortPiece = 0.05

func testQuintic(seed, terms int) Quintic {
	return NewQuintic(testCoefficients(seed, terms), shortPiece)
}

func TestPackingKeepsAPolynomialOverItsPiece(t *testing.T) {
	for seed := range 100 {
		q := testQuintic(seed, Terms)
		for x := 0.0; x <= shortPiece; x += shortPiece / 16 {
			near.Check(t, "the packed polynomial", q.At(x), powerSeries(testCoefficients(seed, Terms), x), 2e-11)
		}
	}
	if q := NewQuintic([Terms]float64{0.3}, 1); q != Constant(0.3) {
		t.Errorf("a constant is packed as %v", q)
	}
}

// testPolynomial leaves out piece 5.
func testPolynomial(l Layout) *Polynomial {
	p := NewPolynomial(l)
	for side := range l.Sides() {
		for piece := range l.Pieces {
			if piece != 5 {
				p.Set(side, piece, testQuintic(1000*side+piece, Terms))
			}
		}
	}
	return p
}

// testSegments has pieces that end at random, and leaves out the first and the last.
func testSegments(n, terms int) *Segments {
	ends := slices.Sorted(slices.Values(sample(9, n, false)))
	var pieces []Segment
	for i, end := range ends {
		pieces = append(pieces, Segment{end, testQuintic(i, terms)})
	}
	return NewSegments(append(pieces, Segment{math.Inf(1), Constant(math.NaN())}), 0.1, 2)
}

func powerSeries(c [Terms]float64, t float64) (sum float64) {
	for k, coefficient := range c {
		sum += coefficient * math.Pow(t, float64(k))
	}
	return sum
}

func TestPolynomialEvaluatesItsPiece(t *testing.T) {
	p := testPolynomial(halfOctaves)
	// ±2.25 has position 3.25, in the fourth half octave, which starts at 3.
	above, below := testQuintic(3, Terms), testQuintic(1003, Terms)
	near.Check(t, "above the centre", p.At(2.25), above.At(0.25), 0)
	near.Check(t, "below the centre", p.At(-2.25), below.At(0.25), 0)
	for _, x := range []float64{5.5, 255, -1e9, math.NaN()} {
		if got := p.At(x); !math.IsNaN(got) {
			t.Errorf("at %v, in no piece, got %v", x, got)
		}
	}
}

func TestPolynomialFindsAGapAtAnyPlaceOfAnyLength(t *testing.T) {
	onEveryTier(t, func(t *testing.T) {
		const inPiece, inGap, filled = 2.25, 5.5, -7
		p := testPolynomial(halfOctaves)
		for _, length := range []int{1, run - 1, run + 1, 3*run - 1, Width - 1, Width + run + 5} {
			for gap := range length {
				x, got := slices.Repeat([]float64{inPiece}, length), make([]float64, length)
				want := slices.Repeat([]float64{p.At(inPiece)}, length)
				x[gap], want[gap] = inGap, filled
				if p.Map(got, x, 1, 0, func(float64) float64 { return filled }); !slices.Equal(got, want) {
					t.Fatalf("%d values with a gap at %d: got %v", length, gap, got)
				}
			}
		}
	})
}

func TestSegmentsHoldTheirRightEndAndNotTheirLeft(t *testing.T) {
	onEveryTier(t, func(t *testing.T) {
		// With so many pieces, some cells of the guide hold several ends.
		for _, terms := range []int{1, Terms} {
			s := testSegments(5000, terms)
			var x, want []float64
			for i := 1; i < s.Len()-1; i++ {
				from, piece := s.Piece(i)
				q := testQuintic(i, terms)
				for _, at := range []float64{math.Nextafter(from, piece.To), (from + piece.To) / 2, piece.To} {
					x, want = append(x, at), append(want, 2*q.At(at-from)+1)
				}
			}
			got := make([]float64, len(x))
			s.Map(got, x, 2, 1, s.At)
			for i := range got {
				if !near.Within(got[i], want[i], 1e-13) {
					t.Fatalf("%d terms, at %v: got %v, want %v", terms, x[i], got[i], want[i])
				}
			}
		}
	})
}

func TestTheGuideFindsNearlyEveryValue(t *testing.T) {
	onEveryTier(t, func(t *testing.T) {
		s, x, searched := testSegments(2000, Terms), sample(5, 10_000, false), 0
		s.Map(make([]float64, len(x)), x, 1, 0, func(float64) float64 { searched++; return 0 })
		if searched > len(x)/50 {
			t.Errorf("%d of %d values were searched for", searched, len(x))
		}
	})
}
