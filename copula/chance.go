package copula

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

func (h blockHooks) ChanceBelow(member int) []float64 {
	b, member := h.locate(member)
	if b.latent == nil || len(b.sampler.byRejection) > 0 {
		return nil
	}
	c, ok := b.latent.classOf(b.sampler.list, member)
	if !ok {
		return nil
	}
	if c.margin != nil {
		c.cutoff = b.cutoffOfT(member, c)
	}
	b.latent.computeRate(b.cutoffs, &c)
	if c.flipped {
		kernel.Affine(b.cutoffs, b.cutoffs, -1, 1)
	}
	return b.cutoffs
}

// cutoffOfT returns a member's cutoff on the scale of its t variable. That takes a search, so it is remembered.
func (b *Block) cutoffOfT(member int, c class) float64 {
	if b.cutoffsOfT == nil {
		b.cutoffsOfT = map[int]float64{}
	}
	if _, known := b.cutoffsOfT[member]; !known {
		b.cutoffsOfT[member] = math.Sinh(c.margin.at(c.cutoff))
	}
	return b.cutoffsOfT[member]
}

func (h blockHooks) IsBelow(member, place int) bool {
	b, member := h.locate(member)
	if s := b.latent; s != nil {
		if rate, flipped := s.rateOf(member); rate != nil {
			u := b.batch.Uniform(s.streams.own[member], place)
			return u < rate[place] && !flipped || u > rate[place] && flipped
		}
		if places, ok := s.sieved(member); ok {
			_, found := slices.BinarySearch(places, uint16(place))
			return found
		}
	}
	return b.memberScores(member)[place] < *b.sampler.list.members[member].Cutoff
}
