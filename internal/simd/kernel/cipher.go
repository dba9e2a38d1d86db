package kernel

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"math"
)

// CounterSize is the length in bytes of a counter, which gives two uniforms.
const CounterSize = aes.BlockSize

type cipherKey = [16]byte

// Cipher turns counters into uniform random numbers with AES-128. It keeps
// scratch space, so each goroutine needs its own.
type Cipher struct {
	roundKeys [11]cipherKey //nolint:unused // only the assembly reads them
	block     cipher.Block
	uniforms  [Width]float64
	scratch   [Width / 2 * CounterSize]byte
}

// NewCipher returns the cipher with a key.
func NewCipher(key [16]byte) *Cipher {
	block, err := aes.NewCipher(key[:])
	if err != nil {
		panic(err) // only for a key of another length
	}
	c := &Cipher{block: block}
	expandKey(c, &key)
	return c
}

// Uniforms fills dst, of Width values, from Width/2 counters. Each counter has
// stream, little-endian, added to its first eight bytes by exclusive or, and is
// encrypted. The top 52 bits k of each half give (k + ½)/2^52: never 0 or 1, and
// symmetric about ½.
func (c *Cipher) Uniforms(dst []float64, counters []byte, stream uint64) {
	active.uniforms(dst[:Width], counters[:Width/2*CounterSize], c, stream)
}

// Uniform returns what Uniforms makes of one half of one counter.
func (c *Cipher) Uniform(counter []byte, stream uint64, half int) float64 {
	text := c.scratch[:copy(c.scratch[:CounterSize], counter)]
	binary.LittleEndian.PutUint64(text, binary.LittleEndian.Uint64(text)^stream)
	c.block.Encrypt(text, text)
	return uniformOf(text[8*half:])
}

func uniformOf(random []byte) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(random)>>12|oneBits) - (1 - 0x1p-53)
}

// AddBelow adds an amount to sum wherever the uniform is below its limit, with the bits of Uniforms and
// then AddStep. The comparisons fit in the time that the encryption takes anyway.
func (c *Cipher) AddBelow(sum, limits []float64, counters []byte, stream uint64, amount float64) {
	active.addBelow(sum[:Width], limits[:Width], counters[:Width/2*CounterSize], c, stream, amount)
}

func addBelowGo(sum, limits []float64, counters []byte, c *Cipher, stream uint64, amount float64) {
	uniformsGo(c.uniforms[:], counters, c, stream)
	addStepGo(sum, c.uniforms[:], limits, amount, 0)
}

func uniformsGo(dst []float64, counters []byte, c *Cipher, stream uint64) {
	// Three loops, as a block read back just after its halves were written would stall.
	text := c.scratch[:copy(c.scratch[:], counters)]
	for at := 0; at < len(text); at += CounterSize {
		binary.LittleEndian.PutUint64(text[at:], binary.LittleEndian.Uint64(text[at:])^stream)
	}
	for at := 0; at < len(text); at += CounterSize {
		c.block.Encrypt(text[at:], text[at:])
	}
	for i := range dst {
		dst[i] = uniformOf(text[8*i:])
	}
}
