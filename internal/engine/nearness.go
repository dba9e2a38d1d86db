package engine

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// A pilot cannot wait for a rare event to happen. It steps towards one by the draws that come
// nearest. A member of an event counts 1 if it passes its threshold, and otherwise the
// part of the way that it has come from its median. A draw's nearness is the mean of the
// highest of those counts, over as many members as the event needs.

// mostEventAims bounds the events that a mixture aims at. Any more would each get too few draws to gain.
const mostEventAims = 32

// eventAims says how to work out the nearness of draws to the job's events.
type eventAims struct {
	events   []*eventAim         // nil for one whose thresholds are not known yet
	memberOf map[int][]memberAim // by node
}

type eventAim struct {
	members, atLeast int
	anyPeriod        bool // the nearness is that of the period that comes nearest
}

type memberAim struct {
	event     int
	sign      float64 // −1 for a lower event
	threshold float64
	distance  float64 // from the node's median to the threshold; infinite if that is not beyond the median
}

// eventAims returns the aims for the events' thresholds. Given nil, it leaves out the events
// whose thresholds must be simulated.
func (m *model) eventAims(thresholds [][]float64) *eventAims {
	plan, centres := m.engine.plan, m.centres()
	events := plan.Job.Events[:min(len(plan.Job.Events), mostEventAims)]
	aims := &eventAims{events: make([]*eventAim, len(events)), memberOf: map[int][]memberAim{}}
	simulated := thresholds != nil
	if !simulated {
		thresholds = plan.Thresholds(nil)
	}
	for i, event := range events {
		if plan.InSecondPass(i) && !simulated {
			continue
		}
		aims.events[i] = &eventAim{members: len(event.Nodes), atLeast: event.AtLeast, anyPeriod: event.AnyPeriod}
		for place, threshold := range plan.Ties.Strict(event, thresholds[i]) {
			node, a := m.tree.Index[event.Nodes[place]], memberAim{event: i, sign: 1, threshold: threshold}
			if event.Lower {
				a.sign = -1
			}
			// A threshold within rounding of the median, as for a loan's default, has no way that leads to it.
			if a.distance = a.sign * (threshold - centres[node]); !(a.distance > 1e-9*math.Abs(threshold)) {
				a.distance = math.Inf(1)
			}
			aims.memberOf[node] = append(aims.memberOf[node], a)
		}
	}
	return aims
}

func (a *eventAims) watches(node int) bool {
	return len(a.memberOf[node]) > 0
}

func newSample(draws int, aims *eventAims) *proposal.Sample {
	s := &proposal.Sample{Weights: make([]float64, draws), Totals: make([]float64, draws), Nearness: make([][]float64, len(aims.events))}
	for i, event := range aims.events {
		if event != nil {
			s.Nearness[i] = make([]float64, draws)
		}
	}
	return s
}

// sampleWriter is the watcher that puts a worker's blocks into a pilot's sample.
type sampleWriter struct {
	sample    *proposal.Sample
	first     int64 // the sample's first draw
	aims      *eventAims
	simulator *simulator

	totals [kernel.Width]float64
	// shortfalls holds, by event and draw, how far each member so far falls short of passing: 0 if it passes.
	shortfalls [mostEventAims][kernel.Width][]float64
	// nearest holds, by event, each draw's greatest nearness in the periods so far.
	nearest [mostEventAims][]float64
}

func (w *sampleWriter) take(node int, values []float64) {
	if node == tree.Total {
		copy(w.totals[:], values)
	}
	for _, a := range w.aims.memberOf[node] {
		w.takeMember(a, values)
	}
}

func (w *sampleWriter) takeOnTheWay(node int, values []float64) {
	for _, a := range w.aims.memberOf[node] {
		if w.aims.events[a.event].anyPeriod {
			w.takeMember(a, values)
		}
	}
}

func (w *sampleWriter) takeMember(a memberAim, values []float64) {
	for i, value := range values {
		shortfall := 0.0
		if !(a.sign*value > a.sign*a.threshold) {
			// A member that does not pass must be seen to fall short, and one that is far off must not outweigh the others.
			const least, most = 1e-6, 2
			if shortfall = 1; !math.IsInf(a.distance, 1) {
				shortfall = min(max(a.sign*(a.threshold-value)/a.distance, least), most)
			}
		}
		w.shortfalls[a.event][i] = append(w.shortfalls[a.event][i], shortfall)
	}
}

func (w *sampleWriter) endBlock(first int64, rows int) error {
	at := int(first - w.first)
	copy(w.sample.Totals[at:], w.totals[:rows])
	copy(w.sample.Weights[at:], w.simulator.weights()[:rows])
	for e, event := range w.aims.events {
		if event != nil {
			w.noteNearness(e)
			copy(w.sample.Nearness[e][at:], w.nearest[e][:rows])
			w.nearest[e] = w.nearest[e][:0]
		}
	}
	return nil
}

func (w *sampleWriter) endPeriod() {
	for e, event := range w.aims.events {
		if event != nil && event.anyPeriod {
			w.noteNearness(e)
		}
	}
}

// noteNearness turns an event's shortfalls into each draw's nearness, and keeps that if no earlier period came nearer.
func (w *sampleWriter) noteNearness(e int) {
	event := w.aims.events[e]
	for i, shortfalls := range &w.shortfalls[e] {
		if event.atLeast < event.members {
			slices.Sort(shortfalls)
		}
		var sum float64
		for _, shortfall := range shortfalls[:event.atLeast] {
			sum += shortfall
		}
		w.shortfalls[e][i] = shortfalls[:0]
		if nearness := 1 - sum/float64(event.atLeast); i < len(w.nearest[e]) {
			w.nearest[e][i] = max(w.nearest[e][i], nearness)
		} else {
			w.nearest[e] = append(w.nearest[e], nearness)
		}
	}
}

func (w *sampleWriter) close(err error) error { return err }
