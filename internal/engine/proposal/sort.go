package proposal

import "math"

// descending returns the indexes of some values, from the largest. Equal values keep their order.
// It is a radix sort, since the other workers wait for it in every round of a pilot.
func descending(values []float64) []int32 {
	const digitBits, digitMask = 11, 1<<11 - 1
	keys, order, spare := make([]uint64, len(values)), make([]int32, len(values)), make([]int32, len(values))
	for i, x := range values {
		// These bits rise as x falls. Adding 0 makes the two zeros one.
		bits := math.Float64bits(x + 0)
		keys[i], order[i] = bits^(^uint64(int64(bits)>>63)>>1), int32(i)
	}
	for shift := uint(0); shift < 64; shift += digitBits {
		var next [digitMask + 1]int32
		for _, key := range keys {
			next[key>>shift&digitMask]++
		}
		var before int32
		for digit, count := range &next {
			next[digit], before = before, before+count
		}
		for _, i := range order {
			digit := keys[i] >> shift & digitMask
			spare[next[digit]] = i
			next[digit]++
		}
		order, spare = spare, order
	}
	return order
}
