package weighted

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// draw is one outcome of a node.
type draw struct {
	loss, weight float64
	index        uint64
}

func (d *draw) code(c *wire.Coder) {
	c.Float(&d.loss)
	c.Float(&d.weight)
	c.Uint(&d.index)
}

// sums are over some values x with weights w. With c their centre, they are:
type sums struct {
	sum       exact.Sum // Σ w x
	deviation exact.Sum // Σ w² (x − c)
	squares   exact.Sum // Σ w² (x − c)²
}

// add adds one value. A negative weight takes it off.
func (s *sums) add(x, weight, centre float64) {
	deviation := float64(weight*math.Abs(weight)) * (x - centre)
	s.sum.Add(weight * x)
	s.deviation.Add(deviation)
	s.squares.Add(deviation * (x - centre))
}

// addBlock adds a block's values, given their weights, which may be 0.
func (s *sums) addBlock(values, weights []float64, centre float64) {
	sum, deviation, squares := kernel.WeightedSums(values, weights, centre)
	s.sum.Add(sum)
	s.deviation.Add(deviation)
	s.squares.Add(squares)
}

func (s *sums) merge(other *sums, negated bool) {
	mergeSum(&s.sum, other.sum, negated)
	mergeSum(&s.deviation, other.deviation, negated)
	mergeSum(&s.squares, other.squares, negated)
}

func (s *sums) code(c *wire.Coder) {
	s.sum.Code(c)
	s.deviation.Code(c)
	s.squares.Code(c)
}

// pool is a set of draws known by their sums. Draws can also be taken off it.
type pool struct {
	count int64
	mass
	own          sums      // of the node's losses
	plainSquares exact.Sum // Σ w (x − c)², which tells what plain draws would have given
	cubes        exact.Sum // Σ w³, which tells whether a few heavy draws carry the squares

	// These are for allocation only.
	pending []draw // counted, but not yet in parts; the weight is negative for a draw that is taken off
	parts   []sums // empty until the first replay
}

func (p *pool) add(d draw, c *TailConfig) {
	p.count += int64(math.Copysign(1, d.weight))
	p.mass.add(d.weight)
	p.cubes.Add(d.weight * square(d.weight))
	if !c.OnlyVaR {
		p.own.add(d.loss, d.weight, c.Centre)
		p.plainSquares.Add(d.weight * square(d.loss-c.Centre))
	}
	if c.PartCentres != nil {
		p.pending = append(p.pending, d)
	}
}

// merge adds another pool's draws, or takes them off, and leaves that pool as it was.
func (p *pool) merge(other *pool, negated bool) {
	sign := 1.0
	if negated {
		sign = -1
	}
	p.count += int64(sign) * other.count
	p.mass.merge(&other.mass, negated)
	p.own.merge(&other.own, negated)
	mergeSum(&p.cubes, other.cubes, negated)
	mergeSum(&p.plainSquares, other.plainSquares, negated)
	for _, d := range other.pending {
		d.weight *= sign
		p.pending = append(p.pending, d)
	}
	if len(p.parts) == 0 && len(other.parts) > 0 {
		p.parts = make([]sums, len(other.parts))
	}
	for i := range other.parts {
		p.parts[i].merge(&other.parts[i], negated)
	}
}

// settle replays pending draws until fewer than atLeast are left.
func (p *pool) settle(replay euler.Replay, centres []float64, atLeast int) {
	for len(p.pending) >= atLeast {
		if len(p.parts) == 0 {
			p.parts = make([]sums, len(centres))
		}
		left := max(len(p.pending)-kernel.Width, 0)
		draws, indexes := p.pending[left:], make([]uint64, 0, kernel.Width)
		for _, d := range draws {
			indexes = append(indexes, d.index)
		}
		replay(indexes, func(part int, values []float64) {
			s, centre := &p.parts[part], centres[part]
			if centre != 0 {
				for i, x := range values {
					s.add(x, draws[i].weight, centre)
				}
				return
			}
			// Most loans lose nothing, even in the tail.
			for i := range kernel.Above(values, 0).Or(kernel.Below(values, 0)).All() {
				s.add(values[i], draws[i].weight, 0)
			}
		})
		p.pending = p.pending[:left]
	}
}

// summed replays what is left of the pool's draws, and returns their sums.
func (p *pool) summed(total float64, centres []float64, replay euler.Replay) euler.Pool {
	// A pool whose draws have all been taken off again holds nothing but rounding.
	if p.count == 0 {
		return euler.Pool{Total: total}
	}
	p.settle(replay, centres, 1)
	summed := euler.Pool{Total: total, Weight: p.weight.Value(), Weight2: p.mass.squares.Value(), Weight3: p.cubes.Value()}
	summed.Parts = make([]euler.Sums, len(centres))
	for i := range p.parts {
		s := &p.parts[i]
		summed.Parts[i] = euler.Sums{Sum: s.sum.Value(), Deviation: s.deviation.Value(), Squares: s.squares.Value()}
	}
	return summed
}

func (p *pool) code(c *wire.Coder, parts int) {
	c.Int(&p.count)
	p.mass.code(c)
	p.own.code(c)
	p.plainSquares.Code(c)
	p.cubes.Code(c)
	wire.Slice(c, &p.pending, func(d *draw) { d.code(c) })
	wire.Slice(c, &p.parts, func(s *sums) { s.code(c) })
	c.Require(len(p.parts) == 0 || len(p.parts) == parts)
}
