package figures

import (
	"math"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/tree"
)

// tailIndex holds, for each side, the order from which a node's moments are
// infinite. Draws cannot tell: their mean is finite even where the true one is not.
type tailIndex struct {
	lower, upper float64
}

var lightTails = tailIndex{math.Inf(1), math.Inf(1)}

func (t tailIndex) heavier() float64 {
	return min(t.lower, t.upper)
}

// after returns the index of what a retention leaves.
func (t tailIndex) after(r *tree.Retention) tailIndex {
	switch slope := r.FinalSlope(); {
	case slope > 0:
		return t
	case slope < 0: // more than all of it is ceded, so large losses turn into gains
		return tailIndex{t.heavier(), math.Inf(1)}
	}
	return tailIndex{t.lower, math.Inf(1)}
}

// tailIndexOf returns a risk's tail index, without any tail that a condition on its own score cuts off.
func (s *scenario) tailIndexOf(risk int) (index tailIndex) {
	loss := s.Job.Risks[risk].Loss
	index.lower, index.upper = loss.TailIndex()
	best, worst := s.span(risk)
	if loss.Falls() {
		best, worst = worst, best
	}
	if finite(best) {
		index.lower = lightTails.lower
	}
	if finite(worst) {
		index.upper = lightTails.upper
	}
	return index
}

// span is the range to which conditions confine a risk's score. A condition holds in one period, so it confines no sum over several.
func (s *scenario) span(risk int) (lo, hi float64) {
	if s.Job.Periods > 1 {
		return math.Inf(-1), math.Inf(1)
	}
	return s.sampler.Span(risk)
}

// confineGroups lightens the tails that a condition on a group's total cuts off. With the total
// bounded above, a risk can be large only as far as the others of its group can be negative.
func (s *scenario) confineGroups(risks []tailIndex) {
	if !s.Conditioned || s.Job.Periods > 1 {
		return
	}
	s.sampler.Ranked(func(g copula.Group) copula.Ranking { // It lists every group with a condition, and draws nothing.
		heaviest := lightTails
		for _, risk := range g.Risks {
			heaviest = tailIndex{min(heaviest.lower, risks[risk].lower), min(heaviest.upper, risks[risk].upper)}
		}
		for _, risk := range g.Risks {
			if finite(g.Hi) {
				risks[risk].upper = max(risks[risk].upper, heaviest.lower)
			}
			if finite(g.Lo) {
				risks[risk].lower = max(risks[risk].lower, heaviest.upper)
			}
		}
		return copula.Ranking{}
	})
}

// workOutTailIndexes gives each sum the heaviest tails of its parts.
func (s *scenario) workOutTailIndexes() []tailIndex {
	indexes := make([]tailIndex, len(s.tree.Nodes))
	var set func(i int, index tailIndex)
	set = func(i int, index tailIndex) {
		indexes[i] = index
		for _, l := range s.tree.Nodes[i].Layers {
			payout := lightTails
			if math.IsInf(l.Limit, 1) && l.Share != 0 {
				payout.upper = index.upper
			}
			set(l.PayoutNode, payout)
			set(l.NetNode, index.after(l.Retention))
		}
	}
	risks := make([]tailIndex, len(s.Job.Risks))
	for i := range risks {
		risks[i] = s.tailIndexOf(i)
	}
	s.confineGroups(risks)
	s.reinsureTails(risks, set)
	// Parts come after their parent, so going backwards meets them first.
	for i := len(indexes) - 1; i >= 0; i-- {
		n, index := &s.tree.Nodes[i], lightTails
		if n.IsRisk() {
			index = risks[n.Risk]
		} else if !n.IsSum() {
			continue
		}
		for _, part := range n.Parts {
			added := indexes[part]
			if retained := s.tree.Nodes[part].Retained; retained != nil {
				added = added.after(retained)
			}
			index = tailIndex{min(index.lower, added.lower), min(index.upper, added.upper)}
		}
		set(i, index)
	}
	return indexes
}
