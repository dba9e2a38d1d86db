package marginals

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/special"
)

// compound is the sum of a random number of independent claims. Its distribution
// is worked out once (see ladder) and kept as a curve. Its mean and variance are
// exact, by Wald's identities, and its tail index is the claims'.
type compound struct {
	*curve
	all moments
}

const (
	// mostClaims bounds the mean count: the finest grid cannot resolve more.
	mostClaims = 1e5
	// mostNegative is the probability of a negative claim that is let pass, as a
	// normal severity has. Such claims count as 0, far within the accuracy stated.
	mostNegative = 1e-5
	// thinning is how far, relative to its size, a quantile moves when vertices are dropped.
	thinning = 2e-5
)

func newCompound(a *arguments) law {
	count := a.part("frequency", a.spec.Frequency, 1).law
	claim := a.part("severity", a.spec.Severity, a.inflation).law
	if a.failed() {
		return nil
	}
	n, generator := whole(count), generatorOf(count)
	if generator == nil {
		a.fail("frequency", "frequency is %s; it must take only whole numbers from 0 up, and at most %d different ones "+
			"unless it is a plain poisson, binomial or negative_binomial", a.parts[0], mostListed)
	} else if n.mean > mostClaims {
		a.fail("frequency", "frequency has the mean %s; it must be at most %s", show(n.mean), show(mostClaims))
	}
	if negative, _ := claim.tails(justBelow(0)); negative > mostNegative {
		a.fail("severity", "severity is negative with the probability %.3g; claims must be 0 or more: give it truncate: {min: 0} or deductible: 0", negative)
	}
	if a.failed() {
		return nil
	}
	claim = clamp(claim, 0, infinity)
	l := newLadder(generator, n.mean, claim)
	if l.positive < leastKept {
		return constant{}
	}
	points, err := l.climb()
	if err != nil {
		a.fail("", "%v", err)
		return nil
	}
	a.result.noise = gridNoise * l.positive
	x := whole(claim)
	all := moments{1, n.mean * x.mean, infinity}
	if x.variance < infinity {
		all.variance = n.mean*x.variance + n.variance*x.mean*x.mean
	}
	top := keepPossible(points, count, claim)
	return compound{curveOf(thin(points), clamp(compoundTail(points, n.mean, claim), 0, top)), all}
}

func (c compound) part(lo, hi float64) moments {
	if bottom, top := c.support(); lo < bottom && hi >= top {
		return c.all
	}
	return c.curve.part(lo, hi)
}

// keepPossible moves vertices that the grid has smeared past the least or the
// greatest possible sum back to it, and returns the greatest.
func keepPossible(points []vertex, count, claim law) float64 {
	fewest, most := count.support()
	least, greatest := claim.support()
	for i, p := range points {
		if p.x > 0 {
			points[i].x = max(max(fewest, 1)*least, min(p.x, most*greatest))
		}
	}
	return most * greatest
}

// compoundTail returns the law beyond the last vertex. Under a heavy tail, so
// large a sum is one large claim on top of the usual rest: the claim's own tail,
// moved to join the curve. Under a light one, the curve's last slope goes on.
func compoundTail(points []vertex, meanCount float64, claim law) law {
	end := points[len(points)-1]
	before := points[0]
	for _, p := range points {
		if p.hazard < end.hazard-2 {
			before = p
		}
	}
	excess := (end.x - before.x) / (end.hazard - before.hazard)
	start := claim.at(-special.NormalQuantile(math.Exp(-end.hazard) / meanCount))
	if large := truncate(claim, start, infinity); large != nil {
		if _, index := claim.tailIndex(); index < infinity || whole(large).mean-start > excess {
			return clamp(transform(large, 1, end.x-start), end.x, infinity)
		}
	}
	if excess == 0 {
		return constant{value: end.x}
	}
	return exponential(excess, end.x)
}

// thin drops the vertices that a straight line passes closely enough. It keeps
// the range of slopes that would serve every vertex since the last one kept.
func thin(points []vertex) []vertex {
	kept := []vertex{points[0]}
	flattest, steepest := 0.0, infinity
	for i := 1; i < len(points)-1; i++ {
		from, p, next := kept[len(kept)-1], points[i], points[i+1]
		rise, run, slack := p.hazard-from.hazard, p.x-from.x, thinning*p.x
		flattest = max(flattest, rise/(run+slack))
		if run > slack {
			steepest = min(steepest, rise/(run-slack))
		}
		slope := (next.hazard - from.hazard) / (next.x - from.x)
		if atom := p.x == points[i-1].x || p.x == next.x; atom || !(slope >= flattest && slope <= steepest) {
			kept, flattest, steepest = append(kept, p), 0, infinity
		}
	}
	return append(kept, points[len(points)-1])
}
