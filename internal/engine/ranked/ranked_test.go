package ranked

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
)

const years = 200_003 // a prime, so that scrambled is a permutation

func scrambled(address uint64) float64 { return float64(address * 7919 % years) }

func tableOf(total func(address uint64) float64) *Table {
	return Build(years, func() Totals {
		return func(first uint64, totals []float64) {
			for i := range totals {
				totals[i] = total(first + uint64(i))
			}
		}
	})
}

func TestAScorePicksTheYearAtItsPercentile(t *testing.T) {
	for _, unit := range []struct{ size, offset float64 }{{1, -1000}, {1, 1e15}, {1e-80, 0}, {1e80, 0}} {
		picker := tableOf(func(address uint64) float64 { return scrambled(address)*unit.size + unit.offset }).NewPicker()
		scores := []float64{-40, -4.2, -1, 0, 0.3, 2.5, 3.9, 4.3, 40}
		for i, address := range picker.Pick(scores) {
			want := min(math.Floor(special.NormalCDF(scores[i])*years), years-1)
			near.Check(t, "the rank", scrambled(address), want, 0)
		}
	}
}

func TestEqualTotalsKeepTheirOrderOnAnyNumberOfProcessors(t *testing.T) {
	total := func(address uint64) float64 { return math.Floor(scrambled(address)/50_000) - 2 }
	want := make([]uint32, years)
	for i := range want {
		want[i] = uint32(i)
	}
	slices.SortStableFunc(want, func(a, b uint32) int { return int(total(uint64(a)) - total(uint64(b))) })
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, processors := range []int{1, 3} {
		runtime.GOMAXPROCS(processors)
		if !slices.Equal(tableOf(total).addresses, want) {
			t.Errorf("on %d processors the order is not that of a stable sort", processors)
		}
	}
}

func TestPercentilesResolveTheUpperTail(t *testing.T) {
	scores, got := []float64{2, 3, 3.5, 3.99, 4.01, 5}, make([]float64, 6)
	Percentiles(got, scores)
	for i, z := range scores {
		near.Check(t, "the chance above", 1-got[i], special.NormalCDF(-z), 1e-11)
	}
}
