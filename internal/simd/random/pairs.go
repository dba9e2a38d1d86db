package random

import "github.com/riskagg/aggregate/internal/simd/kernel"

// Pairs is how many pairs of numbers a batch holds.
const Pairs = kernel.Width / 2

// PickPairs moves to at most Pairs pairs of addresses: pair a is the addresses 2a and
// 2a + 1. That costs half as much as Pick, for a user that needs two numbers of each
// thing. The rest of the block is left undefined.
func (b *Batch) PickPairs(pairs []uint64) {
	b.picked = false
	for i, pair := range pairs {
		b.setCounter(i, pair)
	}
}
