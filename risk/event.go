package risk

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Event counts the draws in which enough of its members pass their thresholds.
type Event struct {
	thresholds []float64
	lower      bool
	atLeast    int

	draws, hits int64
	passes      []int64 // of each member alone

	// The block under way: where every member so far has passed, or, if not all
	// need to, how many have.
	all    kernel.Mask
	passed *[kernel.Width]int32
}

var everyDraw = kernel.Below(make([]float64, kernel.Width), 1)

// NewEvent returns the event that atLeast members are strictly above their
// thresholds, or strictly below them if lower. It keeps the slice.
func NewEvent(thresholds []float64, lower bool, atLeast int) *Event {
	e := &Event{
		thresholds: thresholds, lower: lower, atLeast: atLeast,
		passes: make([]int64, len(thresholds)), all: everyDraw,
	}
	if atLeast < len(thresholds) {
		e.passed = new([kernel.Width]int32)
	}
	return e
}

// Fork returns an empty count of the same event.
func (e *Event) Fork() *Event {
	return NewEvent(e.thresholds, e.lower, e.atLeast)
}

// Add takes one member's losses in the current block.
func (e *Event) Add(member int, losses []float64) {
	compare := kernel.Above
	if e.lower {
		compare = kernel.Below
	}
	passing := compare(losses, e.thresholds[member])
	e.passes[member] += int64(passing.Count())
	if e.passed == nil {
		e.all = e.all.And(passing)
		return
	}
	for i := range passing.All() {
		e.passed[i]++
	}
}

// EndBlock counts a block of so many draws, once every member has been added.
func (e *Event) EndBlock(draws int) {
	e.draws += int64(draws)
	if e.passed == nil {
		e.hits += int64(e.all.Count())
		e.all = everyDraw
		return
	}
	for _, members := range e.passed[:draws] {
		if int(members) >= e.atLeast {
			e.hits++
		}
	}
	clear(e.passed[:])
}

// Merge takes over the draws of an event with the same thresholds.
func (e *Event) Merge(other *Event) {
	e.draws += other.draws
	e.hits += other.hits
	for i, count := range other.passes {
		e.passes[i] += count
	}
}

// Count is the number of draws in which the event happened.
func (e *Event) Count() int64 {
	return e.hits
}

// Probability returns the event's frequency with Wilson's score interval,
// which stays sensible for a count of 0.
func (e *Event) Probability() Estimate {
	n, hits := float64(e.draws), float64(e.hits)
	centre := (hits + interval.Z95*interval.Z95/2) / (n + interval.Z95*interval.Z95)
	half := interval.Z95 * math.Sqrt(hits*(n-hits)/n+interval.Z95*interval.Z95/4) / (n + interval.Z95*interval.Z95)
	p := hits / n
	// At a count of 0 or n the end is p itself, but for rounding.
	return Estimate{p, max(0, min(p, centre-half)), min(1, max(p, centre+half))}
}

// Independent returns the event's probability were its members independent.
// known gives a member's own probability of passing, or false to use its frequency.
func (e *Event) Independent(known func(member int) (float64, bool)) float64 {
	// chances[j] is the probability that least + j members have passed so far.
	// Counts too unlikely to matter are trimmed, which keeps thousands of members cheap.
	const negligible = 1e-300
	chances, least := []float64{1}, 0
	var reached float64
	for member, count := range e.passes {
		p, ok := known(member)
		if !ok {
			p = float64(count) / float64(e.draws)
		}
		chances = append(chances, 0)
		for j := len(chances) - 1; j > 0; j-- {
			chances[j] = chances[j]*(1-p) + chances[j-1]*p
		}
		chances[0] *= 1 - p
		if last := len(chances) - 1; least+last == e.atLeast || chances[last] < negligible {
			if least+last == e.atLeast {
				reached += chances[last]
			}
			chances = chances[:last]
		}
		toCome := len(e.passes) - member - 1
		for len(chances) > 0 && (chances[0] < negligible || least+toCome < e.atLeast) {
			chances, least = chances[1:], least+1
		}
		if len(chances) == 0 {
			break
		}
	}
	return min(reached, 1)
}

func (e *Event) code(c *wire.Coder) {
	c.Int(&e.draws)
	c.Int(&e.hits)
	for i := range e.passes {
		c.Int(&e.passes[i])
	}
}

// MarshalBinary returns what has been counted.
func (e *Event) MarshalBinary() ([]byte, error) { return wire.Marshal(e.code), nil }

// UnmarshalBinary restores an event that was made with the same thresholds.
func (e *Event) UnmarshalBinary(data []byte) error { return wire.Unmarshal(data, e.code) }
