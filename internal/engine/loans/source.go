package loans

import (
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// bookSource holds what has happened to a book in the block of draws in hand. A place is that of a draw in the block.
type bookSource struct {
	*book
	draws *source.Draws
	// These are by borrower.
	defaults periodLists[uint16] // the places where it has defaulted, the earliest periods first
	moves    periodLists[move]   // likewise those where it has ever left its first rating
	listed   []kernel.Mask       // marks the places of its moves, or if it is unrated of its defaults; nil for one period

	lgds *lgdSampler
}

func (b *book) newSource(draws *source.Draws) *bookSource {
	s := &bookSource{book: b, draws: draws, lgds: b.newLGDSampler()}
	if b.job.Periods > 1 {
		s.listed = make([]kernel.Mask, len(b.borrowers))
	}
	return s
}

func (s *bookSource) Load() {
	s.defaults.begin(s.draws.Period, len(s.borrowers))
	s.moves.begin(s.draws.Period, len(s.borrowers))
	if s.draws.Period == 0 {
		clear(s.listed)
	}
	for i := range s.borrowers {
		who, defaults := &s.borrowers[i], &s.defaults.now.values
		switch s.defaults.carry(int32(i)); {
		case who.rating != unrated:
			s.migrate(int32(i), s.draws.Block.Scores(who.member), who.rating)
		case s.listed == nil:
			*defaults = append(*defaults, defaultsOf(s.draws, who.member, who.pd)...)
		default:
			*defaults = appendUnlisted(*defaults, defaultsOf(s.draws, who.member, who.pd), &s.listed[i])
		}
		s.defaults.now.end()
		s.moves.now.end()
	}
	s.lgds.draw(s.draws, &s.defaults)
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
	return draws.Hooks.DrawsBelow(member)
}

// appendUnlisted appends the places that a mask does not have yet, and adds them to it.
func appendUnlisted(list, places []uint16, listed *kernel.Mask) []uint16 {
	for _, place := range places {
		if word, bit := &listed[place%kernel.Width/64], uint64(1)<<(place%64); *word&bit == 0 {
			*word, list = *word|bit, append(list, place)
		}
	}
	return list
}

func (s *bookSource) Accumulates(int) bool { return true }

func (s *bookSource) AddSoFar(risk int, column []float64) {
	l, sum := s.loanOf(risk), (*[kernel.Width]float64)(column)
	if byRating := l.byRating; byRating != nil {
		for _, m := range s.moves.now.of(l.borrower) {
			sum[m.place()] += byRating[m.rating()]
		}
	}
	switch defaults := s.defaults.now.of(l.borrower); {
	case l.random != fixedLGD:
		lgds, amount := s.lgds.soFar.of(l.random, len(defaults)), l.amount
		for k, place := range defaults {
			sum[place%kernel.Width] += float64(lgds[k] * amount)
		}
	case l.byRating == nil:
		for _, place := range defaults {
			sum[place%kernel.Width] += l.amount
		}
	}
}

// Fill writes what the period in hand has added to a loan's loss.
func (s *bookSource) Fill(risk int, losses []float64) {
	l := s.loanOf(risk)
	clear(losses)
	if l.byRating != nil {
		for _, m := range s.moves.now.of(l.borrower) {
			losses[m.place()] += l.byRating[m.rating()]
		}
		for _, m := range s.moves.before.of(l.borrower) {
			losses[m.place()] -= l.byRating[m.rating()]
		}
	}
	defaults := s.defaults.added(l.borrower)
	if l.random != fixedLGD {
		all := int(s.defaults.now.length(l.borrower))
		for k, lgd := range s.lgds.soFar.of(l.random, all)[all-len(defaults):] {
			losses[defaults[k]] += float64(lgd * l.amount)
		}
		return
	}
	for _, place := range defaults {
		losses[place] += l.amount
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
	pd       float64
	defaults []uint16 // the places where it has defaulted, the earliest periods first
	earlier  int      // how many of them are from before the period in hand
	listed   kernel.Mask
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
		l.defaults = appendUnlisted(l.defaults, defaultsOf(s.draws, risk, l.pd), &l.listed)
	}
}

func (s *defaultOnce) Fill(risk int, losses []float64) {
	s.before.Fill(risk, losses)
	l := s.loans[risk]
	for _, place := range l.defaults[:l.earlier] {
		losses[place] = 0
	}
}
