package rank

import (
	"math"
	"math/bits"
)

// Tail is the set of rows at one end of a column.
type Tail struct {
	members []uint64
	Count   int
	Share   float64 // Count over all rows; ties at the quantile make it less than 1 - level
}

// Position is the index, among n sorted values, of the quantile at level: the ceil(n level)-th.
func Position(n int, level float64) int {
	// 100 x 0.55 is a little over 55 in floating point.
	return max(0, int(math.Ceil(float64(n)*level*(1-1e-14)))-1)
}

// Upper returns the rows strictly above the quantile at level.
func (r *Ranks) Upper(level float64) Tail {
	tie := r.tie[r.order[Position(r.Len(), level)]]
	return r.tail(r.order[r.start[tie+1]:])
}

// Lower is the mirror image of Upper: the upper tail of the column with its sign changed.
func (r *Ranks) Lower(level float64) Tail {
	tie := r.tie[r.order[r.Len()-1-Position(r.Len(), level)]]
	return r.tail(r.order[:r.start[tie]])
}

func (r *Ranks) tail(rows []int32) Tail {
	members := make([]uint64, (r.Len()+63)/64)
	for _, row := range rows {
		members[row/64] |= 1 << (row % 64)
	}
	return Tail{members, len(rows), float64(len(rows)) / float64(r.Len())}
}

// Shared counts the rows that lie in both tails.
func (t Tail) Shared(other Tail) int {
	count := 0
	for i, word := range t.members {
		count += bits.OnesCount64(word & other.members[i])
	}
	return count
}
