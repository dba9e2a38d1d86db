package kernel

import "math"

// These are the numbers of partial sums: as many as AVX2 has registers for, so that additions need not wait for one another.
const dotLanes, weightedLanes = 32, 16

// Dot returns the sum of a b. The terms add up in one order on every tier.
func Dot(a, b []float64) float64 {
	n := whole(a)
	sum := active.dot(a[:n], b[:n])
	for i := n; i < len(a); i++ {
		sum = math.FMA(a[i], b[i], sum)
	}
	return sum
}

func dotGo(a, b []float64) float64 {
	var sums [dotLanes]float64
	for i, x := range a {
		sums[i%dotLanes] = math.FMA(x, b[i], sums[i%dotLanes])
	}
	return fold(sums[:])
}

// fold adds the second half of some partial sums to the first, until one is left.
func fold(sums []float64) float64 {
	for half := len(sums) / 2; half > 0; half /= 2 {
		for i := range half {
			sums[i] += sums[i+half]
		}
	}
	return sums[0]
}

// WeightedSums returns, with d = x − centre, the sums of w x, w² d and w² d²: what a weighted mean and its variance need.
func WeightedSums(x, w []float64, centre float64) (sum, deviation, squares float64) {
	n := whole(x)
	sum, deviation, squares = active.weightedSums(x[:n], w[:n], centre)
	for i := n; i < len(x); i++ {
		sum, deviation, squares = addWeighted(sum, deviation, squares, x[i], w[i], centre)
	}
	return sum, deviation, squares
}

func addWeighted(sum, deviation, squares, x, w, centre float64) (_, _, _ float64) {
	wd := w * (x - centre)
	return math.FMA(w, x, sum), math.FMA(wd, w, deviation), math.FMA(wd, wd, squares)
}

func weightedSumsGo(x, w []float64, centre float64) (sum, deviation, squares float64) {
	var a, b, c [weightedLanes]float64
	for i := range x {
		k := i % weightedLanes
		a[k], b[k], c[k] = addWeighted(a[k], b[k], c[k], x[i], w[i], centre)
	}
	return fold(a[:]), fold(b[:]), fold(c[:])
}
