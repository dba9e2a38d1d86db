package figures

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/treaty"
	"github.com/riskagg/aggregate/job"
)

// Draws cannot tell how heavy a tail is. This file carries what is known of the gross risks' tails through the treaties.

// cession is what the treaties do to one risk's very largest losses.
type cession struct {
	kept  float64 // the share of them that no unlimited treaty takes
	index float64 // the tail index of what the risk cedes
	far   farTail // of what it cedes
}

// isUnlimited reports whether a treaty's recovery grows with a loss of any size.
func isUnlimited(t *job.Treaty) bool {
	return t.Share > 0 && math.IsInf(min(t.Limit, t.AggregateLimit), 1)
}

// reinsureTails turns the risks' tail indexes from gross to net, and sets those of the treaties' nodes.
func (s *scenario) reinsureTails(risks []tailIndex, set func(node int, index tailIndex)) {
	s.cessions = map[int]*cession{}
	taken := map[int]float64{} // the share of each risk's largest losses that the treaties of this priority take
	for i := range s.Job.Treaties {
		t, recovery := &s.Job.Treaties[i], lightTails
		for _, risk := range t.Risks {
			if s.cessions[risk] == nil {
				s.cessions[risk] = &cession{kept: 1, index: lightTails.upper}
			}
			if c := s.cessions[risk]; isUnlimited(t) {
				recovery.upper, c.index = min(recovery.upper, risks[risk].upper), min(c.index, risks[risk].upper)
				taken[risk] += t.Share
			}
		}
		set(s.tree.Index[t.Name], recovery)
		if t.ReinstatementNode != "" {
			set(s.tree.Index[t.ReinstatementNode], lightTails)
		}
		if i+1 < len(s.Job.Treaties) && s.Job.Treaties[i+1].Priority == t.Priority {
			continue
		}
		const rounding = 1e-9 // of shares such as 0.7 and 0.3
		for risk, share := range taken {
			s.cessions[risk].kept *= math.Abs(1 - share)
			if share > 1+rounding { // More than all of it is ceded, so large losses turn into gains.
				risks[risk].lower = risks[risk].heavier()
			}
			if share > 1-rounding {
				risks[risk].upper, s.cessions[risk].kept = lightTails.upper, 0
			}
		}
		clear(taken)
	}
}

// times returns the part of a far tail that falls to a share of the loss.
func (t farTail) times(share float64) farTail {
	if share == 0 {
		t.excess, t.squares, t.jump = 0, 0, t.step
	} else {
		t.excess, t.squares, t.jump = share*t.excess, share*share*t.squares, max(share*t.jump, t.step)
	}
	return t
}

// reinsureFarTails sets the far tails of the treaties' nodes, and takes off the risks' what is ceded without limit.
// A treaty that the draws seldom or never reach may yet pay a whole limit in one more of them.
func (s *scenario) reinsureFarTails(all []farTails) {
	for i := range s.Job.Treaties {
		t := &s.Job.Treaties[i]
		if t.Share == 0 {
			continue
		}
		far := farTail{end: t.Share * treaty.Capacity(t) * s.periods()}
		for _, risk := range t.Risks {
			gross := all[s.tree.RiskNodes[risk]].upper.times(t.Share)
			far.jump = max(far.jump, gross.jump)
			if isUnlimited(t) {
				far.excess, far.squares = far.excess+gross.excess, far.squares+gross.squares
			}
		}
		if !isUnlimited(t) {
			far.jump = t.Share * min(t.Limit, t.AggregateLimit)
		}
		for _, risk := range t.Risks {
			c := s.cessions[risk]
			c.far.jump = max(c.far.jump, far.jump)
		}
		s.setFarTailOfTreaty(&all[s.tree.Index[t.Name]], far)
		if t.ReinstatementNode != "" {
			var premiums farTail
			for _, rate := range t.Reinstatements {
				premiums.jump, premiums.end = max(premiums.jump, rate*t.Premium), premiums.end+rate*t.Premium*s.periods()
			}
			s.setFarTailOfTreaty(&all[s.tree.Index[t.ReinstatementNode]], premiums)
		}
	}
	for risk, c := range s.cessions {
		upper := &all[s.tree.RiskNodes[risk]].upper
		if c.kept < 1 {
			c.far.excess = (1 - c.kept) * upper.excess
			*upper = upper.times(c.kept)
		}
	}
}

func (s *scenario) setFarTailOfTreaty(t *farTails, upper farTail) {
	upper.reach = min(t.centre+t.spread, upper.end)
	t.upper = upper
}

// periods is how many times the treaties renew in a draw.
func (s *scenario) periods() float64 { return float64(s.Job.Periods) }

// preferGrossLessCeded takes a risk's net mean as its exact gross mean less the mean of what it
// cedes, where that is more precise. A limited recovery has an interval even if the risk has none.
func (s *scenario) preferGrossLessCeded() {
	s.extras(tally.Ceded, func(node, place int) {
		risk := s.tree.Nodes[node].Risk
		if gross, known := s.GrossLaws[risk].Expectation(); known {
			c := s.cessions[risk]
			efficiency, _ := s.Tally.Nodes[place].Moments.Efficiencies()
			ceded := s.withPresample(node, simulated(s.Tally.Nodes[place].Moments.Mean(), 1, c.index), efficiency)
			ceded.raise(c.far.excess, c.far.jump/float64(s.Draws), math.Inf(1))
			s.preferMean(node, exactly(gross).plus(ceded.negated()))
		}
	})
}
