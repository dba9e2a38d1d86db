package kernel

import "math"

// dotLanes is the number of partial sums of a dot product: four AVX2 registers.
const dotLanes = 16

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
	for half := dotLanes / 2; half > 0; half /= 2 {
		for i := range half {
			sums[i] += sums[i+half]
		}
	}
	return sums[0]
}
