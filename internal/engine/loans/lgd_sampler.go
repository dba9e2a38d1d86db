package loans

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// lgdSampler draws the LGDs of a block. A loan has only a few defaults in it, so those of
// many loans queue until they fill a column, and go through the vector kernels together.
type lgdSampler struct {
	*book
	mappers []marginals.Mapper // by randomLGD.shape

	soFar  lgdLists // at the defaults of all the periods so far
	latest lgdLists // at those of the period in hand, while they are drawn
	spare  lgdLists

	// The rest is the queue.
	noise          random.Gather
	stretches      []stretch
	withTerms      []queuedTerms
	scores, shifts []float64 // a shift is −b S
}

// lgdLists holds, for each loan with a random LGD, a value at each of its borrower's defaults: the
// LGD, or what the loan's terms make of it. The loans may be in any order, so that nothing has to be moved.
type lgdLists struct {
	values []float64
	starts []int32 // by a loan's number
}

func (l *lgdLists) of(number int32, defaults int) []float64 {
	return l.values[l.starts[number]:][:defaults]
}

func (l *lgdLists) reset(loans int) {
	l.values, l.starts = l.values[:0], slices.Grow(l.starts[:0], loans)[:loans]
}

// stretch is a part of the queue, up to the next, whose LGDs have one beta distribution and one loading.
type stretch struct {
	from    int
	shape   int32
	onNoise float64
}

// queuedTerms says where in the queue a loan with terms has its defaults.
type queuedTerms struct {
	*terms
	from, to int
}

func (b *book) newLGDSampler() *lgdSampler {
	columns := kernel.NewColumns(2)
	return &lgdSampler{book: b, mappers: b.betas(), scores: columns.At(0), shifts: columns.At(1)}
}

// draw gives LGDs to the defaults in the period in hand.
func (s *lgdSampler) draw(draws *source.Draws, defaults *periodLists[uint16]) {
	s.latest.reset(len(s.random))
	var batch *random.Batch
	var factors kernel.Columns
	for i := range s.random {
		l := &s.random[i]
		count, end := int(defaults.countAdded(l.borrower)), int(defaults.now.ends[l.borrower+1])
		if count > s.noise.Room() {
			s.drawQueue()
		}
		queued := kernel.Width - s.noise.Room()
		if s.latest.starts[l.number] = int32(len(s.latest.values) + queued); count == 0 {
			continue
		}
		if last := len(s.stretches) - 1; last < 0 || s.stretches[last].shape != l.shape || s.stretches[last].onNoise != l.onNoise {
			s.stretches = append(s.stretches, stretch{queued, l.shape, l.onNoise})
		}
		if l.terms != nil {
			s.withTerms = append(s.withTerms, queuedTerms{l.terms, queued, queued + count})
		}
		if own := draws.Hooks.Batch(int(l.risk)); own != batch {
			batch, factors = own, draws.Hooks.Factors(int(l.risk))
		}
		places := defaults.now.values[end-count : end]
		s.noise.Ask(batch, l.stream, places)
		if l.onFactors != nil {
			addFactors(s.shifts[queued:], places, l.onFactors, factors)
		}
	}
	s.drawQueue()
	s.carryOver(draws.Period, defaults)
}

// addFactors adds to dst a weighted sum of the factors at some places.
func addFactors(dst []float64, places []uint16, loadings []hooks.Loading, factors kernel.Columns) {
	dst = dst[:len(places)]
	for _, l := range loadings {
		factor := (*[kernel.Width]float64)(factors.At(l.Factor))
		for k, place := range places {
			dst[k] += float64(l.Weight * factor[place%kernel.Width])
		}
	}
}

// drawQueue appends the queue's LGDs to the latest lists, and empties it.
func (s *lgdSampler) drawQueue() {
	scores, first := s.noise.Scores(s.scores), len(s.latest.values)
	s.latest.values = slices.Grow(s.latest.values, len(scores))[:first+len(scores)]
	lgds, to := s.latest.values[first:], len(scores)
	for _, some := range slices.Backward(s.stretches) {
		own := scores[some.from:to]
		if s.anyLoaded {
			kernel.AddScaled(own, s.shifts[some.from:to], own, some.onNoise)
		}
		s.mappers[some.shape].Map(lgds[some.from:to], own)
		to = some.from
	}
	for _, l := range s.withTerms {
		for k := l.from; k < l.to; k++ {
			lgds[k] = l.apply(lgds[k])
		}
	}
	if s.stretches, s.withTerms = s.stretches[:0], s.withTerms[:0]; s.anyLoaded {
		clear(s.shifts)
	}
}

// carryOver joins each loan's earlier values and its latest.
func (s *lgdSampler) carryOver(period int, defaults *periodLists[uint16]) {
	if period == 0 {
		s.soFar, s.latest = s.latest, s.soFar
		return
	}
	before, joined := &s.soFar, &s.spare
	joined.reset(len(s.random))
	for i, borrower := range s.randomBorrowers {
		number := int32(i)
		joined.starts[number] = int32(len(joined.values))
		joined.values = append(joined.values, before.of(number, int(defaults.before.length(borrower)))...)
		joined.values = append(joined.values, s.latest.of(number, int(defaults.countAdded(borrower)))...)
	}
	s.soFar, s.spare = s.spare, s.soFar
}
