package kernel

import "math"

// Add sets dst to a + b.
func Add(dst, a, b []float64) { pairwise(active.add, addGo, dst, a, b) }

// Mul sets dst to a b.
func Mul(dst, a, b []float64) { pairwise(active.mul, mulGo, dst, a, b) }

// Max sets dst to a where a > b, and to b elsewhere.
func Max(dst, a, b []float64) { pairwise(active.max, maxGo, dst, a, b) }

func pairwise(vector, rest func(dst, a, b []float64), dst, a, b []float64) {
	n := whole(dst)
	vector(dst[:n], a[:n], b[:n])
	if n < len(dst) {
		rest(dst[n:], a[n:], b[n:])
	}
}

// Affine sets dst to x scale + offset, rounded once.
func Affine(dst, x []float64, scale, offset float64) {
	n := whole(dst)
	active.affine(dst[:n], x[:n], scale, offset)
	affineGo(dst[n:], x[n:], scale, offset)
}

// AddScaled sets dst to a + x scale, rounded once.
func AddScaled(dst, a, x []float64, scale float64) {
	n := whole(dst)
	active.addScaled(dst[:n], a[:n], x[:n], scale)
	addScaledGo(dst[n:], a[n:], x[n:], scale)
}

// AddBothScaled sets dst to a aScale + x xScale, with the bits of Affine and then AddScaled.
func AddBothScaled(dst, a, x []float64, aScale, xScale float64) {
	n := whole(dst)
	active.addBothScaled(dst[:n], a[:n], x[:n], aScale, xScale)
	addBothScaledGo(dst[n:], a[n:], x[n:], aScale, xScale)
}

// Clamp sets dst to x held between lo and hi. A NaN stays a NaN.
func Clamp(dst, x []float64, lo, hi float64) {
	n := whole(dst)
	active.clamp(dst[:n], x[:n], lo, hi)
	clampGo(dst[n:], x[n:], lo, hi)
}

// Step sets dst to below where x is under its limit, and to otherwise elsewhere.
func Step(dst, x, limits []float64, below, otherwise float64) {
	n := whole(dst)
	active.step(dst[:n], x[:n], limits[:n], below, otherwise)
	stepGo(dst[n:], x[n:], limits[n:], below, otherwise)
}

// KeepAbove sets dst to a where x is above a limit, and to 0 elsewhere.
func KeepAbove(dst, a, x []float64, limit float64) {
	n := whole(dst)
	active.keepAbove(dst[:n], a[:n], x[:n], limit)
	keepAboveGo(dst[n:], a[n:], x[n:], limit)
}

// AddStep adds to dst what Step would set it to.
func AddStep(dst, x, limits []float64, below, otherwise float64) {
	n := whole(dst)
	active.addStep(dst[:n], x[:n], limits[:n], below, otherwise)
	addStepGo(dst[n:], x[n:], limits[n:], below, otherwise)
}

func addGo(dst, a, b []float64) {
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func mulGo(dst, a, b []float64) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func maxGo(dst, a, b []float64) {
	for i := range dst {
		dst[i] = greater(a[i], b[i])
	}
}

func affineGo(dst, x []float64, scale, offset float64) {
	for i := range dst {
		dst[i] = math.FMA(x[i], scale, offset)
	}
}

func addScaledGo(dst, a, x []float64, scale float64) {
	for i := range dst {
		dst[i] = math.FMA(x[i], scale, a[i])
	}
}

func addBothScaledGo(dst, a, x []float64, aScale, xScale float64) {
	for i := range dst {
		dst[i] = math.FMA(x[i], xScale, a[i]*aScale)
	}
}

func clampGo(dst, x []float64, lo, hi float64) {
	for i := range dst {
		dst[i] = lesser(hi, greater(lo, x[i]))
	}
}

func stepGo(dst, x, limits []float64, below, otherwise float64) {
	for i := range dst {
		if x[i] < limits[i] {
			dst[i] = below
		} else {
			dst[i] = otherwise
		}
	}
}

func keepAboveGo(dst, a, x []float64, limit float64) {
	for i := range dst {
		if x[i] > limit {
			dst[i] = a[i]
		} else {
			dst[i] = 0
		}
	}
}

func addStepGo(dst, x, limits []float64, below, otherwise float64) {
	for i := range dst {
		if x[i] < limits[i] {
			dst[i] += below
		} else {
			dst[i] += otherwise
		}
	}
}

// lesser and greater treat NaNs and signed zeros as MINPD and MAXPD do, which
// the built-in min and max do not.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
