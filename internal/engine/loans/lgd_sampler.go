package loans

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// lgdSampler draws the LGDs of a block. A loan has only a few defaults in it, so those of
// many loans wait until they fill a column, and go through the vector kernels together.
type lgdSampler struct {
	loans     []randomLGD
	borrowers []int32 // by a loan's number
	betas     []marginals.Mapper
	losses    periodLists[float64] // by a loan's number, at each of its borrower's defaults

	loaded     []loadedBorrower
	systematic []float64 // at each of the borrowers' defaults, as they are listed

	noise        random.Gather
	waiting      [kernel.Width]waitingLoan
	scores, lgds []float64
}

// waitingLoan has defaults in the period in hand. They are the last in its lists, which have these ends.
type waitingLoan struct {
	*randomLGD
	count, defaultsEnd, lossesEnd uint32
}

func (b *book) newLGDSampler() *lgdSampler {
	columns := kernel.NewColumns(2)
	return &lgdSampler{
		loans: b.random, borrowers: b.randomBorrowers, betas: b.betas(),
		scores: columns.At(0), lgds: columns.At(1), loaded: b.loaded,
	}
}

// draw adds the losses of the defaults in the period in hand.
func (s *lgdSampler) draw(draws *source.Draws, defaults *periodLists[uint16]) {
	s.makeRoom(draws.Period, defaults)
	if s.loaded != nil {
		s.systematic = slices.Grow(s.systematic[:0], len(defaults.now.values))[:len(defaults.now.values)]
	}
	for _, who := range s.loaded {
		if count, end := defaults.countAdded(who.borrower), defaults.now.ends[who.borrower+1]; count > 0 {
			draws.Hooks.Systematic(s.systematic[end-count:], int(who.member), defaults.now.values[end-count:end])
		}
	}
	waiting := 0
	for i := range s.loans {
		l := &s.loans[i]
		count, end := defaults.countAdded(l.borrower), defaults.now.ends[l.borrower+1]
		if count == 0 {
			continue
		}
		if int(count) > s.noise.Room() {
			s.drawFor(s.waiting[:waiting])
			waiting = 0
		}
		s.waiting[waiting] = waitingLoan{l, uint32(count), uint32(end), uint32(s.losses.now.ends[l.number+1])}
		waiting++
		s.noise.Ask(draws.Hooks.Batch(int(l.risk)), l.stream, defaults.now.values[end-count:end])
	}
	s.drawFor(s.waiting[:waiting])
}

// makeRoom gives each loan a list as long as its borrower's defaults, with the earlier losses in place.
func (s *lgdSampler) makeRoom(period int, defaults *periodLists[uint16]) {
	s.losses.begin(period, len(s.loans))
	now, length := &s.losses.now, int32(0)
	now.ends = slices.Grow(now.ends, len(s.borrowers))[:len(s.borrowers)+1]
	ends := now.ends[1:]
	for number, borrower := range s.borrowers {
		length += defaults.now.length(borrower)
		ends[number] = length
	}
	now.values = slices.Grow(now.values, int(length))[:length]
	for number := int32(0); period > 0 && int(number) < len(s.loans); number++ {
		copy(now.of(number), s.losses.before.of(number))
	}
}

// drawFor gives losses to the loans whose noise has been asked for.
func (s *lgdSampler) drawFor(waiting []waitingLoan) {
	scores := s.noise.Scores(s.scores)
	if s.loaded != nil {
		addSystematic((*[kernel.Width]float64)(s.scores), s.systematic, waiting)
	}
	var mapped, end uint32
	for k, l := range waiting {
		if end += l.count; k == len(waiting)-1 || waiting[k+1].shape != l.shape {
			s.betas[l.shape].Map(s.lgds[mapped:end], scores[mapped:end])
			mapped = end
		}
	}
	storeLosses(s.losses.now.values, (*[kernel.Width]float64)(s.lgds), waiting)
}

// addSystematic turns the loans' own noises into the scores of their LGDs.
func addSystematic(scores *[kernel.Width]float64, systematic []float64, waiting []waitingLoan) {
	var at uint32
	for _, l := range waiting {
		onSystematic, onNoise := l.onSystematic, l.onNoise
		if onSystematic == 0 {
			at += l.count
			continue
		}
		for _, part := range systematic[l.defaultsEnd-l.count : l.defaultsEnd] {
			scores[at%kernel.Width] = float64(onSystematic*part) + float64(onNoise*scores[at%kernel.Width])
			at++
		}
	}
}

// storeLosses turns the loans' LGDs into losses, and puts those in their lists.
func storeLosses(lists []float64, lgds *[kernel.Width]float64, waiting []waitingLoan) {
	var at uint32
	for _, l := range waiting {
		losses, exposure, weight := lists[l.lossesEnd-l.count:l.lossesEnd], l.exposure, l.weight
		if l.terms != nil {
			for k := range losses {
				losses[k] = l.terms.apply(float64(lgds[at+uint32(k)]*exposure)) * weight
			}
			at += l.count
			continue
		}
		for k := range losses {
			losses[k] = float64(lgds[at%kernel.Width]*exposure) * weight
			at++
		}
	}
}
