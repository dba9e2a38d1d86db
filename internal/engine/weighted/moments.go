package weighted

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/risk"
)

// Moments accumulates the mean and standard deviation. It divides by the sum of the
// weights, not by the number of draws, so that a constant gets exactly itself.
type Moments struct {
	block  *Block
	centre float64
	// With d the distance from the centre, these hold Σ w d^k and Σ w² d^k.
	byWeight [5]exact.Sum
	bySquare [5]exact.Sum
}

// NewMoments returns empty moments. The centre is any typical loss, which squares are taken about.
func NewMoments(b *Block, centre float64) *Moments {
	return &Moments{block: b, centre: centre}
}

// Fork returns empty moments for another goroutine's block.
func (m *Moments) Fork(b *Block) *Moments {
	return NewMoments(b, m.centre)
}

// Add takes the losses in the block in hand.
func (m *Moments) Add(losses []float64) {
	b := m.block
	d, dd, wd, wdd := b.scratch(0), b.scratch(1), b.scratch(2), b.scratch(3)
	kernel.Affine(d, losses, 1, -m.centre)
	kernel.Mul(dd, d, d)
	kernel.Mul(wd, b.weights, d)
	kernel.Mul(wdd, wd, d)
	for k, sum := range [...]float64{b.sum, kernel.Dot(b.weights, d), kernel.Dot(wd, d), kernel.Dot(wd, dd), kernel.Dot(wdd, dd)} {
		m.byWeight[k].Add(sum)
	}
	for k, sum := range [...]float64{b.sumSquares, kernel.Dot(b.weights, wd), kernel.Dot(wd, wd), kernel.Dot(wd, wdd), kernel.Dot(wdd, wdd)} {
		m.bySquare[k].Add(sum)
	}
}

// Merge takes over the draws of moments with the same centre.
func (m *Moments) Merge(other *Moments) {
	for k, sum := range other.byWeight {
		m.byWeight[k].Merge(sum)
	}
	for k, sum := range other.bySquare {
		m.bySquare[k].Merge(sum)
	}
}

// central returns the mean's distance from the centre, the variance, and Σ w² (x − mean)^k / (Σ w)² for k = 0, 2 and 4.
func (m *Moments) central() (shift, variance float64, bySquare [3]float64) {
	weight := m.byWeight[0].Value()
	shift = m.byWeight[1].Value() / weight
	// What is left of a constant away from the centre is the sums' rounding.
	if variance = m.byWeight[2].Value()/weight - shift*shift; variance < 1e-14*shift*shift {
		return shift, 0, bySquare
	}
	return shift, variance, evenPowersAbout(&m.bySquare, shift, square(weight))
}

// evenPowersAbout turns sums of d^k into those of (d − shift)^k for k = 0, 2 and 4, over a divisor.
func evenPowersAbout(sums *[5]exact.Sum, shift, divisor float64) [3]float64 {
	var raw [5]float64
	for k := range raw {
		raw[k] = sums[k].Value() / divisor
	}
	return [3]float64{
		raw[0],
		raw[2] - shift*(2*raw[1]-shift*raw[0]),
		raw[4] - shift*(4*raw[3]-shift*(6*raw[2]-shift*(4*raw[1]-shift*raw[0]))),
	}
}

// Mean returns the mean. It is NaN if a loss was not finite.
func (m *Moments) Mean() risk.Estimate {
	shift, _, bySquare := m.central()
	return withError(m.centre+shift, bySquare[1])
}

// SD returns the standard deviation. By the delta method, its variance is Σ w² ((x − mean)² − σ²)² / (2σ Σ w)².
func (m *Moments) SD() risk.Estimate {
	_, variance, bySquare := m.central()
	if variance == 0 {
		return risk.Estimate{}
	}
	sd := withError(math.Sqrt(variance), varianceOfSD(variance, bySquare))
	sd.Low = max(sd.Low, 0)
	return sd
}

func varianceOfSD(variance float64, powers [3]float64) float64 {
	return (powers[2] - variance*(2*powers[1]-variance*powers[0])) / (4 * variance)
}

// Efficiencies returns how many plain draws each weighted one is worth to the mean, and to the sd.
func (m *Moments) Efficiencies() (mean, sd float64) {
	shift, variance, bySquare := m.central()
	plain := evenPowersAbout(&m.byWeight, shift, square(m.byWeight[0].Value()))
	return efficiency(plain[1], bySquare[1]), efficiency(varianceOfSD(variance, plain), varianceOfSD(variance, bySquare))
}

func (m *Moments) code(c *wire.Coder) {
	for k := range m.byWeight {
		m.byWeight[k].Code(c)
	}
	for k := range m.bySquare {
		m.bySquare[k].Code(c)
	}
}

func (m *Moments) MarshalBinary() ([]byte, error) { return wire.Marshal(m.code), nil }

func (m *Moments) UnmarshalBinary(data []byte) error { return wire.Unmarshal(data, m.code) }
