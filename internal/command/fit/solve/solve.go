// Package solve finds the peak of a likelihood, in one parameter or a few.
package solve

import "math"

// Peak is where a search ended.
type Peak struct {
	At, Value float64
	// AtLow and AtHigh say that the function still rose at that end of the range.
	AtLow, AtHigh bool
}

// Range says where and how finely to search.
type Range struct {
	Low, High float64
	Step      float64 // the first step from the start; later ones double
	Tolerance float64
}

// Maximum climbs from start until f falls, then closes in on the peak. Where f is undefined it may be NaN or -Inf.
func Maximum(f func(float64) float64, start float64, r Range) Peak {
	at := func(x float64) point {
		x = min(max(x, r.Low), r.High)
		if y := f(x); y > math.Inf(-1) && y < math.Inf(1) {
			return point{x, y}
		}
		return point{x, math.Inf(-1)}
	}
	behind := at(min(start, r.High-r.Step))
	best, step := at(behind.x+r.Step), 2*r.Step
	if best.y < behind.y {
		behind, best, step = best, behind, -r.Step
	}
	ahead := best
	for ; best.x > r.Low && best.x < r.High; step *= 2 {
		if ahead = at(best.x + step); ahead.y < best.y {
			break
		}
		behind, best = best, ahead
	}
	if ahead == best { // an end of the range: the peak is there, or just inside
		inside := at(best.x - math.Copysign(math.Sqrt(r.Tolerance)*r.Step, step))
		if inside.y <= best.y {
			return Peak{best.x, best.y, best.x == r.Low, best.x == r.High}
		}
		best = inside
	}
	best = refine(at, behind, best, ahead, r.Tolerance)
	return Peak{At: best.x, Value: best.y}
}

type point struct{ x, y float64 }

// refine is Brent's method: a parabola through the three best points, or a golden section when that does not make headway.
func refine(at func(float64) point, second, best, third point, tolerance float64) point {
	const golden = 0.3819660112501051
	low, high := min(second.x, third.x), max(second.x, third.x)
	if third.y > second.y {
		second, third = third, second
	}
	last, beforeLast := high-low, high-low
	for max(best.x-low, high-best.x) > 2*tolerance {
		room := high - best.x
		if best.x-low > room {
			room = low - best.x
		}
		step := vertex(best, second, third) - best.x
		if math.Abs(step) < math.Abs(beforeLast)/2 && best.x+step > low && best.x+step < high {
			beforeLast = last
		} else {
			step, beforeLast = golden*room, room
		}
		if math.Abs(step) < tolerance {
			step = math.Copysign(tolerance, room)
		}
		last = step
		next := at(best.x + step)
		if next.y > best.y {
			best, next = next, best
		}
		if next.x < best.x {
			low = next.x
		} else {
			high = next.x
		}
		if next.y >= second.y {
			second, third = next, second
		} else if next.y >= third.y {
			third = next
		}
	}
	return best
}

// vertex is the turning point of the parabola through three points; NaN if there is none.
func vertex(a, b, c point) float64 {
	p, q := (a.x-b.x)*(a.y-c.y), (a.x-c.x)*(a.y-b.y)
	return a.x - ((a.x-b.x)*p-(a.x-c.x)*q)/(2*(p-q))
}

// StandardError comes from the curvature at the peak of a log-likelihood, by differences of the given step. It is NaN if f does not bend down.
func StandardError(f func(float64) float64, peak Peak, step float64) float64 {
	drop := 2*peak.Value - f(peak.At-step) - f(peak.At+step)
	if drop <= 0 || math.IsInf(drop, 0) {
		return math.NaN()
	}
	return step / math.Sqrt(drop)
}
