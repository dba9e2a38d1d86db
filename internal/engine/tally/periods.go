package tally

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// anyPeriodEvent counts the draws in which an event holds after any period, such as ruin.
// It notes those as the periods go by, and hands them to a counter with one member, which is 1 there.
type anyPeriodEvent struct {
	Event
	thresholds []float64
	lower      bool
	atLeast    int32

	passed   [kernel.Width]int32 // how many members have passed their thresholds in the period in hand
	happened [kernel.Width]float64
}

func newAnyPeriodEvent(b *weighted.Block, thresholds []float64, lower bool, atLeast int) Event {
	return &anyPeriodEvent{Event: newEvent(b, []float64{0.5}, false, 1), thresholds: thresholds, lower: lower, atLeast: int32(atLeast)}
}

func (e *anyPeriodEvent) fork(b *weighted.Block) Event {
	return &anyPeriodEvent{Event: e.Event.fork(b), thresholds: e.thresholds, lower: e.lower, atLeast: e.atLeast}
}

func (e *anyPeriodEvent) merge(other Event) { e.Event.merge(other.(*anyPeriodEvent).Event) }

func (e *anyPeriodEvent) Add(member int, losses []float64) {
	compare := kernel.Above
	if e.lower {
		compare = kernel.Below
	}
	for i := range compare(losses, e.thresholds[member]).All() {
		e.passed[i]++
	}
}

func (e *anyPeriodEvent) endPeriod() {
	for i, members := range &e.passed {
		if members >= e.atLeast {
			e.happened[i] = 1
		}
	}
	clear(e.passed[:])
}

func (e *anyPeriodEvent) EndBlock(draws int) {
	e.endPeriod()
	e.Event.Add(0, e.happened[:draws])
	e.Event.EndBlock(draws)
	clear(e.happened[:])
}

// InAnyPeriodEvent reports whether an event looks at a node's losses before the last period.
func (p *Plan) InAnyPeriodEvent(node int) bool {
	return slices.ContainsFunc(p.eventsOf[node], func(m membership) bool { return p.Job.Events[m.event].AnyPeriod })
}

// AddOnTheWay takes one node's losses up to a period that is not the last.
func (t *Tally) AddOnTheWay(node int, losses []float64) {
	for _, m := range t.eventsOf[node] {
		if e, watches := t.Events[m.event].(*anyPeriodEvent); watches {
			e.Add(m.place, losses)
		}
	}
}

// EndPeriod follows the last AddOnTheWay of a period.
func (t *Tally) EndPeriod() {
	for _, event := range t.Events {
		if e, watches := event.(*anyPeriodEvent); watches {
			e.endPeriod()
		}
	}
}
