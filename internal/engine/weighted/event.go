package weighted

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/interval"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/risk"
)

// Event weighs the draws in which enough of its members pass their thresholds.
type Event struct {
	block      *Block
	thresholds []float64
	lower      bool
	atLeast    int

	draws, count int64
	hits, misses mass
	passes       []exact.Sum // the weight of each member's passes

	passed []float64 // how many members have passed so far, in each draw of the block in hand
}

// NewEvent returns the event that atLeast members are strictly above their
// thresholds, or strictly below them if lower. It keeps the slice.
func NewEvent(b *Block, thresholds []float64, lower bool, atLeast int) *Event {
	return &Event{
		block: b, thresholds: thresholds, lower: lower, atLeast: atLeast,
		passes: make([]exact.Sum, len(thresholds)), passed: make([]float64, kernel.Width),
	}
}

// Fork returns an empty count of the same event, for another goroutine's block.
func (e *Event) Fork(b *Block) *Event {
	return NewEvent(b, e.thresholds, e.lower, e.atLeast)
}

// Add takes one member's losses in the block in hand.
func (e *Event) Add(member int, losses []float64) {
	passing, sign := e.block.scratch(0), 1.0
	if e.lower {
		sign = -1
	}
	kernel.Affine(passing, losses, sign, -sign*e.thresholds[member])
	kernel.Step(passing, e.block.column(zeros), passing, 1, 0)
	e.passes[member].Add(kernel.Dot(passing, e.block.weights))
	kernel.Add(e.passed[:len(losses)], e.passed[:len(losses)], passing)
}

// EndBlock counts a block of so many draws, once every member has been added.
func (e *Event) EndBlock(draws int) {
	b, passed, weights := e.block, e.passed[:draws], e.block.scratch(0)
	enough := float64(e.atLeast) - 0.5
	e.draws += int64(draws)
	e.count += int64(kernel.Above(passed, enough).Count())
	b.weightsAbove(weights, passed, enough)
	e.hits.addAll(b, weights)
	kernel.AddScaled(weights, b.weights, weights, -1)
	e.misses.addAll(b, weights)
	clear(passed)
}

// Merge takes over the draws of an event with the same thresholds.
func (e *Event) Merge(other *Event) {
	e.draws, e.count = e.draws+other.draws, e.count+other.count
	e.hits.merge(&other.hits, false)
	e.misses.merge(&other.misses, false)
	for i, weight := range other.passes {
		e.passes[i].Merge(weight)
	}
}

// Count is the number of draws in which the event happened.
func (e *Event) Count() int64 {
	return e.count
}

// Probability returns the event's chance. If the draws with it outweigh those without,
// it is 1 less the chance of the latter, so that a sure event has a chance of exactly 1.
func (e *Event) Probability() risk.Estimate {
	rarer := e.rarer()
	p := rarer.chance(e.draws)
	if rarer == &e.misses {
		return risk.Estimate{Value: 1 - p.Value, Low: 1 - p.High, High: 1 - p.Low}
	}
	return p
}

func (e *Event) rarer() *mass {
	if e.hits.weight.Value() <= e.misses.weight.Value() {
		return &e.hits
	}
	return &e.misses
}

// Efficiency returns how many plain draws each weighted one is worth to the event.
func (e *Event) Efficiency() float64 {
	return e.rarer().efficiency(e.draws)
}

// efficiency is that of the estimated chance of these draws. An outcome that none shows might have had the largest weight.
func (m *mass) efficiency(draws int64) float64 {
	p := m.weight.Value() / float64(draws)
	if p == 0 {
		return 1.0 / MostWeight
	}
	return efficiency(p*(1-p), m.squares.Value()/float64(draws)-p*p)
}

// chance returns the draws' weight over n, with Wilson's score interval for the number
// of plain draws that would give it the same variance.
func (m *mass) chance(draws int64) risk.Estimate {
	p, plain := min(m.weight.Value()/float64(draws), 1), float64(draws)*m.efficiency(draws)
	centre := (p*plain + interval.Z95*interval.Z95/2) / (plain + interval.Z95*interval.Z95)
	half := interval.Z95 * math.Sqrt(p*(1-p)*plain+interval.Z95*interval.Z95/4) / (plain + interval.Z95*interval.Z95)
	return risk.Estimate{Value: p, Low: max(0, min(p, centre-half)), High: min(1, max(p, centre+half))}
}

// Independent returns the event's probability were its members independent.
// known gives a member's own probability of passing, or false to use its weight.
func (e *Event) Independent(known func(member int) (float64, bool)) float64 {
	all := e.hits.weight.Value() + e.misses.weight.Value()
	return risk.NewEvent(e.thresholds, e.lower, e.atLeast).Independent(func(member int) (float64, bool) {
		if p, ok := known(member); ok {
			return p, true
		}
		passes := e.passes[member].Value()
		if passes > all/2 {
			return 1 - (all-passes)/float64(e.draws), true
		}
		return passes / float64(e.draws), true
	})
}

func (e *Event) code(c *wire.Coder) {
	c.Int(&e.draws)
	c.Int(&e.count)
	e.hits.code(c)
	e.misses.code(c)
	for i := range e.passes {
		e.passes[i].Code(c)
	}
}

func (e *Event) MarshalBinary() ([]byte, error) { return wire.Marshal(e.code), nil }

func (e *Event) UnmarshalBinary(data []byte) error { return wire.Unmarshal(data, e.code) }
