// Package rank ranks observations and measures dependence from ranks alone.
package rank

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/special"
)

// Ranks is the order of one column's values.
type Ranks struct {
	order []int32 // rows by rising value; tied rows stay in row order
	tie   []int32 // for each row, the number of distinct values below its own
	start []int32 // where each distinct value begins in order, then len(order)
}

// Of ranks values. A NaN has no rank: Subset must remove its row before anything is measured.
func Of(values []float64) *Ranks {
	type entry struct {
		value float64
		row   int32
	}
	entries := make([]entry, 0, len(values))
	for row, value := range values {
		if !math.IsNaN(value) {
			entries = append(entries, entry{value, int32(row)})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.value == b.value {
			return cmp.Compare(a.row, b.row)
		}
		return cmp.Compare(a.value, b.value)
	})
	r := &Ranks{order: make([]int32, len(entries)), tie: make([]int32, len(values))}
	for i, e := range entries {
		if i == 0 || e.value != entries[i-1].value {
			r.start = append(r.start, int32(i))
		}
		r.order[i], r.tie[e.row] = e.row, int32(len(r.start)-1)
	}
	r.start = append(r.start, int32(len(entries)))
	return r
}

// Subset ranks the given rows among themselves, in linear time. Row i of the result is rows[i].
func (r *Ranks) Subset(rows []int) *Ranks {
	if len(rows) == len(r.tie) {
		return r
	}
	numbers := make([]int32, len(r.tie)) // one more than the new row; 0 if left out
	for i, row := range rows {
		numbers[row] = int32(i + 1)
	}
	s := &Ranks{order: make([]int32, 0, len(rows)), tie: make([]int32, len(rows))}
	previous := int32(-1)
	for _, row := range r.order {
		if numbers[row] == 0 {
			continue
		}
		if r.tie[row] != previous {
			s.start, previous = append(s.start, int32(len(s.order))), r.tie[row]
		}
		s.order = append(s.order, numbers[row]-1)
		s.tie[numbers[row]-1] = int32(len(s.start) - 1)
	}
	s.start = append(s.start, int32(len(s.order)))
	return s
}

// Len is the number of ranked rows.
func (r *Ranks) Len() int { return len(r.order) }

// Distinct is the number of different values.
func (r *Ranks) Distinct() int { return len(r.start) - 1 }

// LargestTie counts the rows that have the most frequent value.
func (r *Ranks) LargestTie() int {
	var largest int32
	for tie := range r.Distinct() {
		largest = max(largest, r.start[tie+1]-r.start[tie])
	}
	return int(largest)
}

// Average returns each row's rank from 1 to n; tied rows share the mean of their ranks.
func (r *Ranks) Average() []float64 {
	ranks := make([]float64, len(r.tie))
	for row, tie := range r.tie {
		ranks[row] = float64(r.start[tie]+r.start[tie+1]+1) / 2
	}
	return ranks
}

// Scores returns the normal quantiles of rank/(n + 1).
func (r *Ranks) Scores() []float64 {
	scores, end := r.Average(), float64(r.Len()+1)
	for row, rank := range scores {
		scores[row] = special.Score(rank/end, (end-rank)/end)
	}
	return scores
}

// Same reports whether two columns are in the same order, or in exactly the opposite one.
func Same(a, b *Ranks) bool {
	if a.Distinct() != b.Distinct() {
		return false
	}
	last := int32(a.Distinct() - 1)
	return slices.Equal(a.tie, b.tie) || slices.EqualFunc(a.tie, b.tie, func(x, y int32) bool { return x+y == last })
}
