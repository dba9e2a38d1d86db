package risk

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/quantile"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// curveBits is how many mantissa bits a loss is rounded to. Nine leave an error of 2^-10, under 0.1%.
const curveBits = 9

// octave counts the losses that round to each value of one sign and exponent.
type octave [1 << curveBits]int64

const (
	exponents  = 1 << 11
	curveShift = 52 - curveBits
	halfBin    = 1 << (curveShift - 1)
	// nearOctaves is the reach of a curve's quick counts: a factor of 256 each way.
	nearOctaves = 16
)

// Curve accumulates the whole distribution, each loss rounded to within 0.1%.
// Its zero value is empty.
type Curve struct {
	octaves [2 * exponents]*octave // by sign and exponent; nil until one is met

	// Losses of about the size of the first are counted in one flat array, at half the cost.
	near      [nearOctaves << curveBits]uint32
	nearFirst uint64 // the place of near[0]
	nearCount int
}

// Add takes a block of losses.
func (c *Curve) Add(losses []float64) {
	if c.nearCount > math.MaxInt32-len(losses) {
		c.flush()
	}
	if c.nearCount == 0 && len(losses) > 0 {
		middle := placeOf(losses[0]) >> curveBits
		c.nearFirst = min(middle-min(middle, nearOctaves/2), 2*exponents-nearOctaves) << curveBits
	}
	counted := c.addNear(losses)
	c.nearCount += counted
	// A recovery or a loan is 0 in most draws. Counting those one by one, each would wait for the last.
	for rest := range slices.Chunk(losses[counted:], kernel.Width) {
		others := kernel.Above(rest, 0).Or(kernel.Below(rest, 0))
		if zeros := len(rest) - others.Count(); zeros > 0 {
			c.octave(0)[0] += int64(zeros)
		}
		for i := range others.All() {
			place := placeOf(rest[i])
			c.octave(place >> curveBits)[place%(1<<curveBits)]++
		}
	}
}

// placeOf is the sign, exponent and leading bits of a rounded loss.
func placeOf(loss float64) uint64 {
	return (math.Float64bits(loss) + halfBin) >> curveShift
}

// addNear counts losses up to the first that is not near, and says how many.
func (c *Curve) addNear(losses []float64) int {
	offset := halfBin - c.nearFirst<<curveShift
	for i, loss := range losses {
		place := (math.Float64bits(loss) + offset) >> curveShift
		if place >= uint64(len(c.near)) {
			return i
		}
		c.near[place]++
	}
	return len(losses)
}

// flush moves the quick counts to their octaves.
func (c *Curve) flush() {
	for i := 0; c.nearCount > 0; i++ {
		if count := c.near[i]; count > 0 {
			place := c.nearFirst + uint64(i)
			c.octave(place >> curveBits)[place%(1<<curveBits)] += int64(count)
			c.near[i], c.nearCount = 0, c.nearCount-int(count)
		}
	}
}

func (c *Curve) octave(i uint64) *octave {
	if c.octaves[i] == nil {
		c.octaves[i] = new(octave)
	}
	return c.octaves[i]
}

// Merge takes over another curve's draws.
func (c *Curve) Merge(other *Curve) {
	other.flush()
	for i, from := range &other.octaves {
		if from == nil {
			continue
		}
		into := c.octave(uint64(i))
		for j, count := range from {
			into[j] += count
		}
	}
}

// Quantiles returns VaR, within 0.1%, at ascending levels, given the number of draws added.
func (c *Curve) Quantiles(draws int64, levels []float64) []float64 {
	c.flush()
	losses := make([]float64, 0, len(levels))
	wanted := make([]int64, len(levels))
	for i, level := range levels {
		wanted[i] = quantile.Rank(draws, level)
	}
	var passed int64
	for i := range 2 * exponents {
		// Negative losses come first, and their bits run backwards.
		index, flip := 2*exponents-1-i, len(octave{})-1
		if i >= exponents {
			index, flip = i-exponents, 0
		}
		counts := c.octaves[index]
		for j := 0; counts != nil && j < len(counts); j++ {
			passed += counts[j^flip]
			for len(losses) < len(levels) && passed >= wanted[len(losses)] {
				losses = append(losses, math.Float64frombits(uint64(index<<curveBits|(j^flip))<<curveShift))
			}
		}
	}
	return losses
}

func (c *Curve) code(coder *wire.Coder) {
	c.flush()
	var used []uint64
	for i, counts := range &c.octaves {
		if counts != nil {
			used = append(used, uint64(i))
		}
	}
	wire.Slice(coder, &used, func(i *uint64) {
		coder.Uint(i)
		coder.Require(*i < 2*exponents)
		counts := c.octave(*i % (2 * exponents))
		for j := range counts {
			coder.Int(&counts[j])
		}
	})
}

// MarshalBinary returns what has been added.
func (c *Curve) MarshalBinary() ([]byte, error) { return wire.Marshal(c.code), nil }

// UnmarshalBinary restores a curve.
func (c *Curve) UnmarshalBinary(data []byte) error {
	*c = Curve{}
	return wire.Unmarshal(data, c.code)
}
