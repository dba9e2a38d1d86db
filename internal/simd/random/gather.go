package random

import (
	"encoding/binary"
	"unsafe"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Gather reads a few places each of many streams, at the cost of one stream's whole
// block. The numbers are those that [Batch.Scores] has at the same places.
type Gather struct {
	counters [kernel.Width]counter // each with its stream already in it
	halves   [kernel.Width]uint8
	count    int
	batch    *Batch // any of those that were read, which must all have one seed
}

// counter is a counter's bytes, in two words that can each be copied at once.
type counter struct{ stream, pair [8]byte }

// Room is how many more numbers can be asked for.
func (g *Gather) Room() int { return kernel.Width - g.count }

// Ask notes the numbers of a stream at some places in a batch's block.
func (g *Gather) Ask(b *Batch, s Stream, places []uint16) {
	var stream [8]byte
	binary.LittleEndian.PutUint64(stream[:], uint64(b.actual(s)))
	from, n := (*[kernel.Width]counter)(unsafe.Pointer(&b.counters)), uint(g.count)
	g.count, g.batch = g.count+len(places), b
	// The remainders change nothing, and spare the loops their bounds checks.
	if b.picked {
		for _, place := range places {
			to := &g.counters[n%kernel.Width]
			to.stream, to.pair, g.halves[n%kernel.Width] = stream, from[place%kernel.Width].pair, b.halves[place%kernel.Width]
			n++
		}
		return
	}
	for _, place := range places {
		to := &g.counters[n%kernel.Width]
		to.stream, to.pair, g.halves[n%kernel.Width] = stream, from[uint8(place/2)].pair, uint8(place)
		n++
	}
}

// Scores returns, at the start of dst, the normal scores that were asked for, and forgets them.
func (g *Gather) Scores(dst []float64) []float64 {
	if g.count == 0 {
		return nil
	}
	counters := (*[2 * blockCounters]byte)(unsafe.Pointer(&g.counters))
	pairs, uniforms := g.batch.scratch.At(0), g.batch.scratch.At(1)
	for first := 0; first < g.count; first += Pairs {
		g.batch.cipher.Uniforms(pairs, counters[first*kernel.CounterSize:], 0)
		keepHalves((*[Pairs]float64)(uniforms[first:]), (*[kernel.Width]float64)(pairs), (*[Pairs]uint8)(g.halves[first:]))
	}
	dst, g.count = dst[:g.count], 0
	g.batch.scores.Map(dst, uniforms[:len(dst)])
	return dst
}
