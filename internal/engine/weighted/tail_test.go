package weighted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Where the window lies decides which draws are added singly, and that differs from one split to another.
func TestATailHasTheSameBitsHoweverItsBlocksAreSharedOut(t *testing.T) {
	const blocks = 60
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		losses, weights := make([]float64, blocks*kernel.Width), make([]float64, blocks*kernel.Width)
		for i := range losses {
			// A quarter of the normal scores are plain, and the rest are shifted by 3.
			if losses[i] = rng.NormFloat64(); rng.IntN(4) > 0 {
				losses[i] += 3
			}
			weights[i] = math.Ceil(1/(0.25+0.75*math.Exp(3*losses[i]-4.5))/unit) * unit
		}
		figures := func(workers int) string {
			whole := NewTail(NewBlock(), TailConfig{Level: 0.99, Guess: &Guess{pivot: 2.3, lo: math.Inf(-1), hi: math.Inf(1)}})
			for worker := range workers {
				b := NewBlock()
				fork := whole.Fork(b)
				for first := worker * kernel.Width; first < len(losses); first += workers * kernel.Width {
					b.Start(uint64(first), weights[first:][:kernel.Width])
					fork.Add(uint64(first), losses[first:][:kernel.Width])
				}
				whole.Merge(fork)
			}
			at, err := whole.VaR()
			if err != nil {
				t.Fatal(err)
			}
			es, _ := whole.ES()
			forVaR, forES := whole.Efficiencies()
			return fmt.Sprint(at, es, forVaR, forES)
		}
		for _, workers := range []int{2, 7, blocks} {
			if got, want := figures(workers), figures(1); got != want {
				t.Fatalf("seed %d: %d workers give %s, and one gives %s", seed, workers, got, want)
			}
		}
	}
}
