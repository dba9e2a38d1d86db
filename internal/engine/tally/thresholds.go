package tally

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/risk"
)

// ThresholdError shows how an event's count moves with the error of its simulated thresholds.
type ThresholdError struct {
	// AtEnds counts the event with each such threshold at the low end of its interval, and at the high.
	AtEnds [2]Event
	// AtAtom is set if a threshold may be an atom of its node. It then errs by a jump, or not at all.
	AtAtom bool
}

// thresholdTail returns the tail that finds an event's threshold for a node, or nil if that is not simulated.
func (p *Plan) thresholdTail(base *Tally, event, node int) Tail {
	at := slices.Index(p.thresholdLevels[node], quantileLevel(p.Job.Events[event]))
	if !p.inSecondPass[event] || at < 0 {
		return nil
	}
	return base.Nodes[node].Tails[len(p.Job.Levels)+at]
}

// NewSecondTally returns an empty tally that counts only the events of the second pass.
// It counts each three times: at the thresholds that the base scenario's tally gave,
// and at the two ends of their intervals. WithEvents sorts the counts out.
func (p *Plan) NewSecondTally(base *Tally, thresholds [][]float64, isWeighted bool) *Tally {
	events := len(p.Job.Events)
	t := &Tally{Nodes: make([]*Statistics, len(p.Tree.Nodes)), eventsOf: slices.Clone(p.eventsOf), block: newBlock(isWeighted)}
	t.Events = p.newCounters(t.block, thresholds, true)
	for end := range 2 {
		moved := slices.Clone(thresholds)
		for i, event := range p.Job.Events {
			if !p.inSecondPass[i] {
				continue
			}
			moved[i] = slices.Clone(thresholds[i])
			for place, name := range event.Nodes {
				node := p.Tree.Index[name]
				t.eventsOf[node] = append(slices.Clip(t.eventsOf[node]), membership{(1+end)*events + i, place})
				if tail := p.thresholdTail(base, i, node); tail != nil {
					moved[i][place] = endsOf(Must(tail.VaR()))[end]
				}
			}
		}
		t.Events = append(t.Events, p.newCounters(t.block, moved, true)...)
	}
	return t
}

// endsOf returns the ends of a quantile's interval. With too few draws for one, it may be anywhere.
func endsOf(e risk.Estimate) [2]float64 {
	if math.IsNaN(e.Low) {
		return [2]float64{-math.MaxFloat64 / 2, math.MaxFloat64 / 2}
	}
	return [2]float64{e.Low, e.High}
}

// WithEvents returns a copy of a scenario's tally that also has the counts of its second pass.
// The two share their other accumulators.
func (p *Plan) WithEvents(main, second, base *Tally) *Tally {
	t, events := *main, len(p.Job.Events)
	t.Events = slices.Clone(t.Events)
	t.ThresholdErrors = make([]*ThresholdError, events)
	for i, event := range p.Job.Events {
		if !p.inSecondPass[i] {
			continue
		}
		t.Events[i] = second.Events[i]
		t.ThresholdErrors[i] = &ThresholdError{
			AtEnds: [2]Event{second.Events[events+i], second.Events[2*events+i]},
			AtAtom: slices.ContainsFunc(event.Nodes, func(name string) bool {
				tail := p.thresholdTail(base, i, p.Tree.Index[name])
				return tail != nil && tail.HasAtomNearVaR()
			}),
		}
	}
	return &t
}
