// Package hooks lists what the engine needs of a copula beyond the public API. An exported
// name must stay as it is in every later release, while these may change with the engine.
package hooks

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/piecewise"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// Handle carries hooks of type T. It has no exported field or method, so a public type
// can embed one and show nothing of it to other modules.
type Handle[T any] struct{ value T }

// NewHandle returns what a public type embeds.
func NewHandle[T any](hooks T) Handle[T] { return Handle[T]{hooks} }

func (h Handle[T]) hooks() T { return h.value }

// Of returns the hooks of a value that embeds a Handle: a [Sampler] for a *copula.Sampler,
// and a [Block] for a *copula.Block.
func Of[T any](owner interface{ hooks() T }) T { return owner.hooks() }

// Sampler is the engine's view of a copula.Sampler.
type Sampler interface {
	// Variable describes what the copula draws before it takes a member's score: a t copula's T, or
	// an Archimedean copula's log(E/V). A table from that straight to the loss saves a pass over the
	// draws. It reports false if the score is not simply a table of such a variable.
	Variable(member int) (piecewise.Variable, bool)

	// Systematic says how a member depends on the drivers: the share of its normal
	// variable's variance that they explain, and the persistence of that part from one
	// period to the next. The persistence is NaN if the drivers behind it differ in theirs.
	// Under a t copula the normal variable is not yet the score, and isScore is false.
	Systematic(member int) (share, persistence float64, isScore bool)

	// Loadings gives that part, before any t copula's mixing, as a weighted sum of a block's Factors.
	Loadings(member int) []Loading
}

// Loading is a weight on one of a block's factors.
type Loading struct {
	Factor int
	Weight float64
}

// Block is the engine's view of a copula.Block. A place is the position of a draw in the
// block. As there, a result is read-only, and valid until the next call.
type Block interface {
	Defaults

	// Variable returns the values of a member's [Sampler.Variable], which it must have.
	Variable(member int) []float64

	// Factors returns the columns that a member's [Sampler.Loadings] are on, if it has any.
	// Members with the same Batch have the same.
	Factors(member int) kernel.Columns

	// Batch returns the random numbers at a member's draws, in the current period.
	// With them a risk can have more noise than its score.
	Batch(member int) *random.Batch

	// OuterBatch returns the batch of the outermost copula, whose addresses are the draws' own.
	OuterBatch() *random.Batch
}

// Defaults is the part of a Block that serves members with a Cutoff, such as loans.
type Defaults interface {
	// DrawsBelow lists, in order, the places at which a member's score is below its
	// cutoff. Where they are few this costs much less than its scores.
	DrawsBelow(member int) []uint16

	// AddBelow adds an amount to sum, which has a value for every place, at the places of DrawsBelow.
	AddBelow(sum []float64, member int, amount float64)

	// ChanceBelow returns the chance, in each draw, that a member's score is below its cutoff, given
	// everything but the noise of the member's own obligor. It returns nil where that chance has
	// no closed form, as under any copula but the Gaussian and t.
	ChanceBelow(member int) []float64

	// IsBelow reports whether one place is among a member's DrawsBelow. For a member that has a
	// ChanceBelow it costs much less than that list, and leaves the column of chances valid.
	IsBelow(member, place int) bool
}
