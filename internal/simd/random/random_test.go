package random

import (
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

func block(seed, first uint64, s Stream) []float64 {
	b, values := NewBatch(seed), make([]float64, kernel.Width)
	b.Seek(first)
	b.Uniforms(values, s)
	return values
}

func TestPickedDrawsAreTheSameNumbers(t *testing.T) {
	s, b, got := StreamOf("noise", "motor"), NewBatch(7), make([]float64, kernel.Width)
	var addresses []uint64
	for i := range uint64(200) {
		addresses = append(addresses, Attempt(i*i*977%100000, int(i%3)))
	}
	b.Pick(addresses)
	b.Uniforms(got, s)
	for i, u := range got {
		address := addresses[min(i, len(addresses)-1)]
		if want := block(7, address&^(kernel.Width-1), s)[address%kernel.Width]; u != want {
			t.Fatalf("address %d gives %v, want %v", address, u, want)
		}
	}
}

// Stored jobs must give the same draws in every release. The values were worked
// out with Python's hashlib and OpenSSL's AES.
func TestTheNumbersNeverChange(t *testing.T) {
	got := block(42, 512, StreamOf("noise", "motor"))[:2]
	if want := []float64{0.821495199869856, 0.7529343345404037}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSeedsStreamsAndAttemptsAreUnrelated(t *testing.T) {
	const blocks, n = 400, 400 * kernel.Width
	s := StreamOf("noise", "a")
	for name, other := range map[string]func(first uint64) []float64{
		"seed":    func(first uint64) []float64 { return block(2, first, s) },
		"name":    func(first uint64) []float64 { return block(1, first, StreamOf("noise", "b")) },
		"purpose": func(first uint64) []float64 { return block(1, first, StreamOf("nois", "ea")) },
		"attempt": func(first uint64) []float64 { return block(1, Attempt(first, 1), s) },
	} {
		var correlation float64
		for first := uint64(0); first < blocks*kernel.Width; first += kernel.Width {
			others := other(first)
			for i, u := range block(1, first, s) {
				correlation += 12 * (u - 0.5) * (others[i] - 0.5) / n
			}
		}
		if !near.Within(correlation, 0, 4/math.Sqrt(n)) {
			t.Errorf("another %s gives a correlation of %v", name, correlation)
		}
	}
}

func TestScoresHaveTheMomentsOfANormal(t *testing.T) {
	const n = 8000 * kernel.Width
	b, scores := NewBatch(3), make([]float64, kernel.Width)
	var moments [4]float64
	for first := uint64(0); first < n; first += kernel.Width {
		b.Seek(first)
		b.Scores(scores, 5)
		for k, sum := range new(kernel.PowerSums).Of(scores, 0) {
			moments[k] += sum / n
		}
	}
	variances := [4]float64{1, 2, 15, 96}
	for k, want := range [4]float64{0, 1, 0, 3} {
		if !near.Within(moments[k], want, 4*math.Sqrt(variances[k]/n)) {
			t.Errorf("moment %d is %v, want %v", k+1, moments[k], want)
		}
	}
}
