package quantile

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The figures themselves are held against sorting in package risk.

func TestMemoryFollowsTheRootOfTheDraws(t *testing.T) {
	for name, shape := range map[string]func(*rand.Rand) float64{
		"continuous": (*rand.Rand).NormFloat64,
		"whole":      func(r *rand.Rand) float64 { return math.Floor(r.ExpFloat64() * 2) },
		"capped":     func(r *rand.Rand) float64 { return min(r.ExpFloat64(), 0.7) },
		"constant":   func(*rand.Rand) float64 { return 0.1 },
	} {
		const n = 1 << 20
		source, block := rand.New(rand.NewPCG(1, 1)), make([]float64, 256)
		tail, err := NewTail(Config{Level: 0.9, Draws: n})
		if err != nil {
			t.Fatal(err)
		}
		for range n / len(block) {
			for i := range block {
				block[i] = shape(source)
			}
			tail.Add(0, block)
		}
		if kept := cap(tail.inside); kept > 16*1024 {
			t.Errorf("%s: room for %d draws is kept", name, kept)
		}
	}
}
