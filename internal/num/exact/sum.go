// Package exact adds floating-point numbers so that the order does not matter.
package exact

import (
	"math"
	"math/bits"

	"github.com/riskagg/aggregate/internal/num/wire"
)

// Sum is a fixed-point total. Its zero value is 0.
//
// The range of a float is cut into bins of 64 bits, at fixed places. A term's
// bits are added to the bins they fall in, with no carry between bins, and only
// the top three bins are kept. So what is dropped, which is under 2^-116 of the
// largest term for each term, is the same in any order (the idea of Demmel and
// Nguyen's reproducible summation). Up to 2^63 terms fit.
type Sum struct {
	bins      [3]int128 // highest first
	top       int32     // the place of bins[0]
	notFinite bool
}

const (
	// binShift puts numbers from 2^-23 to 2^41, and so most amounts, in the same bins.
	binShift     = 24
	highestPlace = (0x7ff+binShift)>>6 + 1
)

type int128 struct{ low, high uint64 }

func (a *int128) add(b int128) {
	var carry uint64
	a.low, carry = bits.Add64(a.low, b.low, 0)
	a.high += b.high + carry
}

// addSigned adds a magnitude to a 128-bit number, or subtracts it if negative is all ones.
func addSigned(low, high, magnitude, negative uint64) (newLow, newHigh uint64) {
	low, carry := bits.Add64(low, magnitude^negative, negative&1)
	high, _ = bits.Add64(high, negative, carry)
	return low, high
}

// signed returns magnitude times a count, which may be negative.
func signed(magnitude uint64, count int64) int128 {
	high, low := bits.Mul64(magnitude, uint64(count))
	return int128{low, high - magnitude&uint64(count>>63)}
}

// Add adds x.
func (s *Sum) Add(x float64) {
	s.AddTimes(x, 1)
}

// AddTimes adds x count times over.
func (s *Sum) AddTimes(x float64, count int64) {
	if x == 0 || count == 0 {
		return
	}
	raw := math.Float64bits(x)
	mantissa, exponent := raw&(1<<52-1)|1<<52, int32(raw>>52&0x7ff)
	switch exponent {
	case 0x7ff:
		s.notFinite = true
		return
	case 0:
		mantissa, exponent = mantissa&^(1<<52), 1
	}
	count *= int64(raw)>>63 | 1
	place, offset := placeOf(exponent)
	if place > s.top {
		s.raise(place)
	}
	at := s.top - place
	if at < 3 {
		s.bins[at].add(signed(mantissa>>(64-offset), count))
	}
	if at < 2 {
		s.bins[at+1].add(signed(mantissa<<offset, count))
	}
}

// placeOf returns the upper of the two bins that a mantissa falls in, and its offset in the lower.
func placeOf(exponent int32) (place int32, offset uint) {
	return (exponent+binShift)>>6 + 1, uint(exponent+binShift) & 63
}

// AddAll adds each term, faster than Add.
func (s *Sum) AddAll(terms []float64) {
	for len(terms) > 0 {
		// Most terms fall in the top two bins, which stay in registers meanwhile.
		upperLow, upperHigh, lowerLow, lowerHigh, done := s.bins[0].low, s.bins[0].high, s.bins[1].low, s.bins[1].high, 0
		// Subnormals, infinities and NaNs share the outermost places, and are left to Add.
		top := s.top
		if top == 1 || top == highestPlace {
			top = -1
		}
		for _, x := range terms {
			raw := math.Float64bits(x)
			place, offset := placeOf(int32(raw >> 52 & 0x7ff))
			if place != top {
				break
			}
			mantissa, negative := raw&(1<<52-1)|1<<52, uint64(int64(raw)>>63)
			upperLow, upperHigh = addSigned(upperLow, upperHigh, mantissa>>1>>(63-offset), negative)
			lowerLow, lowerHigh = addSigned(lowerLow, lowerHigh, mantissa<<offset, negative)
			done++
		}
		s.bins[0], s.bins[1] = int128{upperLow, upperHigh}, int128{lowerLow, lowerHigh}
		if done < len(terms) {
			s.Add(terms[done])
			done++
		}
		terms = terms[done:]
	}
}

func (s *Sum) raise(top int32) {
	var raised [3]int128
	copy(raised[min(top-s.top, 3):], s.bins[:])
	s.bins, s.top = raised, top
}

// Merge adds the terms of another sum.
func (s *Sum) Merge(other Sum) {
	top := max(s.top, other.top)
	s.raise(top)
	other.raise(top)
	for i, bin := range other.bins {
		s.bins[i].add(bin)
	}
	s.notFinite = s.notFinite || other.notFinite
}

// Negate changes the sign of every term.
func (s *Sum) Negate() {
	for i, bin := range s.bins {
		s.bins[i] = int128{^bin.low, ^bin.high}
		s.bins[i].add(int128{low: 1})
	}
}

// Value returns the total to within a rounding or two, or NaN if a term was not finite.
func (s *Sum) Value() float64 {
	if s.notFinite {
		return math.NaN()
	}
	// Carry between the bins, lowest first, so that terms cancel before any rounding.
	var limbs [4]uint64
	var carried int128
	for i := range s.bins {
		carried.add(s.bins[2-i])
		limbs[i], carried = carried.low, int128{carried.high, uint64(int64(carried.high) >> 63)}
	}
	limbs[3] = carried.low
	sign := 1.0
	if int64(carried.low) < 0 {
		sign = -1
		var borrow uint64
		for i := range limbs {
			limbs[i], borrow = bits.Sub64(0, limbs[i], borrow)
		}
	}
	var total float64
	for i, limb := range limbs {
		total += float64(limb) * [...]float64{1, 0x1p64, 0x1p128, 0x1p192}[i]
	}
	// A mantissa with exponent field e counts units of 2^(e − 1075).
	return math.Ldexp(sign*total, int(s.top-2)*64-binShift-1075)
}

// Code lists the fields for storing.
func (s *Sum) Code(c *wire.Coder) {
	top := uint64(s.top)
	c.Uint(&top)
	c.Require(top <= highestPlace)
	s.top = int32(top & 63)
	c.Bool(&s.notFinite)
	for i := range s.bins {
		c.Uint(&s.bins[i].low)
		c.Uint(&s.bins[i].high)
	}
}
