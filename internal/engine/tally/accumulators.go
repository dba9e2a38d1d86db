package tally

import (
	"encoding"

	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/quantile"
	"github.com/riskagg/aggregate/risk"
)

// A tally's accumulators are those of package risk for plain draws, and those of package
// weighted for tail sampling. This file gives each pair one interface. Wherever a
// *weighted.Block is passed, nil stands for plain draws.
//
// An efficiency is the number of plain draws that one draw is worth to a figure. It is 1 for a plain draw.

// Accumulator is a part of a tally that can be stored and read back.
type Accumulator interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// part is an accumulator that workers share out and join again.
type part[T any] interface {
	Accumulator
	fork(b *weighted.Block) T
	merge(other T)
}

// Moments accumulates a node's mean and standard deviation.
type Moments interface {
	part[Moments]
	Add(losses []float64)
	Mean() risk.Estimate
	SD() risk.Estimate
	Efficiencies() (mean, sd float64)
}

// Tail accumulates a node's VaR and ES at one level, and for the total their allocation.
type Tail interface {
	part[Tail]
	Add(first uint64, losses []float64)
	Settle(replay risk.Replay)
	VaR() (risk.Estimate, error)
	ES() (risk.Estimate, error)
	Band(replay euler.Replay) (*euler.Band, error)
	HasAtomNearVaR() bool
	Efficiencies() (valueAtRisk, es float64)
	extend(draws int64)
}

// Curve accumulates a node's whole distribution, roughly.
type Curve interface {
	part[Curve]
	Add(losses []float64)
	Quantiles(draws int64, levels []float64) []float64
}

// Event accumulates the chance that enough nodes pass their thresholds.
type Event interface {
	part[Event]
	Add(member int, losses []float64)
	EndBlock(draws int)
	Count() int64
	Probability() risk.Estimate
	Independent(known func(member int) (float64, bool)) float64
	Efficiency() float64
}

type (
	plainMoments    struct{ *risk.Moments }
	weightedMoments struct{ *weighted.Moments }
)

func newMoments(b *weighted.Block, centre float64) Moments {
	if b == nil {
		return plainMoments{risk.NewMoments(centre)}
	}
	return weightedMoments{weighted.NewMoments(b, centre)}
}

func (m plainMoments) fork(*weighted.Block) Moments      { return plainMoments{m.Fork()} }
func (m plainMoments) merge(other Moments)               { m.Merge(other.(plainMoments).Moments) }
func (m plainMoments) Efficiencies() (mean, sd float64)  { return 1, 1 }
func (m weightedMoments) fork(b *weighted.Block) Moments { return weightedMoments{m.Fork(b)} }
func (m weightedMoments) merge(other Moments)            { m.Merge(other.(weightedMoments).Moments) }

type (
	plainTail    struct{ *risk.Tail }
	weightedTail struct{ *weighted.Tail }
)

// newTail returns an empty tail. The guess is for weighted draws, and may be nil.
func newTail(b *weighted.Block, c risk.TailConfig, guess *weighted.Guess) Tail {
	if b != nil {
		return weightedTail{weighted.NewTail(b, weighted.TailConfig{
			Level: c.Level, Margin: c.Margin, Centre: c.Centre, PartCentres: c.PartCentres, OnlyVaR: c.OnlyVaR, Guess: guess,
		})}
	}
	return plainTail{Must(risk.NewTail(c))} // The job's levels and draws were validated.
}

// PlainTail returns the workings of a tail of plain draws.
func PlainTail(t Tail) *quantile.Tail { return (*quantile.Tail)(t.(plainTail).Tail) }

func (t plainTail) fork(*weighted.Block) Tail                { return plainTail{t.Fork()} }
func (t plainTail) merge(other Tail)                         { t.Merge(other.(plainTail).Tail) }
func (t plainTail) extend(draws int64)                       { PlainTail(t).Extend(draws) }
func (t plainTail) Band(r euler.Replay) (*euler.Band, error) { return PlainTail(t).Band(r) }
func (t plainTail) HasAtomNearVaR() bool                     { return PlainTail(t).HasAtomNearVaR() }
func (t plainTail) Efficiencies() (valueAtRisk, es float64)  { return 1, 1 }
func (t weightedTail) fork(b *weighted.Block) Tail           { return weightedTail{t.Fork(b)} }
func (t weightedTail) merge(other Tail)                      { t.Merge(other.(weightedTail).Tail) }
func (t weightedTail) extend(int64)                          {} // It goes by the draws that it has seen.
func (t weightedTail) Settle(replay risk.Replay)             { t.Tail.Settle(replay) }

type (
	plainCurve    struct{ *risk.Curve }
	weightedCurve struct{ *weighted.Curve }
)

func newCurve(b *weighted.Block) Curve {
	if b == nil {
		return plainCurve{new(risk.Curve)}
	}
	return weightedCurve{weighted.NewCurve(b)}
}

func (c plainCurve) fork(*weighted.Block) Curve      { return newCurve(nil) }
func (c plainCurve) merge(other Curve)               { c.Merge(other.(plainCurve).Curve) }
func (c weightedCurve) fork(b *weighted.Block) Curve { return newCurve(b) }
func (c weightedCurve) merge(other Curve)            { c.Merge(other.(weightedCurve).Curve) }

type (
	plainEvent    struct{ *risk.Event }
	weightedEvent struct{ *weighted.Event }
)

func newEvent(b *weighted.Block, thresholds []float64, lower bool, atLeast int) Event {
	if b == nil {
		return plainEvent{risk.NewEvent(thresholds, lower, atLeast)}
	}
	return weightedEvent{weighted.NewEvent(b, thresholds, lower, atLeast)}
}

func (e plainEvent) fork(*weighted.Block) Event      { return plainEvent{e.Fork()} }
func (e plainEvent) merge(other Event)               { e.Merge(other.(plainEvent).Event) }
func (e plainEvent) Efficiency() float64             { return 1 }
func (e weightedEvent) fork(b *weighted.Block) Event { return weightedEvent{e.Fork(b)} }
func (e weightedEvent) merge(other Event)            { e.Merge(other.(weightedEvent).Event) }
