package figures

import (
	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/marginals"
)

// allocateBand returns the shares that a band of draws gives.
//
// In a small loan book the true VaR can be an atom too rare for any draw to show: a common
// total with one more default. That needs only room for the loan within VaR's interval.
func (s *scenario) allocateBand(band *euler.Band, replay euler.Replay) euler.Allocation {
	band.FewOutcomes = s.hasFewOutcomes()
	a := euler.Allocate(band, len(s.tree.Nodes), replay)
	for i := 0; band.FewOutcomes && i < len(s.tree.Nodes); i++ {
		t, share := &s.farTails[i], &a.VaR[i]
		room := min(t.lower.end+t.upper.end, band.VaR.High-band.VaR.Low)
		share.Low, share.High = min(share.Low, share.Value-room), max(share.High, share.Value+room)
	}
	return a
}

// mostListedLoans is the size of the largest book whose outcomes, about a million, could be listed.
const mostListedLoans = 20

// hasFewOutcomes reports whether the risks are a few loans, or others of two values, beside any constants.
func (s *scenario) hasFewOutcomes() bool {
	loans := 0
	for _, law := range s.GrossLaws {
		loss, plain := law.Exact.(*marginals.Loss)
		if !plain {
			return false
		}
		if _, _, _, twoValued := loss.Step(); twoValued {
			loans++
		} else if least, most := loss.Range(); least < most {
			return false
		}
	}
	return loans <= mostListedLoans
}
