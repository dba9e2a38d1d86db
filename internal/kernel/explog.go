package kernel

import "math"

const (
	// Adding rounder to a small number rounds it to a whole one, and leaves
	// that plus the exponent bias in the low bits.
	rounder = 0x1.8p52 + 1023
	// exp is 0 below expLowest and infinite above expHighest.
	expLowest, expHighest = -746, 710
	// ln2High is ln 2 to 32 bits, so that its product with an exponent is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	mantissaBits = 1<<52 - 1
	oneBits      = 0x3ff0000000000000
	rootHalfBits = 0x3fe6a09e667f3bcd
	twoTo52Bits  = 0x4330000000000000
)

// expSeries is 1/k! from k = 13 down. On |r| ≤ ln(2)/2 the next term is 4e-18.
var expSeries = [...]float64{
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// logSeries is 2/(2k + 1) from k = 9 down: ln m = 2 atanh(s), with s = (m − 1)/(m + 1).
// On |s| ≤ 0.172 the next term is 2e-17 of the sum.
var logSeries = [...]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}

// Exp sets dst to e to the x, within 1e-15 of its size.
func Exp(dst, x []float64) {
	n := whole(dst)
	active.exp(dst[:n], x[:n])
	expGo(dst[n:], x[n:])
}

// Log sets dst to the natural logarithm of x, within 1e-15 of its size.
// x must be positive, finite and not subnormal.
func Log(dst, x []float64) {
	n := whole(dst)
	active.log(dst[:n], x[:n])
	logGo(dst[n:], x[n:])
}

// expGo writes x as n ln 2 + r and returns 2^n e^r.
func expGo(dst, x []float64) {
	for i := range dst {
		v := lesser(expHighest, greater(expLowest, x[i]))
		n := math.FMA(v, math.Log2E, rounder) - rounder
		r := math.FMA(n, -ln2Low, math.FMA(n, -ln2High, v))
		// 2^n is applied in two halves, as it may lie outside the range of a float.
		half := math.FMA(n, 0.5, rounder)
		rest := (n - (half - rounder)) + rounder
		dst[i] = float64(horner(expSeries[:], r)*powerOfTwo(half)) * powerOfTwo(rest)
	}
}

func powerOfTwo(rounded float64) float64 {
	return math.Float64frombits(math.Float64bits(rounded) << 52)
}

// logGo writes x as 2^n m, with m between √½ and √2, and returns n ln 2 + ln m.
func logGo(dst, x []float64) {
	for i := range dst {
		shifted := math.Float64bits(x[i]) + (oneBits - rootHalfBits)
		n := math.Float64frombits(shifted>>52|twoTo52Bits) - (0x1p52 + 1023)
		m := math.Float64frombits(shifted&mantissaBits + rootHalfBits)
		s := (m - 1) / (m + 1)
		dst[i] = math.FMA(n, math.Ln2, horner(logSeries[:], s*s)*s)
	}
}

func horner(descending []float64, x float64) float64 {
	sum := descending[0]
	for _, c := range descending[1:] {
		sum = math.FMA(sum, x, c)
	}
	return sum
}
