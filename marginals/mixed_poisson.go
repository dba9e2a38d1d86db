package marginals

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/riskagg/aggregate/internal/num/special"
)

// A Poisson count whose mean is itself uncertain has
//
//	P(N = k) = E[exp(-M) M^k / k!]
//
// where M is the mean. Its own mean is E[M], and its variance E[M] + Var[M]. A gamma
// M gives the negative binomial. In general there is no closed form, so M is
// replaced by the nodes of a quadrature rule, and the counts are listed.

const (
	// rateReach is the score up to which the mean is followed: all but 1e-16 of it.
	rateReach = 8.2
	// listedReach is the score up to which its counts must fit in a list: all but 1e-9.
	listedReach = 6
	// mostRate leaves room in the list for the counts above the mean.
	mostRate = 250_000
	// generatorReach is the score up to which a compound needs the fine rule: all but 3e-6.
	generatorReach = 4.5
)

func newMixedPoisson(a *arguments) law {
	rate := a.part("mean", a.spec.Mean, 1).law
	if a.failed() {
		return nil
	}
	if negative, _ := rate.tails(justBelow(0)); negative > mostNegative {
		a.fail("mean", "mean is negative with the probability %.3g; it must be 0 or more: give it truncate: {min: 0}", negative)
		return nil
	}
	rate = clamp(rate, 0, infinity)
	if _, index := rate.tailIndex(); index < infinity || rate.at(listedReach) > mostRate {
		_, beyond := rate.tails(mostRate)
		a.fail("mean", "mean has so long a tail that the counts cannot be listed: it is above %s with the probability %.2g; "+
			"give it a limit or truncate: {max: ...} up to that", show(mostRate), beyond)
		return nil
	}
	m, capped := whole(rate), clamp(rate, 0, mostRate)
	l := discreteOf(poissonCounts(rateNodes(capped, rateReach)))
	if d, ok := l.(*discrete); ok {
		d.all = moments{1, m.mean, m.mean + m.variance}
		// A node costs about as much as ten listed counts.
		if nodes := rateNodes(capped, generatorReach); 10*len(nodes) < len(d.values) {
			d.generator = poissonGenerator(nodes)
		}
	}
	return l
}

// rateNodes returns rising means with their probabilities. Up to the score fine they are
// closer together than the spread of a Poisson count, which is 1/2 on the scale of square roots.
func rateNodes(rate law, fine float64) []outcome {
	const order = 8
	var nodes []outcome
	var scores, weights [order]float64
	var cover func(from, to float64)
	cover = func(from, to float64) {
		if from, to = max(from, -rateReach), min(to, rateReach); !(from < to) {
			return
		}
		quad.Legendre{}.FixedLocations(scores[:], weights[:], from, to)
		rise := math.Abs(math.Sqrt(rate.at(scores[0])) - math.Sqrt(rate.at(scores[order-1])))
		if to-from > 0.5 || from < fine && rise > 0.75 && to-from > 1e-9 {
			cover(from, (from+to)/2)
			cover((from+to)/2, to)
			return
		}
		for i := order - 1; i >= 0; i-- { // the rule lists its nodes from the top
			nodes = append(nodes, outcome{rate.at(scores[i]), weights[i] * special.NormalDensity(scores[i])})
		}
	}
	reached := -infinity
	for _, x := range rate.knots() {
		cover(reached, scoreOf(rate, justBelow(x)))
		if mass := probability(rate, justBelow(x), x); mass > 1e-18 {
			nodes = append(nodes, outcome{x, mass})
		}
		reached = scoreOf(rate, x)
	}
	cover(reached, infinity)
	return nodes
}

// poissonCounts adds up the nodes' Poisson probabilities, each outwards from its mode.
func poissonCounts(nodes []outcome) []outcome {
	const negligible = 1e-24
	var counts []outcome
	add := func(k, mass float64) {
		for len(counts) <= int(k) {
			counts = append(counts, outcome{value: float64(len(counts))})
		}
		counts[int(k)].weight += mass
	}
	for _, node := range nodes {
		mean, mode, peak := node.value, math.Floor(node.value), node.weight*math.Exp(-node.value)
		if mode > 0 {
			peak = node.weight * special.GammaKernel(mean, mode+1) / mean
		}
		for k, mass := mode, peak; mass > negligible; k, mass = k+1, mass*mean/(k+1) {
			add(k, mass)
		}
		for k, mass := mode-1, peak*mode/mean; k >= 0 && mass > negligible; k, mass = k-1, mass*k/mean {
			add(k, mass)
		}
	}
	return counts
}

// poissonGenerator is 1 - E[exp(-M d)], as a sum over rising nodes.
func poissonGenerator(nodes []outcome) generator {
	beyond := make([]float64, len(nodes)+1) // the probability of each node and the later ones
	for i := len(nodes) - 1; i >= 0; i-- {
		beyond[i] = beyond[i+1] + nodes[i].weight
	}
	return func(d complex128) complex128 {
		var sum complex128
		for i, node := range nodes {
			if node.value*real(d) > 40 {
				sum += complex(beyond[i], 0)
				break
			}
			sum -= scale(expm1(scale(d, -node.value)), node.weight)
		}
		return scale(sum, 1/beyond[0])
	}
}
