package random

import (
	"encoding/binary"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Gather reads a few places each of many streams, at the cost of one stream's whole
// block. The numbers are those that [Batch.Scores] has at the same places.
type Gather struct {
	counters [2 * blockCounters]byte // each with its stream already in it
	halves   [kernel.Width]uint8
	count    int
	batch    *Batch // any of those that were read, which must all have one seed
}

// Room is how many more numbers can be asked for.
func (g *Gather) Room() int { return kernel.Width - g.count }

// Ask notes the numbers of a stream at some places in a batch's block.
func (g *Gather) Ask(b *Batch, s Stream, places []uint16) {
	stream := uint64(b.actual(s))
	counters, halves := g.counters[g.count*kernel.CounterSize:], g.halves[g.count:][:len(places)]
	for k, place := range places {
		counter, half := int(place/2), uint8(place%2)
		if b.picked {
			counter, half = int(place), b.halves[place]
		}
		text := (*[kernel.CounterSize]byte)(counters[k*kernel.CounterSize:])
		binary.LittleEndian.PutUint64(text[:], stream)
		*(*[8]byte)(text[8:]), halves[k] = [8]byte(b.counters[counter*kernel.CounterSize+8:]), half
	}
	g.count, g.batch = g.count+len(places), b
}

// Scores returns, at the start of dst, the normal scores that were asked for, and forgets them.
func (g *Gather) Scores(dst []float64) []float64 {
	if g.count == 0 {
		return nil
	}
	const half = kernel.Width / 2
	pairs, uniforms := g.batch.scratch.At(0), g.batch.scratch.At(1)[:g.count]
	for first := 0; first < g.count; first += half {
		g.batch.cipher.Uniforms(pairs, g.counters[first*kernel.CounterSize:], 0)
		for k := range min(half, g.count-first) {
			uniforms[first+k] = pairs[2*k+int(g.halves[first+k])]
		}
	}
	dst, g.count = dst[:g.count], 0
	g.batch.scores.Map(dst, uniforms)
	return dst
}
