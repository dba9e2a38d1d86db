package marginals

import "math"

// triangular has a density that rises in a straight line from 0 to its peak and
// falls in another to 1. Stretched from min to max, its mean is (min + mode + max)/3.
type triangular struct {
	lightTails
	peak float64
}

// peaked is the triangular's law. Its peak is a knot, since no one polynomial fits both sides.
type peaked struct {
	continuous
	peak float64
}

func newTriangular(a *arguments) law {
	return a.threePoints(func(peak float64) law { return peaked{continuous{triangular{peak: peak}}, peak} })
}

func (p peaked) knots() []float64 {
	return mergeKnots([]float64{0, p.peak, 1})
}

func (t triangular) at(score float64) float64 {
	below, above := normalTails(score)
	if below <= t.peak && t.peak > 0 {
		return math.Sqrt(below * t.peak)
	}
	// This is 1 - root, in a form that does not cancel near 0.
	root := math.Sqrt(above * (1 - t.peak))
	return min((below+above*t.peak)/(1+root), 1)
}

func (t triangular) tails(x float64) (below, above float64) {
	if x <= t.peak {
		return x * x / t.peak, ((t.peak - x) + x*(1-x)) / t.peak
	}
	return ((x - t.peak) + x*(1-x)) / (1 - t.peak), (1 - x) * (1 - x) / (1 - t.peak)
}

func (t triangular) logDensity(x float64) float64 {
	return math.Log(2 * min(x/t.peak, (1-x)/(1-t.peak)))
}

// partial knows the side of x that is a whole triangle.
func (t triangular) partial(x float64) (below, above powers) {
	under, over := t.tails(x)
	unknown := powers{math.NaN(), math.NaN()}
	if x <= t.peak {
		return powers{under * 2 * x / 3, under * x * x / 2}, unknown
	}
	return unknown, powers{over * (1 + 2*x) / 3, over * (1 + 2*x + 3*x*x) / 6}
}

func (t triangular) meanAndVariance() (mean, variance float64) {
	return (1 + t.peak) / 3, (1 - t.peak + t.peak*t.peak) / 18
}

func (triangular) support() (lo, hi float64) {
	return 0, 1
}
