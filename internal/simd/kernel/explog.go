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
	if n < len(dst) {
		expGo(dst[n:], x[n:])
	}
}

// Log sets dst to the natural logarithm of x, within 1e-15 of its size.
// x must be positive, finite and not subnormal.
func Log(dst, x []float64) {
	n := whole(dst)
	active.log(dst[:n], x[:n])
	if n < len(dst) {
		logGo(dst[n:], x[n:])
	}
}

// expGo writes x as n ln 2 + r and returns 2^n e^r.
func expGo(dst, x []float64) {
	var n, r, series [run]float64
	for ; len(dst) > 0; dst, x = dst[min(run, len(dst)):], x[min(run, len(dst)):] {
		some := dst[:min(run, len(dst))]
		for i := range some {
			v := lesser(expHighest, greater(expLowest, x[i]))
			n[i] = math.FMA(v, math.Log2E, rounder) - rounder
			r[i] = math.FMA(n[i], -ln2Low, math.FMA(n[i], -ln2High, v))
		}
		horner(&series, &r, expSeries[:])
		for i := range some {
			// 2^n is applied in two halves, as it may lie outside the range of a float.
			half := math.FMA(n[i], 0.5, rounder)
			rest := (n[i] - (half - rounder)) + rounder
			some[i] = float64(series[i]*powerOfTwo(half)) * powerOfTwo(rest)
		}
	}
}

func powerOfTwo(rounded float64) float64 {
	return math.Float64frombits(math.Float64bits(rounded) << 52)
}

// logGo writes x as 2^n m, with m between √½ and √2, and returns n ln 2 + ln m.
func logGo(dst, x []float64) {
	var n, s, square, series [run]float64
	for ; len(dst) > 0; dst, x = dst[min(run, len(dst)):], x[min(run, len(dst)):] {
		some := dst[:min(run, len(dst))]
		for i := range some {
			shifted := math.Float64bits(x[i]) + (oneBits - rootHalfBits)
			n[i] = math.Float64frombits(shifted>>52|twoTo52Bits) - (0x1p52 + 1023)
			m := math.Float64frombits(shifted&mantissaBits + rootHalfBits)
			s[i] = (m - 1) / (m + 1)
			square[i] = s[i] * s[i]
		}
		horner(&series, &square, logSeries[:])
		for i := range some {
			some[i] = math.FMA(n[i], math.Ln2, series[i]*s[i])
		}
	}
}

// horner sums a series at a run of values, four at a time to hide the wait for each step.
func horner(sums, x *[run]float64, descending []float64) {
	for i := 0; i < run; i += 4 {
		s0, s1, s2, s3 := descending[0], descending[0], descending[0], descending[0]
		for _, c := range descending[1:] {
			s0, s1, s2, s3 = math.FMA(s0, x[i], c), math.FMA(s1, x[i+1], c), math.FMA(s2, x[i+2], c), math.FMA(s3, x[i+3], c)
		}
		sums[i], sums[i+1], sums[i+2], sums[i+3] = s0, s1, s2, s3
	}
}
