package figures

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// mostNodesSideBySide is the size of the largest tree whose levels are allocated at once. Each takes some 300 bytes a node meanwhile.
var mostNodesSideBySide = 200_000

// addAllocation adds the scenario's rows of the allocation and drivers tables.
func (s *scenario) addAllocation() {
	levels, whole := s.Job.Levels, &s.figures[tree.Total]
	allocations := make([]euler.Allocation, len(levels))
	oneByOne := len(s.tree.Nodes) > mostNodesSideBySide
	if !oneByOne {
		parallel.For(len(levels), func(k int) { allocations[k] = s.allocate(k) })
	}
	signs := s.tree.Signs()
	type column struct {
		measure      string
		level, whole float64
		shares       []risk.Estimate
	}
	var columns []column
	for k, level := range levels {
		if oneByOne {
			allocations[k] = s.allocate(k)
		}
		es, vars, capital := s.shares(k, &allocations[k], signs)
		columns = append(columns,
			column{results.VaR, level, whole.valueAtRisk[k].Value, estimatesOf(vars)},
			column{results.ES, level, whole.es[k].Value, estimatesOf(es)},
			column{results.Capital, level, whole.valueAtRisk[k].Value - whole.mean.Value, estimatesOf(capital)})
		for d, name := range s.sampler.Drivers() {
			score := allocations[k].ES[len(s.tree.Nodes)+d].Value
			s.out.Tables.Drivers = append(s.out.Tables.Drivers, results.Driver{
				Scenario: s.Name, Driver: name, Level: level, Score: score, Percentile: special.NormalCDF(score),
			})
		}
		allocations[k] = euler.Allocation{}
	}

	table := &s.out.Tables.Allocation
	*table = makeRoom(s.out, *table, len(s.tree.Nodes)*len(columns))
	for i := range len(s.tree.Nodes) + len(s.tree.Unmeasured) {
		n, shareIn := s.allocatedNode(i)
		if !n.IsSum() && signs[i] == 0 || n.Kind == results.Total {
			continue
		}
		for _, c := range columns {
			share := shareIn(c.shares)
			row := results.Allocation{
				Scenario: s.Name, Node: n.Name, Kind: n.Kind, Parent: n.Parent, Measure: c.measure, Level: c.level,
				Value: s.number(share.Value), Share: s.number(share.Value / c.whole), Unit: s.Job.Unit,
			}
			row.Low, row.High = s.interval(share)
			*table = append(*table, row)
		}
		if !s.out.endNode() {
			return
		}
	}
}

// setAsideExactLevels frees the own VaR and ES of a very large tree's loans, which are quickly worked out again by the function that
// it returns. The allocation needs a risk's own VaR only where a layer is ceded.
func (s *scenario) setAsideExactLevels() (restore func()) {
	if len(s.tree.Nodes) <= mostNodesSideBySide || s.tree.AnyCeded {
		return func() {}
	}
	var loans []int32
	for risk, node := range s.tree.RiskNodes {
		if _, _, _, twoValued := s.Job.Risks[risk].Loss.Step(); twoValued && s.Tally.Nodes[node] == nil {
			loans, s.figures[node].valueAtRisk, s.figures[node].es = append(loans, int32(risk)), nil, nil
		}
	}
	return func() {
		parallel.For(len(loans), func(i int) {
			f, again := &s.figures[s.tree.RiskNodes[loans[i]]], exactFigures(s.Laws[loans[i]].Exact, s.Job.Levels)
			f.valueAtRisk, f.es = again.valueAtRisk, again.es
		})
	}
}

// estimatesOf drops the figures' methods, which shares do not have, and two fifths of their memory.
func estimatesOf(shares []figure) []risk.Estimate {
	estimates := make([]risk.Estimate, len(shares))
	for i := range shares {
		estimates[i] = shares[i].Estimate
	}
	return estimates
}

// allocate returns the shares of every node and driver at one level, as the draws alone give them.
func (s *scenario) allocate(level int) euler.Allocation {
	tail, replay := s.Tally.Nodes[tree.Total].Tails[level], s.NewReplay()
	if s.Release1 {
		return tally.Must(tally.PlainTail(tail).AllocateAsRelease1(replay))
	}
	return s.allocateBand(tally.Must(tail.Band(replay)), replay)
}

// shares returns each node's share of the total's three figures at one level.
func (s *scenario) shares(level int, a *euler.Allocation, signs []float64) (es, vars, capital []figure) {
	n := len(s.tree.Nodes)
	es, vars, capital = make([]figure, n), make([]figure, n), make([]figure, n)
	signed := func(i int, f figure) figure {
		if signs[i] < 0 {
			return f.negated()
		}
		return f
	}
	unboundedNodes := unboundedAtVaR(s.tree, a.VaR)
	varEfficiency, esEfficiency := s.Tally.Nodes[tree.Total].Tails[level].Efficiencies()
	for i := range n {
		es[i] = simulated(risk.Estimate(a.ES[i]), 1, s.tailIndexes[i].upper)
		vars[i] = figure{risk.Estimate(a.VaR[i]), results.Simulated}
		if !s.Release1 {
			// The total picks the draws of every share, so its ranked years count for all of them.
			vars[i], es[i] = s.withPresample(tree.Total, vars[i], varEfficiency), s.withPresample(tree.Total, es[i], esEfficiency)
			s.widenShares(i, level, a, &vars[i], &es[i], unboundedNodes[i], s.inflation(tree.Total, varEfficiency))
		}
		es[i], vars[i] = signed(i, es[i]), signed(i, vars[i])
	}
	whole := &s.figures[tree.Total]
	s.reconcileLoans(es, whole.es[level].Value, signs)
	reconcile(s.tree, vars, signs, whole.valueAtRisk[level].Value)
	for i, unbounded := range unboundedNodes {
		if unbounded {
			vars[i] = simulated(vars[i].Estimate, 1, s.tailIndexes[i].upper)
		}
		capital[i] = vars[i].minus(signed(i, s.figures[i].mean))
	}
	// This moves nothing but rounding, unless a ceded layer left the total's mean to be simulated directly.
	reconcile(s.tree, capital, signs, whole.valueAtRisk[level].Value-whole.mean.Value)
	return es, vars, capital
}

// unboundedAtVaR marks the nodes that can be of any size while the total is at its
// VaR, because their excess is then ceded without limit. Their own tails decide
// whether their shares exist.
func unboundedAtVaR(t *tree.Tree, shares []euler.Estimate) []bool {
	unbounded := make([]bool, len(t.Nodes))
	paysWithoutLimit := func(l tree.Layer) bool {
		return l.Ceded && !finite(l.Limit) && shares[l.PayoutNode].Value > 0
	}
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if unbounded[i] || slices.ContainsFunc(n.Layers, paysWithoutLimit) && n.Retained.FinalSlope() == 0 {
			for _, under := range slices.Concat([]int{i}, n.Parts, n.CededPayouts()) {
				unbounded[under] = true
			}
		}
	}
	return unbounded
}

// reconcile makes the shares of the risks and ceded layers add up to the whole,
// and each group's the sum of those under it, wherever they exist.
func reconcile(t *tree.Tree, shares []figure, signs []float64, whole float64) {
	var leaves []float64
	for i, sign := range signs {
		if sign != 0 {
			leaves = append(leaves, shares[i].Value)
		}
	}
	if !finite(whole) || slices.ContainsFunc(leaves, func(x float64) bool { return !finite(x) }) {
		return
	}
	risk.Spread(leaves, whole)
	for i, sign := range signs {
		if sign != 0 {
			shares[i], leaves = shares[i].movedTo(leaves[0]), leaves[1:]
		}
	}
	addUp(t, shares)
}

// reconcileLoans makes the shares of ES add up where some go by the loans' chances of default. What
// is missing is the noise of the defaults themselves, so it is spread over those loans, and joins their errors.
func (s *scenario) reconcileLoans(es []figure, whole float64, signs []float64) {
	if s.ByChance == nil {
		return
	}
	var loans float64
	for i, sign := range signs {
		if s.ByChance[i] {
			loans += es[i].Value
		} else if sign != 0 {
			whole -= es[i].Value
		}
	}
	if !finite(whole) || loans <= 0 {
		return
	}
	for i, byChance := range s.ByChance {
		if f := &es[i]; byChance {
			moved := f.Value * whole / loans
			*f = f.movedTo(moved).withError(moved - f.Value)
			f.Low = max(f.Low, 0)
		}
	}
	// A group's interval is that of its own defaults, from which the sum of its loans' shares differs by noise.
	own := map[int]float64{}
	for i := range s.tree.Nodes {
		if s.tree.Nodes[i].IsSum() {
			own[i] = es[i].Value
		}
	}
	addUp(s.tree, es)
	for i, value := range own {
		es[i] = es[i].withError(es[i].Value - value)
	}
}

// addUp moves each sum's share to that of its parts together.
func addUp(t *tree.Tree, shares []figure) {
	// Parts come after their parent, so going backwards meets them first.
	for i := len(t.Nodes) - 1; i >= 0; i-- {
		if !t.Nodes[i].IsSum() {
			continue
		}
		var sum float64
		for _, part := range t.Nodes[i].Parts {
			sum += shares[part].Value
			for _, payout := range t.Nodes[part].CededPayouts() {
				sum += shares[payout].Value
			}
		}
		shares[i] = shares[i].movedTo(sum)
	}
}
