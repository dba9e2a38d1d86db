package marginals

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// curve is linear in the hazard -log P(X > x), the logarithm of the return
// period, between vertices. Two vertices with one x make an atom, and two with
// one hazard a gap. It also carries default times and compounds.
type curve struct {
	xs, hazards []float64 // neither falls; the first hazard is 0
	tail        law       // of X given that it is past the last vertex
}

type vertex struct {
	x, hazard float64
}

func newCurve(a *arguments) law {
	periods := a.list("return_periods", 1, largest)
	losses := a.paired("losses", -largest, largest, "return_periods", len(periods))
	if a.failed() {
		return nil
	}
	type entry struct{ period, loss float64 }
	var entries []entry
	if slices.Min(periods) > 1 {
		entries = append(entries, entry{1, 0})
	}
	for i, period := range periods {
		entries = append(entries, entry{period, losses[i]})
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.period, b.period) })
	points := []vertex{{entries[0].loss, 0}}
	for i, e := range entries[1:] {
		switch previous := entries[i]; {
		case e.period == previous.period:
			a.fail("return_periods", "return_periods has %s twice; each must come once", show(e.period))
			return nil
		case e.loss < previous.loss:
			a.fail("losses", "losses fall from %s at return period %s to %s at %s; they must not fall",
				show(previous.loss), show(previous.period), show(e.loss), show(e.period))
			return nil
		}
		points = append(points, vertex{e.loss, math.Log(e.period)})
	}
	last := entries[len(entries)-1]
	a.result.lastPeriod = last.period
	if a.has("mean") {
		if len(entries) == len(periods) {
			a.fail("mean", "mean bends the part below the first point, and a curve with the return period 1 has none; leave one of them out")
			return nil
		}
		return a.meetMean(points, a.number("mean"))
	}
	return curveOf(points, constant{value: last.loss})
}

// meetMean bends the line from the origin to the first given point into
// loss = first loss x (hazard/first hazard)^power, with the power that gives the mean.
func (a *arguments) meetMean(points []vertex, mean float64) law {
	// A power of exp(14) leaves a millionth of the first loss, on either side.
	const steps, reach = 32, 14
	first, tail := points[1], constant{value: points[len(points)-1].x}
	bent := func(logPower float64) *curve {
		// The vertices are evenly spread along both axes, to follow a bend at either end.
		power, shares := math.Exp(logPower), make([]float64, 0, 2*steps)
		for i := 1.0; i < steps; i++ {
			shares = append(shares, i/steps, math.Pow(i/steps, 1/power))
		}
		body := []vertex{{}}
		for _, share := range mergeKnots(shares) {
			body = append(body, vertex{first.x * math.Pow(share, power), first.hazard * share})
		}
		return curveOf(append(body, points[1:]...), tail)
	}
	least, most := whole(bent(reach)).mean, whole(bent(-reach)).mean
	if !a.failed() && !(mean >= least*(1-1e-9) && mean <= most*(1+1e-9)) {
		a.fail("mean", "mean is %s; with these points it must be from %.6g, with no loss below the first point, to %.6g, with the first point's loss in all those years",
			show(mean), least, most)
		return nil
	}
	return bent(numeric.Root(func(logPower float64) float64 { return mean - whole(bent(logPower)).mean }, -reach, reach))
}

func curveOf(points []vertex, tail law) *curve {
	for len(points) > 1 && points[1].hazard == 0 {
		points = points[1:]
	}
	c := &curve{tail: tail}
	for _, p := range points {
		c.xs, c.hazards = append(c.xs, p.x), append(c.hazards, p.hazard)
	}
	return c
}

func (c *curve) last() vertex {
	return vertex{c.xs[len(c.xs)-1], c.hazards[len(c.xs)-1]}
}

// interpolate reads the line from entry i-1 to entry i of two lists.
func interpolate(from, to []float64, i int, at float64) float64 {
	share := (at - from[i-1]) / (from[i] - from[i-1])
	return min(to[i-1]+share*(to[i]-to[i-1]), to[i])
}

func (c *curve) at(score float64) float64 {
	hazard := hazardAt(score)
	switch i := sort.SearchFloat64s(c.hazards, hazard); i {
	case 0:
		return c.xs[0]
	case len(c.xs):
		return max(c.last().x, c.tail.at(special.Score(hazardTails(hazard-c.last().hazard))))
	default:
		return interpolate(c.hazards, c.xs, i, hazard)
	}
}

func (c *curve) tails(x float64) (below, above float64) {
	switch i := upTo(c.xs, x); i {
	case 0:
		return 0, 1
	case len(c.xs):
		before, beyond := hazardTails(c.last().hazard)
		below, above = c.tail.tails(x)
		return before + beyond*below, beyond * above
	default:
		return hazardTails(interpolate(c.xs, c.hazards, i, x))
	}
}

func (c *curve) part(lo, hi float64) moments {
	var sum moments
	for i := max(upTo(c.xs, lo), 1); i < len(c.xs) && c.xs[i-1] <= hi; i++ {
		from, to := vertex{c.xs[i-1], c.hazards[i-1]}, vertex{c.xs[i], c.hazards[i]}
		if from.x < lo {
			from = vertex{lo, interpolate(c.xs, c.hazards, i, lo)}
		}
		if to.x > hi {
			to = vertex{hi, interpolate(c.xs, c.hazards, i, hi)}
		}
		sum = sum.pool(stretch(from, to))
	}
	return sum.pool(c.tail.part(lo, hi).times(math.Exp(-c.last().hazard)))
}

// stretch returns the moments between two vertices: those of a truncated exponential.
func stretch(from, to vertex) moments {
	w, width := to.hazard-from.hazard, to.x-from.x
	// As shares of the width; the series take over where the closed forms cancel.
	mean, variance := 0.5-w/12+w*w*w/720, 1.0/12-w*w/240+w*w*w*w/6048
	if w > 0.02 {
		sinh := 2 * math.Sinh(w/2)
		mean, variance = 1/w-1/math.Expm1(w), 1/(w*w)-1/(sinh*sinh)
	}
	return moments{-math.Exp(-from.hazard) * math.Expm1(-w), from.x + width*mean, width * width * variance}
}

func (c *curve) support() (lo, hi float64) {
	_, hi = c.tail.support()
	return c.xs[0], hi
}

func (c *curve) tailIndex() (lower, upper float64) {
	return c.tail.tailIndex()
}

func (c *curve) knots() []float64 {
	return mergeKnots(c.xs, c.tail.knots())
}

func mergeKnots(lists ...[]float64) []float64 {
	knots := slices.Concat(lists...)
	slices.Sort(knots)
	return slices.Compact(knots)
}
