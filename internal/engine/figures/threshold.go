package figures

import (
	"math"

	"github.com/riskagg/aggregate/risk"
)

// probabilityOf returns an event's probability, with an interval that takes in the error of any simulated threshold.
func (s *scenario) probabilityOf(event int) risk.Estimate {
	p := s.Tally.Events[event].Probability()
	if s.Release1 || s.Tally.ThresholdErrors == nil || s.Tally.ThresholdErrors[event] == nil {
		return p
	}
	e := s.Tally.ThresholdErrors[event]
	// In the base scenario the same draws set the thresholds and are counted against
	// them. A threshold that errs then only takes out some of the count's own error.
	if s.base == nil && !e.AtAtom {
		return p
	}
	least, most := e.AtEnds[0].Probability(), e.AtEnds[1].Probability()
	if least.Value > most.Value {
		least, most = most, least
	}
	// side joins the count's own error with the shift that the thresholds can cause.
	side := func(own, shift, errorAtShifted float64) float64 {
		// A threshold that has jumped is off by the whole shift, and the count's error
		// comes on top. A shift that dwarfs that error may be such a jump, across a gap.
		if e.AtAtom || shift > 3*own {
			return max(shift+errorAtShifted, own)
		}
		return math.Hypot(own, shift)
	}
	return risk.Estimate{
		Value: p.Value,
		Low:   max(p.Value-side(p.Value-p.Low, p.Value-least.Value, least.Value-least.Low), 0),
		High:  min(p.Value+side(p.High-p.Value, most.Value-p.Value, most.High-most.Value), 1),
	}
}
