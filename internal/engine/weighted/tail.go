package weighted

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// TailConfig says what a Tail measures. Most fields are as in risk.TailConfig.
type TailConfig struct {
	Level  float64
	Margin float64 // how many standard errors the window reaches on each side; 6 if 0
	Centre float64
	// PartCentres, if set, asks for allocation, and holds a typical value of each part.
	PartCentres []float64
	// OnlyVaR leaves out ES. At a level below a half, it is then the weight below VaR
	// that is counted, since the error in the sum of all the weights would swamp a low level.
	OnlyVaR bool
	// Guess is what a trial of the same model found. It may be nil, at some cost in speed.
	Guess *Guess
}

// Guess says roughly where VaR lies.
type Guess struct {
	pivot  float64 // a function of the job alone
	lo, hi float64 // a window that almost surely holds it
}

// Tail finds the exact VaR and ES at one level, in memory that grows with the square
// root of the number of draws.
//
// As in risk.Tail, single draws are kept in a window around VaR, which narrows as they
// come in. But here a third of all draws may lie beyond VaR, which is too many to add up
// one by one. So those above a pivot, a fixed guess at VaR, are added up on the vector
// kernels a block at a time. Only the few between the pivot and VaR are then added or
// taken off singly. Neither set depends on where the window was, so neither do the bits.
type Tail struct {
	block  *Block
	config TailConfig
	pivot  float64

	seen       int64
	overPivot  pool     // the draws above the pivot
	correction pool     // adds those between the pivot and the window, or takes them off
	loans      loanSums // what overPivot leaves out of the book's loans
	book       Book

	lo, hi     float64
	inside     []draw // strictly between lo and hi
	atLo, atHi pool   // all in atLo if the two are equal
	overWindow mass
	narrowAt   int  // the length of inside at which to narrow
	missed     bool // two windows that were merged had nothing in common

	reading *reading // kept from read until the draws change

	// In the block in hand, this holds the weights of the draws above the pivot.
	weights []float64
}

// NewTail returns an empty tail.
func NewTail(b *Block, config TailConfig) *Tail {
	t := &Tail{block: b, config: config, pivot: math.Inf(1), lo: math.Inf(-1), hi: math.Inf(1), narrowAt: fewestToNarrow}
	if g := config.Guess; g != nil {
		t.pivot = g.pivot
		if config.Margin == 0 {
			t.lo, t.hi = g.lo, g.hi
		}
	}
	if config.OnlyVaR {
		t.pivot = math.Inf(1)
	}
	if config.PartCentres != nil {
		t.weights = kernel.NewColumns(1).At(0)
	}
	return t
}

// Fork returns an empty tail for another goroutine's block. It starts from this one's window.
func (t *Tail) Fork(b *Block) *Tail {
	fork := NewTail(b, t.config)
	fork.lo, fork.hi, fork.narrowAt = t.lo, t.hi, max(fewestToNarrow, len(t.inside))
	return fork
}

// mirrored reports whether the tail works on the losses with their signs changed.
func (t *Tail) mirrored() bool {
	return t.config.OnlyVaR && t.config.Level < 0.5
}

// Add takes the losses in the block in hand. The block knows its first draw.
func (t *Tail) Add(_ uint64, losses []float64) {
	b := t.block
	if t.mirrored() {
		kernel.Affine(b.scratch(3), losses, -1, 0)
		losses = b.scratch(3)
	}
	t.seen, t.reading = t.seen+int64(len(losses)), nil
	t.overWindow.addAbove(b, losses, t.hi)
	from, to := math.Nextafter(t.lo, math.Inf(-1)), t.hi
	if !t.config.OnlyVaR {
		t.addOverPivot(losses, kernel.Above(losses, t.pivot).Count())
		// A draw below the window and the pivot counts for nothing, and one above both has been counted.
		from, to = min(from, t.pivot), max(to, t.pivot)
	}
	singles := kernel.Above(losses, from).AndNot(kernel.Above(losses, to))
	for i := range singles.All() {
		t.place(draw{losses[i], b.weights[i], b.first + uint64(i)})
	}
	if len(t.inside) >= t.narrowAt {
		t.narrow()
	}
}

func (t *Tail) addOverPivot(losses []float64, count int) {
	b := t.block
	weights, deviations, weighted := b.scratch(0), b.scratch(1), b.scratch(2)
	if t.weights != nil {
		weights = t.weights[:len(losses)]
	}
	b.weightsAbove(weights, losses, t.pivot)
	t.overPivot.count += int64(count)
	t.overPivot.addAll(b, weights)
	t.overPivot.cubes.Add(kernel.Dot(weights, b.squares))
	t.overPivot.own.addBlock(losses, weights, t.config.Centre)
	kernel.Affine(deviations, losses, 1, -t.config.Centre)
	kernel.Mul(weighted, weights, deviations)
	t.overPivot.plainSquares.Add(kernel.Dot(weighted, deviations))
}

// place puts a draw in the window, or corrects for it if it lies between the window and the pivot.
func (t *Tail) place(d draw) {
	switch {
	case d.loss > t.hi || d.loss < t.lo:
		if sign := t.correctionFor(d.loss, t.hi); sign != 0 {
			d.weight *= sign
			t.correction.add(d, &t.config)
		}
	case d.loss == t.lo:
		t.atLo.add(d, &t.config)
	case d.loss == t.hi:
		t.atHi.add(d, &t.config)
	default:
		t.inside = append(t.inside, d)
	}
}

// correctionFor returns what turns the draws above the pivot into those above a limit:
// 1 if a draw with this loss is to be added, −1 if it is to be taken off, and otherwise 0.
func (t *Tail) correctionFor(loss, limit float64) float64 {
	switch overLimit := loss > limit; {
	case t.config.OnlyVaR || overLimit == (loss > t.pivot):
		return 0
	case overLimit:
		return 1
	}
	return -1
}

// Settle replays the draws waiting for it, in whole blocks. That keeps the memory of a tail with parts small.
func (t *Tail) Settle(replay euler.Replay) {
	for _, p := range [...]*pool{&t.correction, &t.atLo, &t.atHi} {
		p.settle(replay, t.config.PartCentres, kernel.Width)
	}
}

// Merge takes over the draws of a tail with the same configuration, and leaves that one unusable.
func (t *Tail) Merge(other *Tail) {
	lo, hi := max(t.lo, other.lo), min(t.hi, other.hi)
	t.seen, t.reading = t.seen+other.seen, nil
	if t.missed = t.missed || other.missed || lo > hi; t.missed {
		return
	}
	t.shrink(lo, hi)
	other.shrink(lo, hi)
	t.inside = append(t.inside, other.inside...)
	theirs := other.pools()
	for i, p := range t.pools() {
		p.merge(theirs[i], false)
	}
	t.loans.merge(&other.loans)
	t.overWindow.merge(&other.overWindow, false)
	t.narrow()
}

func (t *Tail) pools() [4]*pool {
	return [4]*pool{&t.overPivot, &t.correction, &t.atLo, &t.atHi}
}

func (t *Tail) code(c *wire.Coder) {
	c.Int(&t.seen)
	c.Float(&t.lo)
	c.Float(&t.hi)
	c.Bool(&t.missed)
	wire.Slice(c, &t.inside, func(d *draw) { d.code(c) })
	for _, p := range t.pools() {
		p.code(c, len(t.config.PartCentres))
	}
	t.overWindow.code(c)
	t.loans.code(c)
}

func (t *Tail) MarshalBinary() ([]byte, error) { return wire.Marshal(t.code), nil }

func (t *Tail) UnmarshalBinary(data []byte) error {
	t.reading = nil
	return wire.Unmarshal(data, t.code)
}
