package copula

import (
	"math"
	"slices"
)

// A tree gives groups of risks copulas of their own. A group is one member of the
// copula around it, where its score ranks its total (Arbenz, Hummel and Mainik, 2012).
// A total has no quantile function, so some years of the group are simulated ahead
// and sorted. The score picks the year at its percentile, and the group's own copula
// draws that year again.

// tree is what a Sampler has of its groups. The Sampler itself is the outermost copula's.
type tree struct {
	branches       []branch // the outermost first, and each before those inside it
	risks, drivers []place  // by their numbers in the whole tree
	// forRanking is set where only one group's years are wanted. The outermost copula is then drawn only if it is read.
	forRanking bool
}

// place is a member or a driver of one branch.
type place struct{ branch, index int }

// branch is one copula of a tree.
type branch struct {
	name    string
	sampler *Sampler
	seat    place   // the member that stands for it in the copula around it
	risks   []int   // its own, and those of the groups inside it
	ranking Ranking // nil while the group's years are the draws themselves
}

// NewTree returns the sampler of a tree of copulas. A member of top, or of a group, whose
// name is in groups stands for that group. The result's members are all the others, in
// the order of risks, and its drivers are top's and then the groups'.
//
// Conditions on top's own members and drivers are given to top. Those deeper in the tree
// are given here: they must be ranges within one group, and the only conditions.
//
// The groups stay independent of everything else until [Sampler.Ranked] is called.
func NewTree(top *Sampler, groups map[string]*Sampler, risks []string, given []Condition) (*Sampler, error) {
	t, numbers := &tree{risks: make([]place, len(risks))}, make(map[string]int, len(risks))
	for i, name := range risks {
		numbers[name] = i
	}
	if err := t.add(branch{sampler: top}, groups, numbers); err != nil {
		return nil, err
	}
	if len(t.branches[0].risks) != len(risks) {
		return nil, refuse("groups", "the tree has %d risks, but %d are named", len(t.branches[0].risks), len(risks))
	}
	s := *top
	s.tree = t
	if err := s.conditionInside(given); err != nil {
		return nil, err
	}
	return s.withHooks(), nil
}

// add appends a branch and those inside it. It takes each risk that it finds out of numbers.
func (t *tree) add(b branch, groups map[string]*Sampler, numbers map[string]int) error {
	k := len(t.branches)
	if slices.ContainsFunc(t.branches, func(other branch) bool { return other.sampler == b.sampler }) || b.sampler.tree != nil {
		return refuse("groups", "the group %q needs a sampler of its own", b.name)
	}
	if _, conditioned := b.sampler.Given(); k > 0 && conditioned {
		return refuse("given", "the conditions inside %q must be given to the tree", b.name)
	}
	if g := b.sampler.graph(); k > 0 && g != nil && g.memory != nil {
		return refuse("groups", "the drivers of %q cannot persist: each period picks one of the group's years afresh; "+
			"let the group load on a persistent driver around it", b.name)
	}
	t.branches = append(t.branches, b)
	for i := range b.sampler.Drivers() {
		t.drivers = append(t.drivers, place{k, i})
	}
	for i, m := range b.sampler.list.members {
		if inner := groups[m.Name]; inner != nil {
			next := len(t.branches)
			if err := t.add(branch{name: m.Name, sampler: inner, seat: place{k, i}}, groups, numbers); err != nil {
				return err
			}
			t.branches[k].risks = append(t.branches[k].risks, t.branches[next].risks...)
			continue
		}
		risk, known := numbers[m.Name]
		if !known {
			return refuse("groups", "%q is not among the risks, or is in the tree twice", m.Name).ofRisk(m.Name)
		}
		delete(numbers, m.Name)
		t.risks[risk], t.branches[k].risks = place{k, i}, append(t.branches[k].risks, risk)
	}
	return nil
}

// conditionInside leaves conditions within a group to rejection. They change which of the group's
// years come up, and so its total and all that depends on it, in a way that no copula can draw directly.
func (s *Sampler) conditionInside(given []Condition) error {
	if len(given) == 0 {
		return nil
	}
	k := slices.IndexFunc(s.tree.branches, func(b branch) bool { return b.sampler.has(given[0]) })
	if k < 1 {
		return refuse("given", "there is no risk or driver %q inside a group", given[0].Name)
	}
	group := s.tree.branches[k]
	if _, conditioned := s.Given(); conditioned || slices.ContainsFunc(given, func(c Condition) bool { return !group.sampler.has(c) }) {
		return refuse("given", "%q is inside the group %q, which has its own dependence, so the scenario's other conditions must be on that group's members or drivers too",
			given[0].Name, group.name)
	}
	if i := slices.IndexFunc(given, func(c Condition) bool { return c.At != 0 }); i >= 0 {
		return refuse("given", "at_level on %q has probability 0, and inside the group %q it cannot be sampled directly; "+
			"give a narrow range with above_level and below_level", given[i].Name, group.name)
	}
	// The group's own law is not changed by the copula around it, so it alone gives the probability.
	alone, err := NewSampler(group.sampler.copula, group.sampler.list.members, given)
	if err != nil {
		return err
	}
	if alone.probability < leastAcceptance {
		return refuse("given", "the conditions inside the group %q have a probability of %.3g, too rare to sample: rejection needs 1 in %.0f",
			group.name, alone.probability, 1/leastAcceptance)
	}
	s.byRejection, s.probability, s.acceptance = slices.Concat(alone.direct, alone.byRejection), alone.probability, alone.probability
	for i := range s.byRejection {
		s.byRejection[i].branch = k
	}
	return nil
}

// has reports whether a condition is on one of the sampler's own members or drivers.
func (s *Sampler) has(c Condition) bool {
	if c.Driver {
		return slices.Contains(s.Drivers(), c.Name)
	}
	return slices.ContainsFunc(s.list.members, func(m Member) bool { return m.Name == c.Name })
}

// locate returns the sampler whose own member a risk is, and its number there.
func (s *Sampler) locate(risk int) (*Sampler, int) {
	if s.tree == nil {
		return s, risk
	}
	p := s.tree.risks[risk]
	return s.tree.branches[p.branch].sampler, p.index
}

func (t *tree) driverNames() (names []string) {
	for _, b := range t.branches {
		names = append(names, b.sampler.Drivers()...)
	}
	return names
}

// spanOf returns the range to which conditions confine a member of a branch.
func (s *Sampler) spanOf(p place) (lo, hi float64) {
	view := *s.tree.branches[p.branch].sampler
	if p.branch > 0 && len(s.byRejection) > 0 && s.byRejection[0].branch == p.branch {
		view.byRejection = s.byRejection
	}
	return view.Span(p.index)
}

// pair is the dependence between the two members that hold two risks, in the innermost copula that has both.
func (t *tree) pair(i, j int) Pair {
	a, b := t.risks[i], t.risks[j]
	for a.branch != b.branch {
		// A branch comes after those around it, so the later one cannot hold the other.
		if a.branch > b.branch {
			a = t.branches[a.branch].seat
		} else {
			b = t.branches[b.branch].seat
		}
	}
	return t.branches[a.branch].sampler.Pair(a.index, b.index)
}

// quadratic is the nested square-root formula of Solvency II, squared: a group's
// weight in the copula around it is the root of its own quadratic form.
func (t *tree) quadratic(weights []float64) (float64, bool) {
	byBranch := make([][]float64, len(t.branches))
	for k, b := range t.branches {
		if b.sampler.plan.factorModel == nil {
			return 0, false
		}
		byBranch[k] = make([]float64, len(b.sampler.list.members))
	}
	for risk, p := range t.risks {
		byBranch[p.branch][p.index] = weights[risk]
	}
	for k := len(t.branches) - 1; k > 0; k-- {
		b := t.branches[k]
		byBranch[b.seat.branch][b.seat.index] = math.Sqrt(b.sampler.variance(byBranch[k]))
	}
	return t.branches[0].sampler.variance(byBranch[0]), true
}
