package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheSieveMissesNoDrawAndIsRightWhenCertain(t *testing.T) {
	onEveryTier(t, func(t *testing.T) {
		source, s := rand.New(rand.NewPCG(1, 2)), NewSieve(3)
		terms := []SieveTerm{{2, 1.5}, {0, -0.25}}
		var below, certain, candidates int
		for block := range uint64(400) {
			first, third, constant := sample(2*block, Width, false), sample(2*block+1, Width, false), float32(-4*source.Float64())
			s.SetFactor(0, first)
			s.SetFactor(2, third)
			// Uniforms right next to the rate are the hardest, and in every other block all are.
			rates, uniforms := make([]float64, Width), make([]float64, Width)
			for i := range rates {
				rates[i] = math.Erfc(-(float64(constant)+1.5*third[i]-0.25*first[i])/math.Sqrt2) / 2
				if uniforms[i] = source.Float64(); block%2 == 1 {
					uniforms[i] = rates[i] * (1 + 1e-9*source.NormFloat64())
				}
				uniforms[i] = max(0x1p-53, min(uniforms[i], 1-0x1p-53))
			}
			places := s.Candidates(uniforms, constant, terms)
			if !slices.IsSorted(places) {
				t.Fatalf("the places %v are out of order", places)
			}
			for i, u := range uniforms {
				_, passed := slices.BinarySearch(places, uint16(i))
				sure := passed && s.Certain(uint16(i), u)
				if u < rates[i] && !passed || u >= rates[i] && sure {
					t.Fatalf("the uniform %v against the rate %v: passed %v, certain %v", u, rates[i], passed, sure)
				}
				if block%2 == 0 && rates[i] < 0.5 {
					below, certain, candidates = below+one(u < rates[i]), certain+one(sure), candidates+one(passed)
				}
			}
		}
		if 10*candidates > 11*below || 10*certain < 9*below {
			t.Errorf("for %d draws below their rate there are %d candidates, %d of them certain", below, candidates, certain)
		}
	})
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
