package ranked

import (
	"math"

	"github.com/riskagg/aggregate/internal/parallel"
)

// sortKey returns 32 bits that rise with x. They are those of a float32, so x should be of a size near 1.
func sortKey(x float64) uint32 {
	bits := math.Float32bits(float32(x) + 0)
	if bits>>31 == 1 {
		return ^bits
	}
	return bits | 1<<31
}

// digitBits cuts a key into three digits, whose counters fit the first-level cache.
const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
)

// sortedAddresses sorts entries by their upper halves, and returns their lower
// halves. It is a stable radix sort, which needs a spare slice as long.
func sortedAddresses(entries, spare []uint64) []uint32 {
	addresses := scattered[uint32](len(entries))
	distribute(spare, entries, 32)
	distribute(entries, spare, 32+digitBits)
	distribute(addresses, entries, 32+2*digitBits)
	return addresses
}

// distribute copies entries to dst in the order of the digit at shift, and otherwise as they stand.
// Each processor takes a stretch of them; the result does not depend on how many there are.
func distribute[T uint32 | uint64](dst []T, entries []uint64, shift uint) {
	places := make([][digitMask + 1]uint32, min(parallel.Limit(), 1+len(entries)>>16))
	stretch := func(i int) []uint64 {
		return entries[i*len(entries)/len(places) : (i+1)*len(entries)/len(places)]
	}
	parallel.For(len(places), func(i int) {
		counts := &places[i]
		for _, entry := range stretch(i) {
			counts[entry>>(shift&63)&digitMask]++
		}
	})
	var before uint32
	for digit := range digitMask + 1 {
		for i := range places {
			places[i][digit], before = before, before+places[i][digit]
		}
	}
	parallel.For(len(places), func(i int) {
		next := &places[i]
		for _, entry := range stretch(i) {
			digit := entry >> (shift & 63) & digitMask
			dst[next[digit]] = T(entry)
			next[digit]++
		}
	})
}
