package proposal

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDescendingEqualsAStableSort(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, math.Copysign(0, -1), 0, math.Inf(-1), math.Inf(1), 1, math.Nextafter(1, 2), -1, math.Nextafter(-1, 0)}
	for range 1000 {
		values = append(values, source.NormFloat64()*math.Exp(20*source.NormFloat64()), math.Round(source.NormFloat64()))
	}
	want := make([]int32, len(values))
	for i := range want {
		want[i] = int32(i)
	}
	slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(values[b], values[a]) })
	if got := descending(values); !slices.Equal(got, want) {
		t.Errorf("the order starts %v, want %v", got[:10], want[:10])
	}
}
