package risk

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Moments accumulates the mean and standard deviation.
type Moments struct {
	centre  float64
	count   int64
	powers  [4]exact.Sum // of the distance from the centre
	scratch kernel.PowerSums
}

// NewMoments returns empty moments. The centre is any typical loss: squares
// are taken about it, so that a mean far above the sd does not cancel them.
func NewMoments(centre float64) *Moments {
	return &Moments{centre: centre}
}

// Fork returns empty moments that can be merged into these.
func (m *Moments) Fork() *Moments {
	return NewMoments(m.centre)
}

// Add takes a block of losses.
func (m *Moments) Add(losses []float64) {
	m.count += int64(len(losses))
	for k, sum := range m.scratch.Of(losses, m.centre) {
		m.powers[k].Add(sum)
	}
}

// Merge takes over the draws of moments with the same centre.
func (m *Moments) Merge(other *Moments) {
	m.count += other.count
	for k, sum := range other.powers {
		m.powers[k].Merge(sum)
	}
}

// central returns the mean's distance from the centre, and the second and fourth central moments.
func (m *Moments) central() (shift, second, fourth float64) {
	var raw [4]float64
	for k := range raw {
		raw[k] = m.powers[k].Value() / float64(m.count)
	}
	shift = raw[0]
	// What is left of a constant away from the centre is the sums' rounding, some ten units in the last place.
	if second = raw[1] - shift*shift; second < 1e-14*shift*shift {
		second = 0
	}
	fourth = raw[3] - shift*(4*raw[2]-shift*(6*raw[1]-3*shift*shift))
	return shift, second, fourth
}

// Mean returns the mean. It is NaN if a loss was not finite.
func (m *Moments) Mean() Estimate {
	shift, second, _ := m.central()
	return withError(m.centre+shift, second/float64(m.count-1))
}

// SD returns the standard deviation. By the delta method, its variance is (μ4 − σ⁴)/(4σ²n).
func (m *Moments) SD() Estimate {
	_, second, fourth := m.central()
	if second == 0 {
		return Estimate{}
	}
	n := float64(m.count)
	sd := withError(math.Sqrt(second*n/(n-1)), (fourth-second*second)/(4*second*n))
	sd.Low = max(sd.Low, 0)
	return sd
}

func (m *Moments) code(c *wire.Coder) {
	c.Int(&m.count)
	for k := range m.powers {
		m.powers[k].Code(c)
	}
}

// MarshalBinary returns what has been added.
func (m *Moments) MarshalBinary() ([]byte, error) { return wire.Marshal(m.code), nil }

// UnmarshalBinary restores moments that were made with the same centre.
func (m *Moments) UnmarshalBinary(data []byte) error { return wire.Unmarshal(data, m.code) }
