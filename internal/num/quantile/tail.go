// Package quantile finds the exact VaR and ES of a stream of draws, and gathers the
// sums that allocating them needs. Package risk is its public face.
package quantile

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Config says what a Tail measures. Its fields are those of risk.TailConfig, which explains them.
type Config struct {
	Level       float64
	Draws       int64
	Margin      float64
	Centre      float64
	PartCentres []float64
	OnlyVaR     bool
}

const (
	defaultMargin = 6
	// firstRoom is how many draws a window takes in before it first narrows.
	firstRoom = 128
)

// Tail finds the exact VaR and ES at one level, in memory that grows with the
// square root of the number of draws.
//
// Draws arrive in random order, so the final quantile is almost surely near the
// quantile of those seen so far. A tail keeps the draws inside a window around
// it, counts and sums the rest, and narrows the window as draws come in. Only
// the window's two ends can be atoms of any size, so they alone are counted
// instead of kept.
type Tail struct {
	config Config
	ranks  ranks

	seen         int64
	lo, hi       float64
	inside       []draw // strictly between lo and hi
	atLo, atHi   pool   // all in atLo if the two are equal
	above        pool
	sum, squares exact.Sum // of the draws above
	room         int       // the length of inside at which to narrow
	missed       bool      // two windows that were merged had nothing in common
}

type draw struct {
	loss  float64
	index uint64
}

// NewTail returns an empty tail.
func NewTail(config Config) (*Tail, error) {
	if !(config.Level > 0 && config.Level < 1) {
		return nil, fmt.Errorf("level is %v; it must lie strictly between 0 and 1", config.Level)
	}
	if config.Draws < 1 {
		return nil, fmt.Errorf("draws is %d; it must be at least 1", config.Draws)
	}
	if config.Margin == 0 {
		config.Margin = defaultMargin
	}
	return &Tail{
		config: config, ranks: ranksOf(config.Draws, config.Level),
		lo: math.Inf(-1), hi: math.Inf(1), room: firstRoom,
	}, nil
}

// Fork returns an empty tail that starts from this one's window.
func (t *Tail) Fork() *Tail {
	return &Tail{config: t.config, ranks: t.ranks, lo: t.lo, hi: t.hi, room: max(firstRoom, len(t.inside))}
}

// Extend says that there will be more draws in all than the tail was made for. Its window
// still serves, since the figures of more draws lie closer to the true quantile.
func (t *Tail) Extend(draws int64) {
	t.config.Draws, t.ranks = draws, ranksOf(draws, t.config.Level)
}

// Add takes a block of finite losses, of which the first is draw number first.
func (t *Tail) Add(first uint64, losses []float64) {
	t.seen += int64(len(losses))
	reaching := kernel.Above(losses, math.Nextafter(t.lo, math.Inf(-1)))
	// When many draws reach the window, those that only need counting are counted together.
	const many = 16
	if !t.allocating() && reaching.Count() > many {
		past := kernel.Above(losses, t.lo)
		t.atLo.count += int64(reaching.AndNot(past).Count())
		reaching = past
		if t.config.OnlyVaR {
			past = kernel.Above(losses, t.hi)
			t.above.count += int64(past.Count())
			reaching = reaching.AndNot(past)
		}
	}
	for i := range reaching.All() {
		t.place(draw{losses[i], first + uint64(i)})
	}
	if len(t.inside) >= t.room {
		t.narrow()
	}
}

func (t *Tail) allocating() bool {
	return t.config.PartCentres != nil
}

// poolFor returns the pool of a loss that is not below the window, or nil if it
// lies inside. If that is the pool above, it adds count such losses to the sums.
func (t *Tail) poolFor(loss float64, count int64) *pool {
	switch {
	case loss > t.hi:
		if !t.config.OnlyVaR {
			t.sum.AddTimes(loss, count)
			t.squares.AddTimes(square(loss-t.config.Centre), count)
		}
		return &t.above
	case loss == t.lo:
		return &t.atLo
	case loss == t.hi:
		return &t.atHi
	}
	return nil
}

func (t *Tail) place(d draw) {
	p := t.poolFor(d.loss, 1)
	if p == nil {
		t.inside = append(t.inside, d)
		return
	}
	p.count++
	if t.allocating() {
		p.pending = append(p.pending, d.index)
	}
}

// Merge takes over the draws of a tail with the same configuration, and leaves that one unusable.
func (t *Tail) Merge(other *Tail) {
	lo, hi := max(t.lo, other.lo), min(t.hi, other.hi)
	t.seen += other.seen
	if t.missed = t.missed || other.missed || lo > hi; t.missed {
		return
	}
	t.shrink(lo, hi)
	other.shrink(lo, hi)
	t.inside = append(t.inside, other.inside...)
	t.atLo.merge(other.atLo)
	t.atHi.merge(other.atHi)
	t.above.merge(other.above)
	t.sum.Merge(other.sum)
	t.squares.Merge(other.squares)
	t.narrow()
}

func (t *Tail) code(c *wire.Coder) {
	c.Int(&t.seen)
	c.Float(&t.lo)
	c.Float(&t.hi)
	c.Bool(&t.missed)
	wire.Slice(c, &t.inside, func(d *draw) {
		c.Float(&d.loss)
		c.Uint(&d.index)
	})
	for _, p := range t.pools() {
		p.code(c, len(t.config.PartCentres))
	}
	t.sum.Code(c)
	t.squares.Code(c)
}

func (t *Tail) pools() [3]*pool {
	return [3]*pool{&t.atLo, &t.atHi, &t.above}
}

// MarshalBinary returns what has been added.
func (t *Tail) MarshalBinary() ([]byte, error) { return wire.Marshal(t.code), nil }

// UnmarshalBinary restores a tail that was made with the same configuration.
func (t *Tail) UnmarshalBinary(data []byte) error { return wire.Unmarshal(data, t.code) }

func square(x float64) float64 {
	return float64(x * x)
}
