package quantile

import (
	"sync"

	"github.com/riskagg/aggregate/internal/num/euler"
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

// merge adds another pool's draws, and leaves that pool as it was.
func (p *pool) merge(other pool) {
	p.count += other.count
	p.pending = append(p.pending, other.pending...)
	if len(p.parts) == 0 && len(other.parts) > 0 {
		p.parts = make([]partSums, len(other.parts))
	}
	for i := range other.parts {
		p.parts[i].merge(&other.parts[i])
	}
}

// scratchColumns spares each replay a new page of memory.
var scratchColumns = sync.Pool{New: func() any { return new([kernel.Width]float64) }}

// settle replays pending draws until fewer than atLeast are left.
func (p *pool) settle(replay Replay, centres []float64, atLeast int) {
	for len(p.pending) >= atLeast {
		if len(p.parts) == 0 {
			p.parts = make([]partSums, len(centres))
		}
		left := max(len(p.pending)-kernel.Width, 0)
		scratch := scratchColumns.Get().(*[kernel.Width]float64)
		replay(p.pending[left:], func(part int, values []float64) {
			p.parts[part].add(values, centres[part], scratch)
		})
		scratchColumns.Put(scratch)
		p.pending = p.pending[:left]
	}
}

func (p *pool) code(c *wire.Coder, parts int) {
	c.Int(&p.count)
	wire.Slice(c, &p.pending, c.Uint)
	wire.Slice(c, &p.parts, func(s *partSums) { s.code(c) })
	c.Require(len(p.parts) == 0 || len(p.parts) == parts)
}
