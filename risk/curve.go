package risk

import (
	"math"

	"github.com/riskagg/aggregate/internal/wire"
)

// curveBits is how many mantissa bits a loss is rounded to. Nine leave an error of 2^-10, under 0.1%.
const curveBits = 9

const bins = 1 << curveBits

// octave counts the losses that round to each value of one sign and exponent.
// The counts' low bits are kept apart, so that those in use fit a level-one cache.
type octave struct {
	low  [bins]uint16
	high [bins]uint32
}

func (o *octave) count(bin int) int64 {
	return int64(o.high[bin])<<16 | int64(o.low[bin])
}

func (o *octave) set(bin int, count int64) {
	o.high[bin], o.low[bin] = uint32(count>>16), uint16(count)
}

const (
	exponents  = 1 << 11
	curveShift = 52 - curveBits
)

// Curve accumulates the whole distribution, each loss rounded to within 0.1%.
// Its zero value is empty.
type Curve struct {
	octaves [2 * exponents]*octave // by sign and exponent; nil until one is met
}

// Add takes a block of losses.
func (c *Curve) Add(losses []float64) {
	for {
		if losses = losses[c.addToKnown(losses):]; len(losses) == 0 {
			return
		}
		c.octave(rounded(losses[0]) >> curveBits)
	}
}

// addToKnown adds losses up to the first in a new octave, and says how many. It
// makes no calls, which keeps the loop in registers.
func (c *Curve) addToKnown(losses []float64) int {
	for i, loss := range losses {
		place := rounded(loss)
		o, bin := c.octaves[place>>curveBits], place%bins
		if o == nil {
			return i
		}
		if o.low[bin]++; o.low[bin] == 0 {
			o.high[bin]++
		}
	}
	return len(losses)
}

func rounded(loss float64) uint64 {
	return (math.Float64bits(loss) + 1<<(curveShift-1)) >> curveShift
}

func (c *Curve) octave(i uint64) *octave {
	if c.octaves[i] == nil {
		c.octaves[i] = new(octave)
	}
	return c.octaves[i]
}

// Merge takes over another curve's draws.
func (c *Curve) Merge(other *Curve) {
	for i, from := range &other.octaves {
		if from == nil {
			continue
		}
		into := c.octave(uint64(i))
		for j := range bins {
			into.set(j, into.count(j)+from.count(j))
		}
	}
}

// Quantiles returns VaR, within 0.1%, at ascending levels, given the number of draws added.
func (c *Curve) Quantiles(draws int64, levels []float64) []float64 {
	losses := make([]float64, 0, len(levels))
	wanted := make([]int64, len(levels))
	for i, level := range levels {
		wanted[i] = ranksOf(draws, level).at
	}
	var passed int64
	for i := range 2 * exponents {
		// Negative losses come first, and their bits run backwards.
		index, flip := 2*exponents-1-i, bins-1
		if i >= exponents {
			index, flip = i-exponents, 0
		}
		counts := c.octaves[index]
		for j := 0; counts != nil && j < bins; j++ {
			passed += counts.count(j ^ flip)
			for len(losses) < len(levels) && passed >= wanted[len(losses)] {
				losses = append(losses, math.Float64frombits(uint64(index<<curveBits|(j^flip))<<curveShift))
			}
		}
	}
	return losses
}

func (c *Curve) code(coder *wire.Coder) {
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
		for j := range bins {
			count := counts.count(j)
			coder.Int(&count)
			counts.set(j, count)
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
