package quantile

import (
	"slices"

	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Replay makes up to 512 draws again, and shows visit each part's values in them.
//
// Allocation needs every part's value in the few draws that end in the tail.
// Making those again is far cheaper than keeping every part of every draw that might.
type Replay = euler.Replay

// pool is a set of draws known by their count and, for allocation, by each part's sums.
type pool struct {
	count   int64
	pending []uint64   // counted, but not yet in parts
	parts   []partSums // empty until the first replay
}

// partSums adds up one part's values, and their squares about its centre.
type partSums struct {
	sum, squares exact.Sum
}

// merge adds another pool's draws, and leaves that pool as it was.
func (p *pool) merge(other pool) {
	p.count += other.count
	p.pending = append(p.pending, other.pending...)
	if len(p.parts) == 0 {
		p.parts = slices.Clone(other.parts)
		return
	}
	for i, from := range other.parts {
		p.parts[i].sum.Merge(from.sum)
		p.parts[i].squares.Merge(from.squares)
	}
}

// settle replays pending draws until fewer than atLeast are left.
func (p *pool) settle(replay Replay, centres []float64, atLeast int) {
	for len(p.pending) >= atLeast {
		if len(p.parts) == 0 {
			p.parts = make([]partSums, len(centres))
		}
		left := max(len(p.pending)-kernel.Width, 0)
		scratch := new([kernel.Width]float64)
		replay(p.pending[left:], func(part int, values []float64) {
			p.parts[part].add(values, centres[part], scratch)
		})
		p.pending = p.pending[:left]
	}
}

// add takes up to kernel.Width values.
func (s *partSums) add(values []float64, centre float64, scratch *[kernel.Width]float64) {
	kept := scratch[:0]
	if centre == 0 {
		// Most loans lose nothing, even in the tail.
		for i := range kernel.Above(values, 0).Or(kernel.Below(values, 0)).All() {
			kept = append(kept, values[i])
		}
		values = kept
	}
	s.sum.AddAll(values)
	squares := scratch[:len(values)]
	kernel.Affine(squares, values, 1, -centre)
	kernel.Mul(squares, squares, squares)
	s.squares.AddAll(squares)
}

func (p *pool) code(c *wire.Coder, parts int) {
	c.Int(&p.count)
	wire.Slice(c, &p.pending, c.Uint)
	wire.Slice(c, &p.parts, func(s *partSums) {
		s.sum.Code(c)
		s.squares.Code(c)
	})
	c.Require(len(p.parts) == 0 || len(p.parts) == parts)
}
