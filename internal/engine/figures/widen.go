package figures

import (
	"math"
	"strconv"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/internal/text"
)

// A normal interval goes by the scatter of the draws, so it knows nothing of an
// outcome that none of them shows. This file widens it by what the risks' laws say of those.

// leastWidening is the least share by which a side of an interval is lengthened. Leaving
// out less costs under 3 in 100 of coverage, and light tails keep the textbook interval.
const leastWidening = 0.2

// lengthened returns one side of a mean's interval, given the part of the mean that lies beyond
// the reach of the draws, and what one rare outcome in one draw would add to it.
//
// The second gives Wilson's score interval: a true mean that is higher by d has more such
// outcomes, and so a variance that is higher by d × oneOutcome. With none seen, it allows 3.84.
func lengthened(side, beyondReach, oneOutcome float64) float64 {
	shift := interval.Z95 * interval.Z95 * max(oneOutcome, 0) / 2
	if longer := max(side+beyondReach, shift+math.Hypot(shift, side)); longer > (1+leastWidening)*side {
		return longer
	}
	return side
}

// raise moves the interval's upper end out, but not past the most that the figure can be.
func (f *figure) raise(beyondReach, oneOutcome, most float64) {
	side := f.High - f.Value
	if longer := lengthened(side, beyondReach, oneOutcome); longer > side {
		f.High = max(min(f.Value+longer, most), f.High)
	}
}

// lower is the mirror image of raise.
func (f *figure) lower(beyondReach, oneOutcome, least float64) {
	mirrored := f.negated()
	mirrored.raise(beyondReach, oneOutcome, -least)
	*f = mirrored.negated()
}

// widenFigures widens the intervals of each node's simulated mean, sd and ES.
func (s *scenario) widenFigures() {
	for i := range s.figures {
		if s.Tally.Nodes[i] == nil {
			continue
		}
		s.includePresample(i, &s.figures[i])
		f := &s.figures[i]
		t, draws, bodyDraws := s.reachOf(i)
		up, down := min(t.upper.jump, t.upper.end-f.mean.Value), min(t.lower.jump, t.lower.end+f.mean.Value)
		f.mean.raise(t.upper.excess, up/draws, t.upper.end)
		f.mean.lower(t.lower.excess, down/bodyDraws, -t.lower.end)

		// The variance is a mean of squares, so it is widened in the same way.
		sd, jump := f.sd.Value, max(up, down, 0)
		side, squares := f.sd.High*f.sd.High-sd*sd, t.lower.squares+t.upper.squares
		if longer := lengthened(side, squares, jump*jump/draws); longer > side {
			f.sd.High = math.Sqrt(sd*sd + longer)
			s.noteBeyondReach(i, "sd", sd, math.Sqrt(sd*sd+squares)-sd, math.Sqrt(sd*sd+side)-sd)
		}

		for k, level := range s.Job.Levels {
			varEfficiency, _ := s.Tally.Nodes[i].Tails[k].Efficiencies()
			es, beyond := &f.es[k], 1-level
			if beyond*draws >= thinTail*(1-1e-9) { // A thinner tail has a warning of its own, or is not one that the draws aim at.
				s.noteBeyondReach(i, "es at "+text.Level(level), es.Value, t.upper.excess/beyond, es.High-es.Value)
			}
			es.raise(t.upper.excess/beyond, min(t.upper.jump, t.upper.end-es.Value)/(beyond*draws), t.upper.end)

			// The draws beyond VaR may be too many by chance. Where the next loss down is far
			// below, the true tail has that loss in their place, which their scatter does not show.
			at := f.valueAtRisk[k]
			own, displaced := es.Value-es.Low, (at.Value-at.Low)*interval.Z95/math.Sqrt(beyond*s.independentDraws(i, varEfficiency))
			es.lower(math.Hypot(own, displaced)-own, 0, at.Low)
		}
	}
}

// widenShares widens a node's shares of VaR and ES at one level. An unbounded node
// is one that can be of any size while the total is at its VaR. Inflation is that of the ranked years.
func (s *scenario) widenShares(node, level int, a *euler.Allocation, ofVaR, ofES *figure, unbounded bool, inflation float64) {
	t, largestJump := &s.farTails[node], math.Inf(1)
	if !unbounded {
		// While the total stays at VaR, the node can take on only what the others give up.
		// That is their share of capital, unless a layer takes the rest.
		capital := func(i int) float64 { return s.figures[i].valueAtRisk[level].Value - s.farTails[i].centre }
		largestJump = math.Abs(capital(tree.Total) - (ofVaR.Value - t.centre))
		if s.tree.AnyCeded {
			largestJump = max(largestJump, capital(node))
		}
		largestJump = max(largestJump, t.upper.step)
	}
	// When another node jumps while the total stays at VaR, this one gives way.
	if others := s.farTails[tree.Total].upper.jump; others > t.upper.jump && !unbounded {
		ofVaR.lower(0, min(others, ofVaR.Value-t.centre)*inflation/a.VaRDraws, -t.lower.end)
	}
	t.widenShare(ofVaR, 0, a.VaRDraws/inflation, largestJump)
	if s.ByChance != nil && s.ByChance[node] {
		return // Every draw of the tail has its chance of default, so none of its outcomes is missing.
	}
	t.widenShare(ofES, t.upper.excess/(1-s.Job.Levels[level]), a.ESDraws/inflation, math.Inf(1))
}

// widenShare widens a node's mean over some draws, in which no outcome adds more than
// largestJump. It then keeps the interval within the values that the node can take.
func (t *farTails) widenShare(share *figure, beyondReach, draws, largestJump float64) {
	up := min(t.upper.jump, t.upper.end-share.Value, largestJump)
	// A loan that defaulted in every one of the draws may yet survive in another.
	down := min(max(t.lower.step, min(t.upper.step, share.Value-t.centre)), t.lower.end+share.Value)
	share.raise(beyondReach, up/draws, t.upper.end)
	share.lower(0, down/draws, -t.lower.end)
	share.Low, share.High = max(share.Low, min(-t.lower.end, share.Value)), min(share.High, max(t.upper.end, share.Value))
}

// beyondReach is a figure that rests largely on losses that the draws rarely reach.
type beyondReach struct {
	node    int
	measure string
	amount  float64
}

// noteBeyondReach remembers a figure of the total or a group if more of it lies beyond reach
// than its normal interval allows for, and that is over 1% of the total's or 5% of a group's.
func (s *scenario) noteBeyondReach(node int, measure string, value, amount, side float64) {
	least := 0.05
	if node == tree.Total {
		least = 0.01
	}
	if !s.tree.Nodes[node].IsSum() || !finite(amount) || !(amount > side && amount > least*math.Abs(value)) {
		return
	}
	// A node's last figure, which is the ES at the highest level, stands for its others.
	if last := len(s.beyondReach) - 1; last >= 0 && s.beyondReach[last].node == node {
		s.beyondReach = s.beyondReach[:last]
	}
	s.beyondReach = append(s.beyondReach, beyondReach{node, measure, amount})
}

// warnOfReach names the nodes whose figures are likely too low. It leaves out what the base scenario has said.
func (s *scenario) warnOfReach() {
	if len(s.beyondReach) == 0 || s.base != nil && len(s.base.beyondReach) > 0 {
		return
	}
	first, others := s.beyondReach[0], ""
	var names []string
	for _, b := range s.beyondReach[1:] {
		names = append(names, strconv.Quote(s.tree.Nodes[b.node].Name))
	}
	if names != nil {
		others = "; the same goes for " + text.List(names, namesShown)
	}
	subject := strconv.Quote(s.tree.Nodes[first.node].Name)
	if first.node == tree.Total {
		subject = "the total"
	}
	s.warnf("about %s of the %s of %s comes from losses too rare for %s draws to reach, so the figure is more often too low than too high, "+
		"and its interval is widened to allow for that%s", text.Significant(first.amount, 2), first.measure, subject, text.Count(s.Draws), others)
}
