// Package source turns the scores of a block of draws into the risks' losses.
//
// At its simplest a risk's loss is its marginal at its score. Richer models are
// stages on top of that. A stage may read any scores, random numbers of its own,
// and the losses that the stages before it give, and it replaces the losses of
// several risks at once. Sources know one period at a time; a [Stack] takes them
// through the periods and adds the losses up.
//
// Sources fill columns. The first columns are the job's risks, in order. A stage
// may add more, for amounts such as a treaty's recovery.
package source

import (
	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Draws is the block of draws in hand, in one period.
type Draws struct {
	// Block has the risks' scores.
	Block *copula.Block
	// Hooks is the same block's defaults, variables and random numbers.
	Hooks hooks.Block
	// Noise is at the same draws, for streams that the copula does not use. Each
	// period has other numbers in the same stream.
	Noise *random.Batch
	// Period counts from 0.
	Period int
}

// Source gives some columns' losses. Each goroutine has its own.
type Source interface {
	// Load is called once the draws have moved, to another block or to the next
	// period. The sources of earlier stages have been loaded by then.
	Load()
	// Fill writes a column's losses in the period in hand. Columns may be asked
	// for in any order, several times or not at all.
	Fill(column int, losses []float64)
}

// Accumulator is a Source that can add a column's losses, over all periods so far,
// straight to a sum. That spares a loan a column of its own.
type Accumulator interface {
	Source
	// Accumulates reports whether AddSoFar serves a column.
	Accumulates(column int) bool
	// AddSoFar adds the losses to sum, with one addition for each draw.
	AddSoFar(column int, sum []float64)
}

// Stage replaces the losses of some risks, or adds columns.
type Stage struct {
	// Columns are those that the stage's source fills.
	Columns []int
	// New returns a source that reads the draws. Before fills any column as the
	// earlier stages have it, and must not be loaded.
	New func(draws *Draws, before Source) Source
	// Law gives what is known of one of the stage's risks in one period. If it is
	// nil, all their figures come from the draws.
	Law func(risk int) Law
	// Remembers is set if a period's losses depend on those before, as a loan's do. Law is then that of the sum over all periods.
	Remembers bool
	// Standalone is set if the source never asks before for its own columns, which then need no tables.
	Standalone bool
}
