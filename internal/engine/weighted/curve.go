package weighted

import (
	"math"
	"math/bits"

	"github.com/riskagg/aggregate/internal/num/quantile"
	"github.com/riskagg/aggregate/internal/num/wire"
)

const (
	// curveBits is how many mantissa bits a loss is rounded to, as in risk.Curve: to within 0.1%.
	curveBits    = 9
	curveShift   = 52 - curveBits
	exponents    = 1 << 11
	binsInOctave = 1 << curveBits
)

// bin is a sum of weights, in multiples of unit.
type bin struct{ low, high uint64 }

func (b *bin) add(other bin) {
	var carry uint64
	b.low, carry = bits.Add64(b.low, other.low, 0)
	b.high += other.high + carry
}

func (b bin) weight() float64 {
	return (float64(b.high)*0x1p64 + float64(b.low)) * unit
}

// octave holds the weights of the losses that round to each value of one sign and exponent.
// The high words seldom change, so they lie apart, where they take no room in the cache.
type octave struct{ low, high [binsInOctave]uint64 }

func (o *octave) bin(i int) bin { return bin{o.low[i], o.high[i]} }

// Curve accumulates the whole distribution, each loss rounded to within 0.1%.
type Curve struct {
	block   *Block
	octaves [2 * exponents]*octave // by sign and exponent; nil until one is met
}

// NewCurve returns an empty curve.
func NewCurve(b *Block) *Curve {
	return &Curve{block: b}
}

// Add takes the losses in the block in hand.
func (c *Curve) Add(losses []float64) {
	units := c.block.units[:len(losses)]
	for done := 0; done < len(losses); {
		c.octave(placeOf(losses[done]) >> curveBits)
		done += c.addToKnownOctaves(losses[done:], units[done:])
	}
}

// placeOf is the sign, exponent and leading bits of a rounded loss.
func placeOf(loss float64) uint64 {
	return (math.Float64bits(loss) + 1<<(curveShift-1)) >> curveShift
}

// addToKnownOctaves adds losses up to the first that needs a new octave, and says how many.
// With no call in it, the loop keeps its variables in registers.
func (c *Curve) addToKnownOctaves(losses []float64, units []uint64) int {
	units = units[:len(losses)]
	for i, loss := range losses {
		place := placeOf(loss)
		o, j := c.octaves[place>>curveBits], place%binsInOctave
		if o == nil {
			return i
		}
		sum, carry := bits.Add64(o.low[j], units[i], 0)
		if o.low[j] = sum; carry != 0 {
			o.high[j]++
		}
	}
	return len(losses)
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
		for j := 0; from != nil && j < binsInOctave; j++ {
			into, sum := c.octave(uint64(i)), from.bin(j)
			sum.add(into.bin(j))
			into.low[j], into.high[j] = sum.low, sum.high
		}
	}
}

// point is a rounded loss that some draws have.
type point struct {
	loss         float64
	upTo, beyond float64 // the weights at or below it, and above it
}

func (c *Curve) points() (points []point) {
	var bins []bin
	for i := range 2 * exponents {
		// Negative losses come first, and their bits run backwards.
		index, flip := 2*exponents-1-i, binsInOctave-1
		if i >= exponents {
			index, flip = i-exponents, 0
		}
		for j := 0; c.octaves[index] != nil && j < binsInOctave; j++ {
			if b := c.octaves[index].bin(j ^ flip); b != (bin{}) {
				bins = append(bins, b)
				points = append(points, point{loss: math.Float64frombits(uint64(index<<curveBits|(j^flip)) << curveShift)})
			}
		}
	}
	var rising, falling bin
	for i, last := 0, len(bins)-1; i <= last; i++ {
		rising.add(bins[i])
		points[i].upTo, points[last-i].beyond = rising.weight(), falling.weight()
		falling.add(bins[last-i])
	}
	return points
}

// Quantiles returns VaR, within 0.1%, at ascending levels, given the number of draws added.
//
// The weights add up to that number only roughly, and the difference would swamp a
// low level. So below the median it is the weight under a loss that is counted.
func (c *Curve) Quantiles(draws int64, levels []float64) []float64 {
	points, losses := c.points(), make([]float64, len(levels))
	at := 0
	for i, level := range levels {
		beyond := quantile.Beyond(draws, max(level, 0.5))
		for at < len(points)-1 && points[at].beyond > beyond && (level >= 0.5 || points[at].upTo < float64(draws)*level) {
			at++
		}
		losses[i] = points[at].loss
	}
	return losses
}

func (c *Curve) code(coder *wire.Coder) {
	var used []uint64
	for i, bins := range &c.octaves {
		if bins != nil {
			used = append(used, uint64(i))
		}
	}
	wire.Slice(coder, &used, func(i *uint64) {
		coder.Uint(i)
		coder.Require(*i < 2*exponents)
		bins := c.octave(*i % (2 * exponents))
		for j := range binsInOctave {
			coder.Uint(&bins.low[j])
			coder.Uint(&bins.high[j])
		}
	})
}

func (c *Curve) MarshalBinary() ([]byte, error) { return wire.Marshal(c.code), nil }

func (c *Curve) UnmarshalBinary(data []byte) error {
	*c = Curve{block: c.block}
	return wire.Unmarshal(data, c.code)
}
