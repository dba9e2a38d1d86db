package marginals

// newDefaultTime returns the time to default: P(T > t) = exp(-integral of the
// hazard up to t). Each rate holds until its time, and the last one for ever,
// so that the time is finite. A low score is an early default.
func newDefaultTime(a *arguments) law {
	a.result.time = true
	if !a.has("until") {
		return exponential(1/a.positive("hazard"), 0)
	}
	times := a.list("until", 0, infinity)
	rates := a.paired("hazard", 0, largest, "until", len(times))
	if a.failed() {
		return nil
	}
	last, previous := len(times)-1, 0.0
	for _, until := range times {
		if until <= previous {
			a.fail("hazard", "hazard has the time %s after %s; the times must rise from 0", show(until), show(previous))
			return nil
		}
		previous = until
	}
	if rates[last] < smallest {
		a.fail("hazard", "the last hazard rate is %s; it holds for ever, so it must be above 0", show(rates[last]))
		return nil
	}
	points := []vertex{{}}
	for i, until := range times[:last] {
		points = append(points, vertex{until, points[i].hazard + rates[i]*(until-points[i].x)})
	}
	return curveOf(points, exponential(1/rates[last], points[last].x))
}
