package kernel

import (
	"iter"
	"math/bits"
)

// Mask has one bit for each draw of a block.
type Mask [Width / 64]uint64

// Above marks where x > limit. x has at most Width values.
func Above(x []float64, limit float64) Mask {
	return compare(active.above, aboveGo, x, limit)
}

// Below marks where x < limit. x has at most Width values.
func Below(x []float64, limit float64) Mask {
	return compare(active.below, belowGo, x, limit)
}

func compare(vector, short func([]float64, float64) (w0, w1, w2, w3 uint64), x []float64, limit float64) Mask {
	if len(x) != Width {
		vector = short
	}
	w0, w1, w2, w3 := vector(x, limit)
	return Mask{w0, w1, w2, w3}
}

func aboveGo(x []float64, limit float64) (w0, w1, w2, w3 uint64) {
	var m Mask
	for i, v := range x {
		if v > limit {
			m[i>>6] |= 1 << (i & 63)
		}
	}
	return m[0], m[1], m[2], m[3]
}

func belowGo(x []float64, limit float64) (w0, w1, w2, w3 uint64) {
	var m Mask
	for i, v := range x {
		if v < limit {
			m[i>>6] |= 1 << (i & 63)
		}
	}
	return m[0], m[1], m[2], m[3]
}

// And marks the draws that both masks mark.
func (m Mask) And(other Mask) Mask {
	return Mask{m[0] & other[0], m[1] & other[1], m[2] & other[2], m[3] & other[3]}
}

// Or marks the draws that either mask marks.
func (m Mask) Or(other Mask) Mask {
	return Mask{m[0] | other[0], m[1] | other[1], m[2] | other[2], m[3] | other[3]}
}

// AndNot marks the draws that m marks and other does not.
func (m Mask) AndNot(other Mask) Mask {
	return Mask{m[0] &^ other[0], m[1] &^ other[1], m[2] &^ other[2], m[3] &^ other[3]}
}

// Count is the number of marked draws.
func (m Mask) Count() int {
	return bits.OnesCount64(m[0]) + bits.OnesCount64(m[1]) + bits.OnesCount64(m[2]) + bits.OnesCount64(m[3])
}

// All yields the marked draws in order.
func (m Mask) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range m {
			for ; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
