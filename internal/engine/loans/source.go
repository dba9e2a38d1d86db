package loans

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// bookSource holds what has happened to a book in the block of draws in hand.
type bookSource struct {
	*book
	draws *source.Draws
	fates []fate // by borrower
	lgds  lgdSampler
}

// fate is what has happened to a borrower so far. A place is that of a draw in the block.
type fate struct {
	defaults []uint16 // the places where it has defaulted, the earliest periods first
	earlier  int      // how many of them are from before the period in hand

	// For a borrower whose rating moves, these list each place where it has ever left
	// its first rating, the rating there now, and the one when the period began.
	moved         []uint16
	rating, began []uint8
	// listed marks the places in moved, or for an unrated borrower those in defaults.
	listed kernel.Mask
}

func (b *book) newSource(draws *source.Draws) *bookSource {
	return &bookSource{book: b, draws: draws, fates: make([]fate, len(b.borrowers)), lgds: b.newLGDSampler()}
}

func (s *bookSource) Load() {
	for i := range s.fates {
		f, who := &s.fates[i], &s.borrowers[i]
		if s.draws.Period == 0 {
			f.defaults, f.moved, f.rating, f.listed = f.defaults[:0], f.moved[:0], f.rating[:0], kernel.Mask{}
		}
		f.earlier = len(f.defaults)
		switch {
		case who.rating != unrated:
			f.migrate(s.draws.Block.Scores(who.member), s.thresholds, who.rating)
		case s.job.Periods <= 1:
			f.defaults = append(f.defaults, defaultsOf(s.draws, who.member, who.pd)...)
		default:
			f.noteDefaults(defaultsOf(s.draws, who.member, who.pd))
		}
	}
	s.lgds.draw(s.draws, s.fates)
}

var everyPlace = func() (places [kernel.Width]uint16) {
	for i := range places {
		places[i] = uint16(i)
	}
	return places
}()

// defaultsOf returns the places where a member's score in the period in hand is low enough to default.
func defaultsOf(draws *source.Draws, member int, pd float64) []uint16 {
	switch pd {
	case 0:
		return nil
	case 1:
		return everyPlace[:]
	}
	return draws.Block.DrawsBelow(member)
}

// noteDefaults leaves out the places where the borrower has defaulted before.
func (f *fate) noteDefaults(places []uint16) {
	for _, place := range places {
		if word, bit := &f.listed[place%kernel.Width/64], uint64(1)<<(place%64); *word&bit == 0 {
			*word |= bit
			f.defaults = append(f.defaults, place)
		}
	}
}

// migrate moves a borrower's rating by one period's scores.
func (f *fate) migrate(column []float64, thresholds [][]float64, first int) {
	scores, last := (*[kernel.Width]float64)(column), uint8(len(thresholds))
	f.began = append(f.began[:0], f.rating...)
	for k, rating := range f.rating {
		if rating == last {
			continue
		}
		score, row := scores[f.moved[k]%kernel.Width], thresholds[rating]
		for score < row[rating] {
			rating++
		}
		for rating > 0 && score >= row[rating-1] {
			rating--
		}
		if f.rating[k] = rating; rating == last {
			f.defaults = append(f.defaults, f.moved[k])
		}
	}

	// The other places are still at the first rating, so two comparisons of whole columns find those that leave it.
	row := thresholds[first]
	down := kernel.Below(column, row[first]).AndNot(f.listed)
	for place := range down.All() {
		rating := uint8(first + 1)
		for scores[place%kernel.Width] < row[rating] {
			rating++
		}
		if f.moved, f.rating = append(f.moved, uint16(place)), append(f.rating, rating); rating == last {
			f.defaults = append(f.defaults, uint16(place))
		}
	}
	var up kernel.Mask
	if first > 0 {
		up = kernel.Above(column, math.Nextafter(row[first-1], math.Inf(-1))).AndNot(f.listed)
	}
	for place := range up.All() {
		rating := uint8(first - 1)
		for rating > 0 && scores[place%kernel.Width] >= row[rating-1] {
			rating--
		}
		f.moved, f.rating = append(f.moved, uint16(place)), append(f.rating, rating)
	}
	f.listed = f.listed.Or(down).Or(up)
}

func (s *bookSource) Accumulates(int) bool { return true }

func (s *bookSource) AddSoFar(risk int, column []float64) {
	l, sum := &s.loans[risk], (*[kernel.Width]float64)(column)
	f := &s.fates[l.borrower]
	if l.byRating != nil {
		ratings := f.rating[:len(f.moved)]
		for k, place := range f.moved {
			sum[place%kernel.Width] += l.byRating[ratings[k]]
		}
	}
	switch {
	case l.random != fixedLGD:
		losses := s.lgds.losses[l.random][:len(f.defaults)]
		for k, place := range f.defaults {
			sum[place%kernel.Width] += losses[k]
		}
	case l.byRating == nil:
		for _, place := range f.defaults {
			sum[place%kernel.Width] += l.amount
		}
	}
}

// Fill writes what the period in hand has added to a loan's loss.
func (s *bookSource) Fill(risk int, losses []float64) {
	l := &s.loans[risk]
	f := &s.fates[l.borrower]
	clear(losses)
	if l.byRating != nil {
		for k, place := range f.moved {
			if losses[place] += l.byRating[f.rating[k]]; k < len(f.began) {
				losses[place] -= l.byRating[f.began[k]]
			}
		}
	}
	for k, place := range f.defaults[f.earlier:] {
		if l.random != fixedLGD {
			losses[place] += s.lgds.losses[l.random][f.earlier+k]
		} else {
			losses[place] += l.amount
		}
	}
}

// defaultOnce serves the loans whose terms may give them a value in every period, as a
// shift for interest does. Each keeps its marginal until it defaults, and is 0 afterwards.
type defaultOnce struct {
	draws  *source.Draws
	before source.Source
	loans  map[int]*loanWithTerms
}

type loanWithTerms struct {
	fate
	pd float64
}

func (b *book) newDefaultOnce(risks []int, draws *source.Draws, before source.Source) *defaultOnce {
	s := &defaultOnce{draws: draws, before: before, loans: make(map[int]*loanWithTerms, len(risks))}
	for _, risk := range risks {
		s.loans[risk] = &loanWithTerms{pd: b.file.DefaultProbability(b.file.Risks[risk].Marginal)}
	}
	return s
}

func (s *defaultOnce) Load() {
	for risk, l := range s.loans {
		if s.draws.Period == 0 {
			l.defaults, l.listed = l.defaults[:0], kernel.Mask{}
		}
		l.earlier = len(l.defaults)
		l.noteDefaults(defaultsOf(s.draws, risk, l.pd))
	}
}

func (s *defaultOnce) Fill(risk int, losses []float64) {
	s.before.Fill(risk, losses)
	l := s.loans[risk]
	for _, place := range l.defaults[:l.earlier] {
		losses[place] = 0
	}
}
