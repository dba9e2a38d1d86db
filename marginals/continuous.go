package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// shape is a continuous family at unit scale. Its functions are asked only
// about finite scores, and values strictly inside the support.
type shape interface {
	at(score float64) float64
	tails(x float64) (below, above float64)
	logDensity(x float64) float64
	// partial returns the first two moments on either side of x. One side may
	// be NaN if it has no closed form that is free of cancellation.
	partial(x float64) (below, above powers)
	meanAndVariance() (mean, variance float64)
	support() (lo, hi float64)
	tailIndex() (lower, upper float64)
}

// powers are E[X; A] and E[X^2; A] for some event A.
type powers struct {
	first, second float64
}

// sizeBiased returns the partial moments of a positive variable from its whole
// moments, and the tails of its density weighted by x and by x squared.
func sizeBiased(of func(order float64) (moment, below, above float64)) (below, above powers) {
	first, below1, above1 := of(1)
	second, below2, above2 := of(2)
	return powers{first * below1, second * below2}, powers{first * above1, second * above2}
}

// positiveValues is embedded by shapes that run from 0 to infinity.
type positiveValues struct{}

func (positiveValues) support() (lo, hi float64) {
	return 0, infinity
}

// continuous makes a law of a shape.
type continuous struct {
	shape
}

// scaled returns the law of location + scale x the shape.
func scaled(s shape, scale, location float64) law {
	return transform(continuous{s}, scale, location)
}

const (
	// farthestScore is where normal probabilities underflow.
	farthestScore = 37.5
	// mostCancellation is how much larger than the result the terms of a closed
	// form may be. It leaves ten digits.
	mostCancellation = 1e5
	// lightTailWidth is the stretch of scores past which a light tail adds nothing.
	lightTailWidth = 9
)

func (c continuous) at(score float64) float64 {
	if math.IsInf(score, 0) {
		lo, hi := c.support()
		return max(lo, min(score, hi))
	}
	return c.shape.at(score)
}

func (c continuous) tails(x float64) (below, above float64) {
	switch lo, hi := c.support(); {
	case x <= lo:
		return 0, 1
	case x >= hi:
		return 1, 0
	}
	return c.shape.tails(x)
}

func (c continuous) partial(x float64) (below, above powers) {
	lo, hi := c.support()
	if lo < x && x < hi {
		return c.shape.partial(x)
	}
	mean, variance := c.meanAndVariance()
	if x <= lo {
		return powers{}, powers{mean, variance + mean*mean}
	}
	return powers{mean, variance + mean*mean}, powers{}
}

// part takes the closed form where that keeps its digits, and integrates where
// it does not: on narrow ranges, and on bounded parts of infinite moments.
func (c continuous) part(lo, hi float64) moments {
	bottom, top := c.support()
	if lo, hi = max(lo, bottom), min(hi, top); lo == bottom && hi == top {
		mean, variance := c.meanAndVariance()
		return moments{1, mean, variance}
	}
	// Near 1 a beta's moments cancel. Those of its distance from 1, a beta with the parameters exchanged, do not.
	if b, isBeta := c.shape.(beta); isBeta && 0.5 < lo && lo < hi {
		distance := continuous{beta{alpha: b.beta, beta: b.alpha}}.part(1-hi, 1-lo)
		return moments{distance.mass, 1 - distance.mean, distance.variance}
	}
	belowLo, aboveLo := c.tails(lo)
	belowHi, aboveHi := c.tails(hi)
	mass, massSize := difference(belowLo, belowHi, aboveLo, aboveHi)
	if !(mass > 0) {
		return moments{}
	}
	underLo, overLo := c.partial(lo)
	underHi, overHi := c.partial(hi)
	first, firstSize := difference(underLo.first, underHi.first, overLo.first, overHi.first)
	second, secondSize := difference(underLo.second, underHi.second, overLo.second, overHi.second)
	mean := first / mass
	if lower, upper := c.tailIndex(); lo == -infinity && lower <= 2 || hi == infinity && upper <= 2 {
		return moments{mass, mean, infinity}
	}
	variance := second/mass - mean*mean
	if size := (secondSize + math.Abs(mean)*firstSize + mean*mean*massSize) / mass; size < mostCancellation*variance {
		return moments{mass, mean, variance}
	}
	mean, variance = c.integrate(special.Score(belowLo, aboveLo), special.Score(belowHi, aboveHi))
	return moments{mass, max(lo, min(mean, hi)), variance}
}

// integrate returns the mean and variance given that the score is between from and to.
func (c continuous) integrate(from, to float64) (mean, variance float64) {
	start, end := max(from, -farthestScore), min(to, farthestScore)
	// Only a light tail gets here with an open end: a heavy one does not cancel.
	if from == -infinity {
		start = max(start, min(end, 0)-lightTailWidth)
	}
	if to == infinity {
		end = min(end, max(start, 0)+lightTailWidth)
	}
	nearest := max(start, min(0, end))
	if !(start < end) {
		return c.at(nearest), 0
	}
	points := []float64{end}
	for z := start; z < end; z += 4 {
		points = append(points, z)
	}
	integral := func(f func(z float64) float64) float64 {
		return numeric.Integral(func(z float64) float64 {
			return f(z) * math.Exp((nearest-z)*(nearest+z)/2)
		}, 1e-10, points...)
	}
	mass := integral(func(float64) float64 { return 1 })
	mean = integral(c.at) / mass
	variance = integral(func(z float64) float64 {
		deviation := c.at(z) - mean
		return deviation * deviation
	}) / mass
	return mean, variance
}

func (c continuous) knots() []float64 {
	return finiteEnds(c)
}

func finiteEnds(l law) []float64 {
	var ends []float64
	lo, hi := l.support()
	for _, x := range [...]float64{lo, hi} {
		if !math.IsInf(x, 0) {
			ends = append(ends, x)
		}
	}
	return ends
}
