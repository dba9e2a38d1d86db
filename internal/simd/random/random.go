// Package random gives every random number an address.
//
// The number for a seed, a stream and a draw is a pure function of the three:
// AES-128, keyed by the seed, of the stream and the draw. So workers, shards and
// resumed runs agree, scenarios share their noise, and any draw can be made again.
package random

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
)

// drawBits is the part of an address that numbers the draw: enough for 1.7e13.
const drawBits = 44

// MaxAttempts is how many tries rejection sampling has for one draw.
const MaxAttempts = 1 << (64 - drawBits)

// Attempt is the address of one try at a draw. The first try is the draw itself.
func Attempt(draw uint64, attempt int) uint64 {
	return draw | uint64(attempt)<<drawBits
}

// Stream is an independent sequence of numbers.
type Stream uint64

// StreamOf returns the stream that serves a purpose for a named thing.
func StreamOf(purpose, name string) Stream {
	digest := sha256.Sum256([]byte(purpose + "\x00" + name))
	return Stream(binary.LittleEndian.Uint64(digest[:]))
}

// InPeriod returns the stream that stands in for s in a period, counted from 0. The first period has s itself.
func (s Stream) InPeriod(period int) Stream {
	// The factor is 2^64 over the golden ratio, which spreads small numbers over all the bits.
	return s ^ Stream(period)*0x9e3779b97f4a7c15
}

const blockCounters = kernel.Width / 2 * kernel.CounterSize

// Batch reads streams at a block of addresses. Each goroutine needs its own.
type Batch struct {
	// One counter gives the numbers of two neighbouring addresses. Picked
	// addresses each need their own, and keep the half named in halves.
	counters [2 * blockCounters]byte
	halves   [kernel.Width]uint8
	picked   bool
	period   int
	scope    Stream

	substitute Substitute // may be nil

	cipher  *kernel.Cipher
	scores  *piecewise.Table
	scratch kernel.Columns
}

// NewBatch returns a batch for a seed, at the first block of draws.
func NewBatch(seed uint64) *Batch {
	key := sha256.Sum256(binary.LittleEndian.AppendUint64([]byte("seed\x00"), seed))
	b := &Batch{
		cipher:  kernel.NewCipher([16]byte(key[:16])),
		scores:  piecewise.NormalScores(),
		scratch: kernel.NewColumns(2),
	}
	b.Seek(0)
	return b
}

// Seek moves to the kernel.Width addresses from first, which must be even.
func (b *Batch) Seek(first uint64) {
	b.picked = false
	for i := range kernel.Width / 2 {
		b.setCounter(i, first/2+uint64(i))
	}
}

// Pick moves to between one and kernel.Width addresses, in any order. The rest
// of the block repeats the last.
func (b *Batch) Pick(addresses []uint64) {
	b.picked = true
	for i := range kernel.Width {
		address := addresses[min(i, len(addresses)-1)]
		b.setCounter(i, address/2)
		b.halves[i] = uint8(address % 2)
	}
}

// SetPeriod makes every stream read as it does in a period, counted from 0.
func (b *Batch) SetPeriod(period int) { b.period = period }

// Period returns what SetPeriod set.
func (b *Batch) Period() int { return b.period }

// SetScope gives every stream other numbers than it has in batches of another scope, or of none.
func (b *Batch) SetScope(scope Stream) { b.scope = scope }

// actual returns the stream that the batch reads for s.
func (b *Batch) actual(s Stream) Stream { return s.InPeriod(b.period) ^ b.scope }

// Follow moves to the addresses of another batch.
func (b *Batch) Follow(leader *Batch) {
	b.counters, b.halves, b.picked = leader.counters, leader.halves, leader.picked
}

// Address returns the address at a place in the block.
func (b *Batch) Address(place int) uint64 {
	counter, half := b.locate(place)
	return 2*binary.BigEndian.Uint64(b.counters[counter*kernel.CounterSize+8:]) + uint64(half)
}

// locate returns the counter that serves a place, and which of its two numbers the place has.
func (b *Batch) locate(place int) (counter, half int) {
	if b.picked {
		return place, int(b.halves[place])
	}
	return place / 2, place % 2
}

func (b *Batch) setCounter(i int, pair uint64) {
	binary.BigEndian.PutUint64(b.counters[i*kernel.CounterSize+8:], pair)
}

// Uniforms fills dst with a stream's kernel.Width numbers, strictly between 0 and 1.
func (b *Batch) Uniforms(dst []float64, s Stream) {
	if s = b.actual(s); b.substitute == nil || !b.substitute.Uniforms(dst, s) {
		b.encrypt(dst, s)
	}
}

// encrypt fills dst with the uniforms that the cipher gives for a stream.
func (b *Batch) encrypt(dst []float64, s Stream) {
	if !b.picked {
		b.cipher.Uniforms(dst, b.counters[:], uint64(s))
		return
	}
	pairs := (*[kernel.Width]float64)(b.scratch.At(0))
	for part := range 2 {
		b.cipher.Uniforms(pairs[:], b.counters[part*blockCounters:], uint64(s))
		keepHalves((*[Pairs]float64)(dst[part*Pairs:]), pairs, (*[Pairs]uint8)(b.halves[part*Pairs:]))
	}
}

// keepHalves keeps the first number of each pair where its half is even, and otherwise the second.
// It takes four at a time, since the loop itself would cost as much as they do.
func keepHalves(dst *[Pairs]float64, pairs *[kernel.Width]float64, halves *[Pairs]uint8) {
	for i := 0; i < Pairs-3; i += 4 {
		to, from, half := (*[4]float64)(dst[i:]), (*[8]float64)(pairs[2*i:]), (*[4]uint8)(halves[i:])
		to[0], to[1], to[2], to[3] = from[half[0]&1], from[2+half[1]&1], from[4+half[2]&1], from[6+half[3]&1]
	}
}

// Uniform returns the number at one place of a stream's Uniforms.
func (b *Batch) Uniform(s Stream, place int) float64 {
	s, all := b.actual(s), b.scratch.At(1)
	if b.substitute != nil && b.substitute.Uniforms(all, s) {
		return all[place]
	}
	counter, half := b.locate(place)
	return b.cipher.Uniform(b.counters[counter*kernel.CounterSize:], uint64(s), half)
}

// AddBelow adds an amount to sum wherever the stream's uniform is below its limit.
func (b *Batch) AddBelow(sum, limits []float64, s Stream, amount float64) {
	s, uniforms := b.actual(s), b.scratch.At(1)
	if b.substitute == nil || !b.substitute.Uniforms(uniforms, s) {
		if !b.picked {
			b.cipher.AddBelow(sum, limits, b.counters[:], uint64(s), amount)
			return
		}
		b.encrypt(uniforms, s)
	}
	kernel.AddStep(sum, uniforms, limits, amount, 0)
}

// Scores fills dst with the normal quantiles of the stream's uniforms.
func (b *Batch) Scores(dst []float64, s Stream) {
	if s = b.actual(s); b.substitute != nil {
		if scores := b.substitute.Scores(s); scores != nil {
			copy(dst, scores)
			return
		}
	}
	uniforms := b.scratch.At(1)
	b.encrypt(uniforms, s)
	b.scores.Map(dst[:kernel.Width], uniforms)
}
