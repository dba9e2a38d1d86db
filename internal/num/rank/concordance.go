package rank

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Spearman is the correlation of the average ranks.
func Spearman(a, b *Ranks) float64 { return stat.Correlation(a.Average(), b.Average(), nil) }

// Kendall is tau-b: concordant less discordant pairs, over the geometric mean of the
// numbers of pairs not tied in a and not tied in b. It takes n log n steps: rows enter
// a tree of counts in a's order, and each asks how many before it lie below and above it in b.
func Kendall(a, b *Ranks) float64 {
	tree := make([]int32, b.Distinct()+1) // a Fenwick tree over b's distinct values
	equal := make([]int32, b.Distinct())
	var balance int64
	for tie := range a.Distinct() {
		entered := a.start[tie]
		rows := a.order[entered:a.start[tie+1]]
		for _, row := range rows {
			var below int32
			for i := b.tie[row]; i > 0; i &= i - 1 {
				below += tree[i]
			}
			above := entered - below - equal[b.tie[row]]
			balance += int64(below - above)
		}
		for _, row := range rows {
			equal[b.tie[row]]++
			for i := int(b.tie[row]) + 1; i < len(tree); i += i & -i {
				tree[i]++
			}
		}
	}
	return float64(balance) / math.Sqrt(a.untiedPairs()*b.untiedPairs())
}

func (r *Ranks) untiedPairs() float64 {
	var pairs int64
	for tie := range r.Distinct() {
		pairs += int64(r.start[tie]) * int64(r.start[tie+1]-r.start[tie])
	}
	return float64(pairs)
}

// Gini is Gini's gamma: the sum over average ranks p and q of |p + q - n - 1| - |p - q|,
// divided by floor(n^2 / 2).
func Gini(a, b *Ranks) float64 {
	n, others, sum := float64(a.Len()), b.Average(), 0.0
	for row, p := range a.Average() {
		sum += math.Abs(p+others[row]-n-1) - math.Abs(p-others[row])
	}
	return sum / math.Floor(n*n/2)
}
