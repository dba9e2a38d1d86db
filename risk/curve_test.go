package risk

import (
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestTheCurveIsWithinATenthOfAPercentOfEachOrderStatistic(t *testing.T) {
	const n = 200000
	levels := []float64{0.00001, 0.001, 0.25, 0.55, 0.8, 0.99, 0.99999}
	for name, shape := range shapes {
		b := newBook(2, n, shape)
		var first, second, curve Curve
		first.Add(b.totals[:5000])
		second.Add(b.totals[5000:])
		if err := curve.UnmarshalBinary(must(first.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		curve.Merge(&second)
		slices.Sort(b.totals)
		got := curve.Quantiles(n, levels)
		for i, rank := range []int{2, 200, 50000, 110000, 160000, 198000, n - 2} {
			if want := b.totals[rank-1]; !near.Within(got[i], want, 1e-3*math.Abs(want)) {
				t.Errorf("%s at %v: got %v, want %v", name, levels[i], got[i], want)
			}
		}
	}
}
