package figures

import (
	"maps"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/results"
)

// reachDraws defines how far the draws reach: to the loss that this many of them are
// expected to pass. At least one does so 95 times in 100.
const reachDraws = 3

// farTail says what the draws may have missed on one side of a node, going by the
// risks' exact laws. Gains are mirrored, so that further out is always larger.
type farTail struct {
	reach float64 // the value that the draws can be relied on to pass
	end   float64 // the furthest value there is; may be infinite

	excess  float64 // E[max(X − reach, 0)]: the part of the mean beyond reach
	squares float64 // the part of the variance beyond reach

	// step is what a draw gains on leaving an atom at the median, as a loan does on default.
	// jump is the larger of that and the mean excess of a loss beyond reach.
	step, jump float64
}

// farTails are those of a node's two sides.
type farTails struct {
	lower, upper farTail
	centre       float64 // the node's mean, or a typical value if it has none
	spread       float64 // how far its highest VaR may lie above that
}

// chanceBeyondReach is the probability of a loss beyond the reach of the draws.
func (s *scenario) chanceBeyondReach() float64 {
	return s.chanceBeyond(s.topEfficiency(tree.Total))
}

// chanceBeyond is that probability for a tail whose draws have a given efficiency.
func (s *scenario) chanceBeyond(efficiency float64) float64 {
	return min(reachDraws/s.independentDraws(tree.Total, efficiency), 0.25)
}

// topEfficiency is what each draw is worth to a node's highest VaR.
func (s *scenario) topEfficiency(node int) float64 {
	efficiency, _ := s.Tally.Nodes[node].Tails[len(s.Job.Levels)-1].Efficiencies()
	return efficiency
}

// bodyEfficiency is what a weighted draw is worth where the mixture does not aim.
const bodyEfficiency = 1.0 / weighted.MostWeight

// setFarTails works out every node's. Weighted draws reach much further into the total's
// upper tail than into any lower one, and into another node's upper tail somewhere between.
func (s *scenario) setFarTails() {
	if !s.Tally.IsWeighted() {
		s.farTails = s.workOutFarTails(s.chanceBeyondReach())
		return
	}
	s.bodyTails = s.workOutFarTails(s.chanceBeyond(bodyEfficiency))
	byEfficiency := map[float64][]int{}
	for node := range s.tree.Nodes {
		if s.Tally.Nodes[node] != nil {
			efficiency := s.reachEfficiency(node)
			byEfficiency[efficiency] = append(byEfficiency[efficiency], node)
		}
	}
	for _, efficiency := range slices.Sorted(maps.Keys(byEfficiency)) {
		if efficiency > bodyEfficiency {
			further := s.workOutFarTails(s.chanceBeyond(efficiency))
			for _, node := range byEfficiency[efficiency] {
				s.bodyTails[node].upper = further[node].upper
			}
		}
	}
	s.farTails = s.workOutFarTails(s.chanceBeyondReach())
	for i := range s.bodyTails {
		s.farTails[i].lower = s.bodyTails[i].lower
	}
}

// reachEfficiency is what each draw is worth in a node's far upper tail. It is that of the total's, divided by
// four as often as it takes to come under the node's own, since each value costs a pass over the risks' laws.
func (s *scenario) reachEfficiency(node int) float64 {
	varEfficiency, esEfficiency := s.Tally.Nodes[node].Tails[len(s.Job.Levels)-1].Efficiencies()
	efficiency := s.topEfficiency(tree.Total)
	for efficiency > max(varEfficiency, esEfficiency, bodyEfficiency) {
		efficiency /= 4
	}
	return max(efficiency, bodyEfficiency)
}

// reachOf returns the far tails of a simulated node's own figures, and how many plain
// draws the run is worth in the node's upper tail and in the rest of its distribution.
func (s *scenario) reachOf(node int) (tails *farTails, upperDraws, bodyDraws float64) {
	if !s.Tally.IsWeighted() {
		return &s.farTails[node], s.independentDraws(node, 1), s.independentDraws(node, 1)
	}
	return &s.bodyTails[node], s.independentDraws(node, s.reachEfficiency(node)), s.independentDraws(node, bodyEfficiency)
}

// workOutFarTails returns every node's, beyond the losses that have a given chance. It needs the nodes' means and VaRs.
func (s *scenario) workOutFarTails(chance float64) []farTails {
	all := make([]farTails, len(s.tree.Nodes))
	parallel.For(len(all), func(i int) {
		f := &s.figures[i]
		if all[i].centre = f.mean.Value; !finite(f.mean.Value) {
			all[i].centre = min(f.valueAtRisk[0].Value, 0)
		}
		highest := f.valueAtRisk[len(f.valueAtRisk)-1]
		if all[i].spread = max(highest.Value-all[i].centre, 0); finite(highest.High) {
			all[i].spread = max(highest.High-all[i].centre, 0)
		}
		if s.tree.Nodes[i].IsRisk() {
			s.setFarTailsOfRisk(&all[i], i, chance)
		}
	})
	var setLayers func(i int)
	setLayers = func(i int) {
		for _, l := range s.tree.Nodes[i].Layers {
			all[l.PayoutNode].setLayered(&all[i], layering{0, 1, []tree.Layer{l}}, chance)
			all[l.NetNode].setLayered(&all[i], layering{1, -1, []tree.Layer{l}}, chance)
			setLayers(l.PayoutNode)
			setLayers(l.NetNode)
		}
	}
	s.reinsureFarTails(all)
	// Parts come after their parent, so going backwards meets them first.
	for i := len(all) - 1; i >= 0; i-- {
		n := &s.tree.Nodes[i]
		if n.IsSum() {
			all[i].setSum(n.Parts, chance, func(part int) farTails { return s.retained(all, part, chance) })
		}
		if n.Kind != results.Layer {
			setLayers(i)
		}
	}
	return all
}

func (s *scenario) setFarTailsOfRisk(t *farTails, node int, chance float64) {
	risk := s.tree.Nodes[node].Risk
	loss, isExact := s.Laws[risk].Exact.(*marginals.Loss)
	periods := 1.0
	if !isExact {
		loss, periods = s.Job.Risks[risk].Loss, s.periods()
	}
	// Each period has its own chance of a loss beyond reach.
	t.lower, t.upper = farTailOf(loss, -1, chance/periods), farTailOf(loss, 1, chance/periods)
	for _, side := range []*farTail{&t.lower, &t.upper} {
		side.excess, side.squares = periods*side.excess, periods*side.squares
	}
	if !isExact {
		// The marginal is only a guide to such a risk, as to one net of treaties or summed over periods.
		t.lower.end, t.upper.end = math.Inf(1), math.Inf(1)
	}
	if s.Tally.Nodes[node] == nil {
		return
	}
	// The risk does not follow its marginal. Its tails are taken to keep their shape,
	// and to stretch as much as its VaR did.
	stretch := 1.0
	isLoan := jobfile.Of(s.Job).Risks[risk].IsLoan() // A loan's loss is bounded by its exposure, however likely it becomes.
	if own := loss.VaR(s.Job.Levels[len(s.Job.Levels)-1]) - loss.Mean(); own > 0 && !isLoan {
		stretch = max(t.spread/own, 1)
	}
	_, below, otherwise, twoValued := loss.Step()
	best, worst := s.span(risk)
	if loss.Falls() {
		best, worst = worst, best
	}
	// A condition on the risk's group can take a heavy tail away too.
	lower, upper := loss.TailIndex()
	lightened := func(own, now float64) bool { return s.Conditioned && finite(own) && !finite(now) }
	for side, cutOff := range map[*farTail]bool{
		&t.lower: finite(best) || lightened(lower, s.tailIndexes[node].lower),
		&t.upper: finite(worst) || lightened(upper, s.tailIndexes[node].upper),
	} {
		switch {
		case twoValued:
			side.step, side.jump = math.Abs(below-otherwise), math.Abs(below-otherwise)
		case cutOff:
			side.excess, side.squares, side.jump = 0, 0, side.step
		default:
			side.excess, side.squares, side.jump = stretch*side.excess, stretch*stretch*side.squares, stretch*side.jump
		}
	}
}

// farTailOf returns a loss's upper tail for sign 1, and its lower for −1.
func farTailOf(loss *marginals.Loss, sign, chance float64) farTail {
	// between returns E[X − from] and E[(X − from)²] over the mirrored values in (from, to].
	between := func(from, to float64) (first, second float64) {
		lo, hi := from, to
		if sign < 0 {
			lo, hi = math.Nextafter(-to, math.Inf(-1)), math.Nextafter(-from, math.Inf(-1))
		}
		probability, mean, variance := loss.Between(lo, hi)
		distance := max(sign*mean-from, 0)
		if math.IsNaN(distance + variance) {
			return math.Inf(1), math.Inf(1)
		}
		return probability * distance, probability * (variance + distance*distance)
	}
	least, most := loss.Range()
	t := farTail{reach: loss.VaR(1 - chance), end: most}
	if sign < 0 {
		t = farTail{reach: -loss.VaR(chance), end: -least}
	}
	median := sign * loss.At(0)
	if t.reach < t.end {
		first, second := between(t.reach, math.Inf(1))
		t.excess, t.squares, t.jump = first, second, first/chance
		if t.reach > median {
			t.squares += 2 * first * (t.reach - median)
		}
	}
	const leastAtom = 0.01
	if atom := 1 - loss.Above(sign*median) - loss.Below(sign*median); atom < leastAtom {
		return t
	}
	// The outcomes that carry the mean have the size E[X²]/E[X]: for a loan, its loss.
	if first, second := between(median, t.reach); first > 0 {
		t.step, t.jump = second/first, max(t.jump, second/first)
	}
	return t
}

// retained returns the tails of what a node adds to its parent.
func (s *scenario) retained(all []farTails, node int, chance float64) farTails {
	n, gross := &s.tree.Nodes[node], &all[node]
	if n.Retained == nil {
		return *gross
	}
	keep := layering{1, -1, slices.DeleteFunc(slices.Clone(n.Layers), func(l tree.Layer) bool { return !l.Ceded })}
	net := farTails{centre: keep.at(gross.centre)}
	net.spread = max(keep.at(gross.centre+gross.spread)-net.centre, 0)
	net.setLayered(gross, keep, chance)
	return net
}
