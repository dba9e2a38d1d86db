package occurrence

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// counter draws how many occurrences each year of a block has, and sorts the years by that.
//
// Occurrences are then made in rounds: every year's first, then the second of those
// that have two, and so on. With the busiest years first, each round is the start of a
// column, which is work for the vector kernels. Round k reads a stream of its own.
type counter struct {
	batch  *random.Batch
	stream random.Stream
	mapper marginals.Mapper

	scores, numbers []float64
	buckets         []int32

	// The years, from the busiest down: the place of each in the block, its count and its address.
	draws     [kernel.Width]int16
	counts    [kernel.Width]int32
	addresses [kernel.Width]uint64
}

func newCounter(seed uint64, name string, mapper marginals.Mapper) *counter {
	columns := kernel.NewColumns(2)
	return &counter{
		batch: random.NewBatch(seed), stream: random.StreamOf("occurrence count", name), mapper: mapper,
		scores: columns.At(0), numbers: columns.At(1),
	}
}

// mostBuckets is the range of counts beyond which comparing sorts faster than counting.
const mostBuckets = 8 * kernel.Width

// count draws the counts of the years at some addresses.
func (c *counter) count(addresses []uint64) {
	c.batch.Pick(addresses)
	c.batch.Scores(c.scores, c.stream)
	c.mapper.Map(c.numbers, c.scores)
	var unsorted [kernel.Width]int32
	least, most := int32(c.numbers[0]), int32(0)
	for i, number := range c.numbers {
		n := int32(number)
		unsorted[i], least, most = n, min(least, n), max(most, n)
	}
	if most-least < mostBuckets {
		c.sortByCounting(&unsorted, least, most)
	} else {
		for i := range c.draws {
			c.draws[i] = int16(i)
		}
		slices.SortFunc(c.draws[:], func(a, b int16) int { return cmp.Compare(unsorted[b], unsorted[a]) })
	}
	for i, draw := range &c.draws {
		c.counts[i], c.addresses[i] = unsorted[draw], addresses[draw]
	}
}

func (c *counter) sortByCounting(counts *[kernel.Width]int32, least, most int32) {
	c.buckets = append(c.buckets[:0], make([]int32, most-least+1)...)
	next := c.buckets
	for _, n := range counts {
		next[most-n]++
	}
	var before int32
	for k, size := range next {
		next[k], before = before, before+size
	}
	for i, n := range counts {
		c.draws[next[most-n]] = int16(i)
		next[most-n]++
	}
}

// half moves the batch to one half of the sorted years, 0 or 1, so that a stream gives two numbers for each of them.
func (c *counter) half(h int) (draws []int16, counts []int32) {
	from, to := h*random.Pairs, (h+1)*random.Pairs
	c.batch.PickPairs(c.addresses[from:to])
	return c.draws[from:to], c.counts[from:to]
}

// withMore returns the counts that are above k. They must be in descending order.
func withMore(counts []int32, k int32) []int32 {
	for len(counts) > 0 && counts[len(counts)-1] <= k {
		counts = counts[:len(counts)-1]
	}
	return counts
}

// vectorRun is a length that every kernel takes without a scalar remainder.
const vectorRun = 32

func roundedUp(n int) int {
	return (n + vectorRun - 1) / vectorRun * vectorRun
}
