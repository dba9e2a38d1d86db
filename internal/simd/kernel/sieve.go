package kernel

import "math"

// Sieve finds the draws of a block in which a uniform u may be below Φ(x), where x is a weighted sum
// of factors: those in which an obligor may default. It compares rough logarithms in single
// precision, at a fraction of the cost of a normal score. It lets every such draw through, and
// about one in ten more. Each goroutine needs its own.
//
// The upper half of u's bits, read as a number, is log2 u less at most 0.087. A cubic in
// d = sieveTop − x lies below −log2 Φ(x), by at most 0.053 for x from −4.2. Their sum, the excess, is
// thus negative whenever u < Φ(x). Tiers may differ in its last bit, which sieveSlack absorbs.
type Sieve struct {
	factors []float32
	excess  [Width]float32
	places  [Width + 16]uint16 // the assembly stores up to sixteen at a time
}

// SieveTerm is a weight on one of a sieve's factors.
type SieveTerm struct {
	Factor uint32
	Weight float32
}

const (
	// MostSieveWeight bounds the summed sizes of the weights on normal factors, so that
	// single precision leaves x within the slack.
	MostSieveWeight = 50

	sieveTop   = 0.3  // from this x up, every draw passes
	sieveSlack = 0.01 // in log2 u, for rounding
	// An excess below −sieveCertain settles that u < Φ(x), if u is where the cubic is tight.
	sieveCertain              = 0.087 + 0.053 + 2*sieveSlack
	leastCertain, mostCertain = 0x1p-16, 0.6
)

// sieveCubic is from a linear programme, highest term first: the bound for d from 0 to 8.7, past
// the least uniform, that is tightest up to 4.5. The constant takes off the exponent's bias too.
var sieveCubic = [4]float32{0.00892832, 0.55968927, 0.73304041, 0.69452805 - sieveSlack - 1023}

// placesOfBits lists the set bits of each byte, for the assembly.
var placesOfBits = func() (table [256][8]uint16) { //nolint:unused // only the assembly reads it
	for mask := range table {
		places := table[mask][:0]
		for bit := range uint16(8) {
			if mask>>bit&1 != 0 {
				places = append(places, bit)
			}
		}
	}
	return table
}()

// NewSieve returns a sieve with room for so many factors.
func NewSieve(factors int) *Sieve {
	return &Sieve{factors: make([]float32, factors*Width)}
}

// SetFactor takes a factor's Width values.
func (s *Sieve) SetFactor(factor int, values []float64) {
	column := s.factors[factor*Width:][:Width]
	for i, value := range values[:Width] {
		column[i] = float32(value)
	}
}

// Candidates returns, in order, the draws in which the uniform may be below Φ(constant + Σ weight ×
// factor). The result is valid until the next call.
func (s *Sieve) Candidates(uniforms []float64, constant float32, terms []SieveTerm) []uint16 {
	return s.places[:active.sieve(s, uniforms[:Width], terms, sieveTop-constant)]
}

// Certain reports that a candidate, whose uniform is u, needs no closer look.
func (s *Sieve) Certain(draw uint16, u float64) bool {
	return s.excess[draw%Width] < -sieveCertain && u > leastCertain && u < mostCertain
}

func sieveGo(s *Sieve, uniforms []float64, terms []SieveTerm, start float32) (count int) {
	for i := range s.excess {
		s.excess[i] = start
	}
	for _, t := range terms {
		for i, factor := range (*[Width]float32)(s.factors[t.Factor*Width:]) {
			s.excess[i] -= t.Weight * factor
		}
	}
	c := sieveCubic
	for i, u := range (*[Width]float64)(uniforms) {
		d := s.excess[i]
		excess := ((c[0]*d+c[1])*d+c[2])*d + (float32(int32(math.Float64bits(u)>>32))*0x1p-20 + c[3])
		if d < 0 {
			excess = min(excess, d)
		}
		s.excess[i], s.places[count] = excess, uint16(i)
		count += int(math.Float32bits(excess) >> 31)
	}
	return count
}
