package marginals

import (
	"maps"
	"math"

	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
)

// A family of two parameters may be given by two of its quantiles, as an expert
// gives a 90% range. They are those of the family itself, before any term.
const (
	quantilesList = "quantiles"
	levelsList    = "levels" // of the quantiles; it goes with them, and is in no form
)

// quantile is a value, its level, and the normal score of that level.
type quantile struct {
	value, level, score float64
}

// matcher finds the parameters under which a family has two quantiles. It returns nil after a mistake.
type matcher func(a *arguments, build func(*arguments) law, low, high quantile) map[string]float64

// byQuantiles gives a family the form with quantiles, beside any parameters that it still needs.
func (f family) byQuantiles(match matcher, beside ...string) family {
	f.Forms = append(f.Forms, append(beside, quantilesList))
	build := f.build
	f.build = func(a *arguments) law {
		if !a.has(quantilesList) {
			return build(a)
		}
		low, high := a.quantiles()
		if a.failed() {
			return nil
		}
		found := match(a, build, low, high)
		if found == nil {
			return nil
		}
		l := a.try(build, found)
		if l == nil {
			a.fail(quantilesList, "no %s within the range of its parameters has these quantiles", a.spec.Family)
		}
		return l
	}
	return f
}

// quantiles reads the two quantiles, in the order of their levels.
func (a *arguments) quantiles() (low, high quantile) {
	values := a.list(quantilesList, -largest, largest)
	levels := a.spec.Lists[levelsList]
	if a.failed() {
		return low, high
	}
	if len(values) != 2 || len(levels) != 2 {
		a.fail(quantilesList, "quantiles has %d values at %d levels; it takes two, such as {5%%: 1000, 95%%: 100000}", len(values), len(levels))
		return low, high
	}
	low, high = quantile{values[0], levels[0], special.NormalQuantile(levels[0])}, quantile{values[1], levels[1], special.NormalQuantile(levels[1])}
	if low.level > high.level {
		low, high = high, low
	}
	switch {
	case !(low.level > 0 && low.level < high.level && high.level < 1):
		a.fail(quantilesList, "quantiles has the levels %s and %s; they must differ, and lie strictly between 0 and 100%%", percent(low.level), percent(high.level))
	case low.value >= high.value:
		a.fail(quantilesList, "the quantile at %s is %s; it must be above that at %s, %s", percent(high.level), show(high.value), percent(low.level), show(low.value))
	}
	return low, high
}

func percent(level float64) string {
	return show(100*level) + "%"
}

// try builds the family with some numbers in place of the quantiles. It returns nil if they are out of range.
func (a *arguments) try(build func(*arguments) law, numbers map[string]float64) law {
	spec := Spec{Family: a.spec.Family, Numbers: map[string]float64{}}
	maps.Copy(spec.Numbers, a.spec.Numbers)
	maps.Copy(spec.Numbers, numbers)
	trial := &arguments{spec: &spec, inflation: 1, errs: new([]error)}
	if l := build(trial); !trial.failed() {
		return l
	}
	return nil
}

// located matches a family that is location + scale x a fixed shape.
func located(location, scale string) matcher {
	return func(a *arguments, build func(*arguments) law, low, high quantile) map[string]float64 {
		if a.has(location) {
			a.fail(location, "%s follows from the quantiles; leave it out", location)
			return nil
		}
		unit := a.try(build, map[string]float64{location: 0, scale: 1})
		if unit == nil {
			return map[string]float64{} // the failure is that of the whole
		}
		size := (high.value - low.value) / (unit.at(high.score) - unit.at(low.score))
		return map[string]float64{location: low.value - size*unit.at(low.score), scale: size}
	}
}

func matchUniform(_ *arguments, _ func(*arguments) law, low, high quantile) map[string]float64 {
	width := (high.value - low.value) / (high.level - low.level)
	return map[string]float64{"min": low.value - width*low.level, "max": high.value + width*(1-high.level)}
}

// shaped matches a positive family with a shape, from lo to hi, and a scale. The ratio of
// two quantiles depends on the shape alone, and moves one way with it.
func shaped(shape string, lo, hi float64, scale string) matcher {
	// The search is over asinh(shape/least), which is a logarithm that allows for a sign.
	const least = 1e-9
	return func(a *arguments, build func(*arguments) law, low, high quantile) map[string]float64 {
		if low.value <= 0 {
			a.fail(quantilesList, "the quantile at %s is %s; a %s is above 0", percent(low.level), show(low.value), a.spec.Family)
			return nil
		}
		shapeAt := func(u float64) float64 { return max(lo, min(least*math.Sinh(u), hi)) }
		unit := func(u float64) law { return a.try(build, map[string]float64{shape: shapeAt(u), scale: 1}) }
		logRatio := func(u float64) float64 {
			l := unit(u)
			if ratio := l.at(high.score) / l.at(low.score); !math.IsNaN(ratio) {
				return math.Log(ratio)
			}
			return infinity // both quantiles have left the range of a float
		}
		from, to, wanted := math.Asinh(lo/least), math.Asinh(hi/least), math.Log(high.value/low.value)
		first, last := logRatio(from), logRatio(to)
		if narrowest, widest := min(first, last), max(first, last); wanted < narrowest || wanted > widest {
			word, bound := "least", narrowest
			if wanted > widest {
				word, bound = "most", widest
			}
			a.fail(quantilesList, "the quantile at %s is %.6g times that at %s; for a %s it is at %s %.6g times",
				percent(high.level), high.value/low.value, percent(low.level), a.spec.Family, word, math.Exp(bound))
			return nil
		}
		direction := math.Copysign(1, last-first)
		u := numeric.Root(func(u float64) float64 { return direction * (logRatio(u) - wanted) }, from, to)
		return map[string]float64{shape: shapeAt(u), scale: high.value / unit(u).at(high.score)}
	}
}

// matchBeta searches over alpha. For each, one beta meets the lower quantile, and
// the larger they are, the narrower the distribution and the higher the level of the upper one.
func matchBeta(a *arguments, _ func(*arguments) law, low, high quantile) map[string]float64 {
	lo, hi := a.betaRange()
	if a.failed() {
		return nil
	}
	if low.value <= lo || high.value >= hi {
		a.fail(quantilesList, "the quantiles are %s and %s; they must lie strictly between min and max, %s and %s", show(low.value), show(high.value), show(lo), show(hi))
		return nil
	}
	miss := func(q quantile, logAlpha, logBeta float64) float64 {
		return special.Score(special.BetaOddsTails(q.value-lo, hi-q.value, math.Exp(logAlpha), math.Exp(logBeta))) - q.score
	}
	from, to := math.Log(leastBeta), math.Log(mostBeta)
	// The range of beta is wider than is allowed, so that a miss at its end shows as a parameter out of range.
	partner := func(logAlpha float64) float64 {
		return numeric.Root(func(logBeta float64) float64 { return miss(low, logAlpha, logBeta) }, from-20, to+20)
	}
	logAlpha := numeric.Root(func(logAlpha float64) float64 { return miss(high, logAlpha, partner(logAlpha)) }, from-1, to+1)
	return map[string]float64{"alpha": math.Exp(logAlpha), "beta": math.Exp(partner(logAlpha))}
}
