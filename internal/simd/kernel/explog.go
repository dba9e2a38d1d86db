package kernel

import "math"

const (
	// Adding rounder to a small number rounds it to a whole one, and leaves
	// that plus the exponent bias in the low bits.
	rounder = 0x1.8p52 + 1023
	// At these powers of two the exponent's bits spell 0 and infinity.
	lowestPower, highestPower = -1023, 1024

	mantissaBits = 1<<52 - 1
	oneBits      = 0x3ff0000000000000
	rootHalfBits = 0x3fe6a09e667f3bcd
	twoTo52Bits  = 0x4330000000000000
)

// exp2Series is 2^r within 4e-14 for |r| ≤ ½, highest term first. It is 1 + r p(r), where p
// interpolates (2^r − 1)/r at nine Chebyshev nodes, so that 2^0 is exactly 1.
var exp2Series = [...]float64{
	1.0203115707778471e-07, 1.3255224878668817e-06, 1.5252686876393043e-05, 0.00015403455852453838, 0.0013333558178986627,
	0.009618129159402558, 0.05550410866476082, 0.2402265069581299, math.Ln2, 1,
}

// logSeries is 2/(2k + 1) from k = 9 down: ln m = 2 atanh(s), with s = (m − 1)/(m + 1).
// On |s| ≤ 0.172 the next term is 2e-17 of the sum.
var logSeries = [...]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}

// Exp sets dst to e to the x, within 2e-13 of its size. It is 0 below 2e-308, and infinite above 1.2e308.
func Exp(dst, x []float64) {
	ScaledExp(dst, x, 1, 1, 0)
}

// ScaledExp sets dst to exp(rate x) scale + offset, with the accuracy of Exp.
func ScaledExp(dst, x []float64, rate, scale, offset float64) {
	n := whole(dst)
	active.exp2(dst[:n], x[:n], rate*math.Log2E, scale, offset)
	if n < len(dst) {
		exp2Go(dst[n:], x[n:], rate*math.Log2E, scale, offset)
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

// exp2Go writes rate x as a whole n plus a rest r, and takes 2^n 2^r.
func exp2Go(dst, x []float64, rate, scale, offset float64) {
	var rounded, r, series [run]float64
	for ; len(dst) > 0; dst, x = dst[min(run, len(dst)):], x[min(run, len(dst)):] {
		some := dst[:min(run, len(dst))]
		for i := range some {
			y := lesser(highestPower, greater(lowestPower, float64(x[i]*rate)))
			rounded[i] = y + rounder
			r[i] = y - (rounded[i] - rounder)
		}
		horner(&series, &r, exp2Series[:])
		for i := range some {
			some[i] = math.FMA(series[i]*powerOfTwo(rounded[i]), scale, offset)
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
