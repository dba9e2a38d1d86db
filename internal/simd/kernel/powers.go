package kernel

import "math"

// lanes is the number of partial sums. Every tier keeps eight, so that all add in one order.
const lanes = 8

type powerLanes [4][lanes]float64

// PowerSums adds up powers of deviations. It keeps scratch space, so each goroutine needs its own.
type PowerSums struct {
	partial powerLanes
}

// Of returns the sums of d, d², d³ and d⁴ over d = x − centre.
func (p *PowerSums) Of(x []float64, centre float64) (sums [4]float64) {
	p.partial = powerLanes{}
	n := whole(x)
	active.powers(&p.partial, x[:n], centre)
	powersGo(&p.partial, x[n:], centre)
	for k := range p.partial {
		s := &p.partial[k]
		sums[k] = ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
	}
	return sums
}

func powersGo(sums *powerLanes, x []float64, centre float64) {
	for i, v := range x {
		lane := i % lanes
		d := v - centre
		square := float64(d * d) // the conversion keeps the product from being fused into the sum
		sums[0][lane] += d
		sums[1][lane] += square
		sums[2][lane] = math.FMA(square, d, sums[2][lane])
		sums[3][lane] = math.FMA(square, square, sums[3][lane])
	}
}
