package marginals

import (
	"math"
	"sort"
	"strconv"

	"github.com/riskagg/aggregate/internal/num/numeric"
)

// blend is a choice among laws, each with its probability: all of a mixture but its quantiles.
type blend []component

type component struct {
	law
	share float64
}

// mixture has the distribution function sum of share x F. Its quantile is
// solved for, so that it rises with the score however the components overlap.
type mixture struct {
	blend
	breaks []float64 // the knots
}

func newMixture(a *arguments) law {
	specs := a.spec.Components
	if len(specs) == 0 {
		a.fail("components", "components must list at least one marginal")
	}
	parts := make(blend, len(specs))
	for i := range specs {
		m := a.part("components."+strconv.Itoa(i), &specs[i], a.inflation)
		parts[i].law = m.law
		a.result.time = a.result.time || m.time
		if m.lastPeriod > 0 && (a.result.lastPeriod == 0 || m.lastPeriod < a.result.lastPeriod) {
			a.result.lastPeriod = m.lastPeriod
		}
	}
	shares := a.probabilities("components", len(specs))
	if a.failed() {
		return nil
	}
	for i, share := range shares {
		parts[i].share = share
	}
	return mix(parts)
}

// mix takes shares in any unit.
func mix(parts blend) law {
	m, total := &mixture{}, 0.0
	for _, c := range parts {
		total += c.share
	}
	for _, c := range parts {
		if c.share > 0 {
			m.blend = append(m.blend, component{c.law, c.share / total})
		}
	}
	if len(m.blend) == 1 {
		return m.blend[0].law
	}
	m.breaks = m.blend.knots()
	return m
}

func (m *mixture) at(score float64) float64 {
	if math.IsInf(score, 0) {
		lo, hi := m.support()
		return max(lo, min(score, hi))
	}
	// The quantile lies among the components' own, and between two knots.
	lo, hi := infinity, -infinity
	for _, c := range m.blend {
		x := c.at(score)
		lo, hi = min(lo, x), max(hi, x)
	}
	i := sort.Search(len(m.breaks), func(i int) bool { return scoreOf(m, m.breaks[i]) >= score })
	if i < len(m.breaks) {
		if scoreOf(m, justBelow(m.breaks[i])) < score {
			return m.breaks[i]
		}
		lo, hi = min(lo, m.breaks[i]), min(hi, justBelow(m.breaks[i]))
	}
	if i > 0 {
		lo = max(lo, m.breaks[i-1])
	}
	if lo >= hi {
		return lo
	}
	return solve(func(x float64) float64 { return scoreOf(m, x) - score }, max(lo, -math.MaxFloat64/2), min(hi, math.MaxFloat64/2))
}

// solve is numeric.Root, in logarithms where the bracket spans orders of magnitude.
func solve(f func(float64) float64, lo, hi float64) float64 {
	const tiny = 1e-300
	if lo < 0 || hi < 100*max(lo, tiny) {
		return numeric.Root(f, lo, hi)
	}
	u := numeric.Root(func(u float64) float64 { return f(hi * math.Exp(u-1)) }, 1+math.Log(max(lo, tiny))-math.Log(hi), 1)
	return max(lo, hi*math.Exp(u-1))
}

func (m *mixture) knots() []float64 {
	return mergeKnots(m.breaks)
}

func (b blend) tails(x float64) (below, above float64) {
	for _, c := range b {
		under, over := c.tails(x)
		below, above = below+c.share*under, above+c.share*over
	}
	return min(below, 1), min(above, 1)
}

func (b blend) part(lo, hi float64) moments {
	var sum moments
	for _, c := range b {
		sum = sum.pool(c.part(lo, hi).times(c.share))
	}
	return sum
}

func (b blend) support() (lo, hi float64) {
	lo, hi = infinity, -infinity
	for _, c := range b {
		bottom, top := c.support()
		lo, hi = min(lo, bottom), max(hi, top)
	}
	return lo, hi
}

func (b blend) tailIndex() (lower, upper float64) {
	lower, upper = infinity, infinity
	for _, c := range b {
		down, up := c.tailIndex()
		lower, upper = min(lower, down), min(upper, up)
	}
	return lower, upper
}

func (b blend) knots() []float64 {
	var lists [][]float64
	for _, c := range b {
		lists = append(lists, c.knots())
	}
	return mergeKnots(lists...)
}
