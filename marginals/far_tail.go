package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// farTail is a shape given that it lies in a range so far out that the range's
// probability underflows, as a normal's does from 38. Ratios of the density
// still exist, so its probabilities are integrals of those.
//
// Positions are distances from the edge, the end of the range nearer to the
// body, in units over which the density first falls by a factor of e.
type farTail struct {
	inner  shape
	lo, hi float64
	edge   float64
	peak   float64 // the log density at the edge
	unit   float64 // negative in a lower tail
	mass   float64 // of the whole range, with the density at the edge as 1
}

// remotest is the least log density to condition on. Differences of larger
// logarithms keep fewer than nine digits. A normal reaches it at 1,414.
const remotest = -1e6

// farTolerance is above the noise in such a difference. The integrals are far closer than that.
const farTolerance = 1e-8

// truncateRemotely is truncate for a range whose probability is below leastKept.
// It returns nil if there is no probability at all.
func truncateRemotely(l law, lo, hi float64) law {
	switch l := l.(type) {
	case affine:
		inner := truncateRemotely(l.inner, l.invert(lo), l.invert(hi))
		if inner == nil {
			return nil
		}
		return clamp(transform(inner, l.scale, l.offset), lo, hi) // against rounding of the ends
	case clamped:
		return truncateRemotely(l.inner, max(lo, l.lo), min(hi, l.hi))
	case continuous:
		return newFarTail(l, lo, hi)
	case counts:
		return remoteCounts(l, max(math.Ceil(lo), 0), min(math.Floor(hi), l.most()))
	}
	return nil
}

func newFarTail(c continuous, lo, hi float64) law {
	bottom, top := c.support()
	r := farTail{inner: c.shape, lo: max(lo, bottom), hi: min(hi, top)}
	// A tail without a variance has such a range only where amounts overflow.
	if lower, upper := c.tailIndex(); !(r.lo < r.hi) || min(lower, upper) < 3 {
		return nil
	}
	direction := 1.0
	if r.edge = r.lo; r.hi < c.at(0) {
		r.edge, direction = r.hi, -1
	}
	if r.peak = c.logDensity(r.edge); !(r.peak > remotest) {
		return nil
	}
	width := 1e-15 * math.Abs(r.edge)
	for 2*width < r.hi-r.lo && c.logDensity(r.edge+2*direction*width) > r.peak-1 {
		width *= 2
	}
	r.unit = direction * width
	if r.mass = r.integral(0, r.length()); !(r.mass > 0) {
		return nil
	}
	return continuous{r}
}

func (r farTail) length() float64 {
	return (r.hi - r.lo) / math.Abs(r.unit)
}

func (r farTail) density(distance float64) float64 {
	x := r.edge + r.unit*distance
	if x < r.lo || x > r.hi {
		return 0
	}
	return math.Exp(r.inner.logDensity(x) - r.peak)
}

// integral goes outwards in panels that double, until the rest is negligible.
func (r farTail) integral(from, to float64) float64 {
	points, negligible := []float64{from}, 1e-17*r.density(from)
	for width := 1.0; ; width *= 2 {
		points = append(points, min(from+width, to))
		if from+width >= to || !(width*r.density(from+width) > negligible) {
			return numeric.Integral(r.density, farTolerance, points...)
		}
	}
}

// split returns the probabilities nearer to the edge than a distance, and farther.
func (r farTail) split(distance float64) (nearer, farther float64) {
	switch {
	case distance <= 0:
		return 0, 1
	case distance >= r.length():
		return 1, 0
	case distance < min(1, r.length()/2):
		nearer = r.integral(0, distance) / r.mass
		return nearer, 1 - nearer
	}
	farther = r.integral(distance, r.length()) / r.mass
	return 1 - farther, farther
}

func (r farTail) at(score float64) float64 {
	nearer, farther := normalTails(score * math.Copysign(1, r.unit))
	// Newton's method on the log odds, which keep the digits of both tails. It starts
	// from the exponential that the tail resembles, and stays within a bracket.
	const mostSteps = 200
	lo, hi := 0.0, r.length()
	distance := min(r.mass*hazardAt(score*math.Copysign(1, r.unit)), hi*nearer)
	for range mostSteps {
		p, q := r.split(distance)
		miss := math.Log(p/q) - math.Log(nearer/farther)
		if miss < 0 {
			lo = distance
		} else {
			hi = distance
		}
		step := miss * p * q * r.mass / r.density(distance)
		if math.Abs(step) <= 1e-7*min(distance, 1, r.length()-distance)+1e-16*math.Abs(r.edge/r.unit) {
			distance -= step
			break
		}
		if distance -= step; !(lo < distance && distance < hi) {
			distance = min((lo+hi)/2, 2*lo+1)
		}
	}
	return max(r.lo, min(r.edge+r.unit*distance, r.hi))
}

func (r farTail) tails(x float64) (below, above float64) {
	nearer, farther := r.split((x - r.edge) / r.unit)
	if r.unit < 0 {
		return farther, nearer
	}
	return nearer, farther
}

func (r farTail) logDensity(x float64) float64 {
	return r.inner.logDensity(x) - r.peak - math.Log(r.mass*math.Abs(r.unit))
}

func (farTail) partial(float64) (below, above powers) {
	unknown := powers{math.NaN(), math.NaN()}
	return unknown, unknown
}

func (r farTail) meanAndVariance() (mean, variance float64) {
	points := []float64{0}
	for end := 1.0; points[len(points)-1] < r.length() && end*end*end*r.density(end/2) > 1e-17; end *= 2 {
		points = append(points, min(end, r.length()))
	}
	moment := func(f func(distance float64) float64) float64 {
		return numeric.Integral(func(d float64) float64 { return f(d) * r.density(d) }, farTolerance, points...) / r.mass
	}
	mean = moment(func(d float64) float64 { return d })
	variance = moment(func(d float64) float64 { return (d - mean) * (d - mean) })
	return r.edge + r.unit*mean, r.unit * r.unit * variance
}

func (r farTail) support() (lo, hi float64) {
	return r.lo, r.hi
}

func (r farTail) tailIndex() (lower, upper float64) {
	return tailIndexWithin(continuous{r.inner}, r.lo, r.hi)
}

// remoteCounts lists the counts of a remote range, outwards from the end nearer to the mean.
func remoteCounts(c counts, lo, hi float64) law {
	k, step := lo, 1.0
	if hi < c.mean {
		k, step = hi, -1
	}
	var outcomes []outcome
	for weight := 1.0; lo <= k && k <= hi && weight > 1e-30; k += step {
		if outcomes = append(outcomes, outcome{k, weight}); len(outcomes) > mostListed {
			return nil
		}
		if step > 0 {
			weight *= c.ratio(k + 1)
		} else {
			weight /= c.ratio(k)
		}
	}
	if outcomes == nil {
		return nil
	}
	return discreteOf(outcomes)
}
