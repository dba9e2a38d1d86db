package quantile

import (
	"math/rand/v2"
	"testing"

	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

func TestCountedValuesHaveTheBitsOfAddedOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, outcomes := range [][]float64{{0}, {0, 0.07}, {0, 0.07, -1e9 / 3}} {
		var merged partSums
		var want sums
		for range 20 {
			values := make([]float64, 1+random.IntN(4))
			for i := range values {
				values[i] = outcomes[random.IntN(len(outcomes))]
				want.addTimes(values[i], 1)
			}
			var part, stored partSums
			part.add(values, 0, new([kernel.Width]float64))
			if err := wire.Unmarshal(wire.Marshal(part.code), stored.code); err != nil {
				t.Fatal(err)
			}
			merged.merge(&stored)
		}
		if got := merged.totals(); got != want || len(outcomes) < 3 && merged.rest != nil {
			t.Errorf("%v gave %+v, want %+v", outcomes, merged, want)
		}
	}
}
