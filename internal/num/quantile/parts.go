package quantile

import (
	"github.com/riskagg/aggregate/internal/num/exact"
	"github.com/riskagg/aggregate/internal/num/wire"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// partSums adds up one part's values, and their squares about its centre.
//
// A loan loses nothing or one amount, and there may be a million loans in each
// pool of each worker. So while a part with centre 0 has had only one other
// value, that is just counted, in a fifth of the room.
type partSums struct {
	value float64
	times int64
	rest  *sums // nil until there is another value
}

type sums struct{ sum, squares exact.Sum }

func (s *sums) addTimes(value float64, times int64) {
	s.sum.AddTimes(value, times)
	s.squares.AddTimes(square(value), times)
}

// totals returns the sums over all the part's values.
func (p *partSums) totals() (s sums) {
	if p.rest != nil {
		s = *p.rest
	}
	s.addTimes(p.value, p.times)
	return s
}

func (p *partSums) others() *sums {
	if p.rest == nil {
		p.rest = new(sums)
	}
	return p.rest
}

// add takes up to kernel.Width values.
func (p *partSums) add(values []float64, centre float64, scratch *[kernel.Width]float64) {
	if centre == 0 {
		// Most loans lose nothing, even in the tail.
		kept := scratch[:0]
		for i := range kernel.Above(values, 0).Or(kernel.Below(values, 0)).All() {
			if p.times == 0 || values[i] == p.value {
				p.value, p.times = values[i], p.times+1
			} else {
				kept = append(kept, values[i])
			}
		}
		if values = kept; len(kept) == 0 {
			return
		}
	}
	s := p.others()
	s.sum.AddAll(values)
	squares := scratch[:len(values)]
	kernel.Affine(squares, values, 1, -centre)
	kernel.Mul(squares, squares, squares)
	s.squares.AddAll(squares)
}

// merge adds another's values, and shares nothing with it.
func (p *partSums) merge(from *partSums) {
	switch {
	case from.times == 0:
	case p.times == 0 || from.value == p.value:
		p.value, p.times = from.value, p.times+from.times
	default:
		p.others().addTimes(from.value, from.times)
	}
	if from.rest != nil {
		s := p.others()
		s.sum.Merge(from.rest.sum)
		s.squares.Merge(from.rest.squares)
	}
}

func (p *partSums) code(c *wire.Coder) {
	hasRest := p.rest != nil
	c.Float(&p.value)
	c.Int(&p.times)
	if c.Bool(&hasRest); hasRest {
		p.others().sum.Code(c)
		p.others().squares.Code(c)
	}
}
