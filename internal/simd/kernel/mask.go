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

// comparison marks up to 256 values. Their words come back by value, so that a mask need not live on the heap.
type comparison func(x []float64, limit float64) (w0, w1, w2, w3 uint64)

const compared = 256

func compare(vector, short comparison, x []float64, limit float64) (m Mask) {
	w := 0
	for ; len(x) >= compared; x, w = x[compared:], w+4 {
		m[w], m[w+1], m[w+2], m[w+3] = vector(x[:compared], limit)
	}
	if len(x) > 0 {
		m[w], m[w+1], m[w+2], m[w+3] = short(x, limit)
	}
	return m
}

func aboveGo(x []float64, limit float64) (w0, w1, w2, w3 uint64) {
	var m [compared / 64]uint64
	for i, v := range x {
		if v > limit {
			m[i>>6] |= 1 << (i & 63)
		}
	}
	return m[0], m[1], m[2], m[3]
}

func belowGo(x []float64, limit float64) (w0, w1, w2, w3 uint64) {
	var m [compared / 64]uint64
	for i, v := range x {
		if v < limit {
			m[i>>6] |= 1 << (i & 63)
		}
	}
	return m[0], m[1], m[2], m[3]
}

// And marks the draws that both masks mark.
func (m Mask) And(other Mask) Mask {
	for w := range m {
		m[w] &= other[w]
	}
	return m
}

// Or marks the draws that either mask marks.
func (m Mask) Or(other Mask) Mask {
	for w := range m {
		m[w] |= other[w]
	}
	return m
}

// AndNot marks the draws that m marks and other does not.
func (m Mask) AndNot(other Mask) Mask {
	for w := range m {
		m[w] &^= other[w]
	}
	return m
}

// Count is the number of marked draws.
func (m Mask) Count() (count int) {
	for _, word := range &m {
		count += bits.OnesCount64(word)
	}
	return count
}

// All yields the marked draws in order.
func (m Mask) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		// Most words of a tail's mask are empty, and a branch for each would often be mispredicted.
		var used uint64
		for w, word := range &m {
			used |= (word | -word) >> 63 << w
		}
		for ; used != 0; used &= used - 1 {
			w := bits.TrailingZeros64(used)
			for word := m[w]; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
