// Package occurrence simulates risks claim by claim, or event by event.
//
// A model is a compound, or the risks of a catastrophe catalogue. Any of its years
// can be made from an address. Where the copula must rank the model's annual loss,
// package ranked turns the score into that address. Elsewhere the address is the
// draw's own number, and nothing is simulated ahead.
package occurrence

import (
	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Years holds one model's years in a block of draws.
type Years struct {
	// Annual has a column for each of the model's risks: its loss in the year.
	Annual kernel.Columns

	// Parts says whose each of Losses is. Those of one occurrence follow each
	// other, and a year's occurrences come in an order that depends on that year alone.
	Parts  []Part
	Losses []float64

	// Unlisted is the largest of a compound's claims that are too small for any treaty, and
	// so are left out of Parts. It is nil for a catalogue, all of whose events are listed.
	Unlisted []float64
}

// Part is one risk's part in an occurrence.
type Part struct {
	Risk int32 // its place among the model's risks
	Draw int16 // the place in the block
	Last bool  // it is the occurrence's last part
}

func newYears(risks int) *Years {
	return &Years{Annual: kernel.NewColumns(risks)}
}

func (y *Years) reset() {
	y.Parts, y.Losses = y.Parts[:0], y.Losses[:0]
	for risk := range y.Annual.Len() {
		clear(y.Annual.At(risk))
	}
}

// addUp sets Annual, which must be clear, from the parts.
func (y *Years) addUp() {
	for i, p := range y.Parts {
		y.Annual.At(int(p.Risk))[p.Draw] += y.Losses[i]
	}
}

// maker makes a model's years. Each goroutine has its own.
type maker interface {
	// make returns the years at kernel.Width addresses, valid until the next call. Claims of floor or less may be left unlisted.
	make(addresses []uint64, floor float64) *Years
}

// totalsOf returns what ranked.Build needs to sort a model's years by their loss, summed
// over its risks. If keep is set, it is shown each block of years, from several goroutines.
func totalsOf(newMaker func() maker, floor float64, keep func(first uint64, y *Years)) func() ranked.Totals {
	return func() ranked.Totals {
		m, addresses := newMaker(), make([]uint64, kernel.Width)
		return func(first uint64, totals []float64) {
			for i := range addresses {
				addresses[i] = first + uint64(i)
			}
			y := m.make(addresses, floor)
			clear(totals)
			for risk := range y.Annual.Len() {
				kernel.Add(totals, totals, y.Annual.At(risk))
			}
			if keep != nil {
				keep(first, y)
			}
		}
	}
}
