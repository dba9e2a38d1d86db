package kernel

import "math"

// Terms is the number of coefficients in one piece of a table. Each value loads and shuffles its own
// piece's coefficients, which bounds the speed, so many short pieces beat a few long ones.
const Terms = 6

// Quintic is a polynomial c0 + c1 t + ... + c5 t⁵, packed into one register and half a cache line.
// Over a short piece the top terms are tiny and need few digits. So the floats are c0 to c3, and the
// last bits of c2 and c3 are also the first bits of c5 and c4. A NaN for c0 marks a piece that is left out.
type Quintic [4]float64

// The bits that c4 and c5 go without.
const droppedOfC4, droppedOfC5 = 36, 44

// Constant returns the polynomial that has one value, exactly.
func Constant(value float64) Quintic { return Quintic{value} }

// IsConstant reports whether the polynomial has only the term c0.
func (q Quintic) IsConstant() bool { return q[1] == 0 && q[2] == 0 && q[3] == 0 }

// chebyshevs holds, by degree, the lower terms of the Chebyshev polynomial on [0, 1] whose top term is 1.
var chebyshevs = [Terms][]float64{
	2: {1.0 / 8, -1},
	3: {-1.0 / 32, 9.0 / 16, -1.5},
	4: {1.0 / 128, -0.25, 1.25, -2},
	5: {-1.0 / 512, 25.0 / 256, -25.0 / 32, 35.0 / 16, -2.5},
}

// NewQuintic packs coefficients, constant first, for t from 0 to width. The lower terms make up for
// each rounding (Lanczos's economisation), which leaves 2^(1 − 2n) of the error in the term of degree n.
func NewQuintic(c [Terms]float64, width float64) Quintic {
	set := func(n int, bits uint64) {
		rounded := math.Float64frombits(bits)
		lost := c[n] - rounded
		c[n] = rounded
		for k := n - 1; k >= 0; k-- {
			lost *= width
			c[k] -= lost * chebyshevs[n][k]
		}
	}
	shorten := func(n int, dropped uint) (kept uint64) {
		kept = (math.Float64bits(c[n]+0) + 1<<(dropped-1)) >> dropped
		set(n, kept<<dropped)
		return kept
	}
	c5 := shorten(5, droppedOfC5)
	c4 := shorten(4, droppedOfC4)
	set(3, math.Float64bits(c[3])&^(math.MaxUint64>>droppedOfC4)|c4)
	set(2, math.Float64bits(c[2])&^(math.MaxUint64>>droppedOfC5)|c5)
	return Quintic(c[:4])
}

// At is Estrin's scheme, whose chain of steps is shorter than Horner's.
func (q *Quintic) At(t float64) float64 {
	c4, c5 := math.Float64frombits(math.Float64bits(q[3])<<droppedOfC4), math.Float64frombits(math.Float64bits(q[2])<<droppedOfC5)
	square := t * t
	return math.FMA(math.FMA(math.FMA(c5, t, c4), square, math.FMA(q[3], t, q[2])), square, math.FMA(q[1], t, q[0]))
}
