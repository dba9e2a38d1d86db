package quantile

import (
	"math"

	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/num/interval"
)

// AllocateAsRelease1 returns the shares by the rule of release 1, which only a replay of
// that release's runs needs. A share of VaR is the part's plain mean over the band and the
// ties of its ends. That is wrong beside an atom, and adds up only nearly to VaR.
func (t *Tail) AllocateAsRelease1(replay Replay) (euler.Allocation, error) {
	at, err := t.VaR()
	if err != nil || !t.allocating() {
		return euler.Allocation{}, err
	}
	beyond, tied, band := t.split(at.Value, replay)
	n, weight := float64(t.seen), t.ranks.beyond
	tiedWeight := (weight - float64(beyond.count)) / float64(tied.count)
	// How far VaR itself may be off moves each share with it.
	movement := 0.0
	if at.Value != 0 {
		movement = (at.High - at.Low) / (2 * interval.Z95 * at.Value)
	}

	parts := len(t.config.PartCentres)
	shares := euler.Allocation{VaR: make([]Estimate, parts), ES: make([]Estimate, parts)}
	for i, centre := range t.config.PartCentres {
		near := band.sum(i) / float64(band.count)
		_, scatter := band.about(i, centre, near)
		shares.VaR[i] = interval.Normal(near, scatter/float64(band.count)/float64(band.count-1)+square(near*movement))

		// A draw's influence on the ES share is its weight times (X − E[X | total = VaR]).
		first, second := beyond.about(i, centre, near)
		tiedFirst, tiedSecond := tied.about(i, centre, near)
		variance := (second + square(tiedWeight)*tiedSecond - square(first+tiedWeight*tiedFirst)/n) / square(weight)
		if math.IsNaN(at.Low) {
			variance = math.NaN()
		}
		shares.ES[i] = interval.Normal((beyond.sum(i)+tiedWeight*tied.sum(i))/weight, variance)
	}
	return shares, nil
}

// split returns the draws beyond VaR, at it, and in the band around it, with all their parts' sums.
func (t *Tail) split(at float64, replay Replay) (beyond, tied, band pool) {
	from, to := t.bandEnds()
	// Disjoint sets first, so that no draw is replayed twice.
	var under, over pool
	sort := func(loss float64, draws pool) {
		switch {
		case loss > to:
			beyond.merge(draws)
		case loss > at:
			over.merge(draws)
		case loss == at:
			tied.merge(draws)
		case loss >= from:
			under.merge(draws)
		}
	}
	beyond.merge(t.above)
	sort(t.lo, t.atLo)
	sort(t.hi, t.atHi)
	for _, d := range t.inside {
		sort(d.loss, pool{count: 1, pending: []uint64{d.index}})
	}
	for _, p := range []*pool{&beyond, &over, &tied, &under} {
		p.settle(replay, t.config.PartCentres, 1)
	}
	beyond.merge(over)
	for _, p := range []pool{under, tied, over} {
		band.merge(p)
	}
	return beyond, tied, band
}

func (p *pool) sum(part int) float64 {
	if p.count == 0 {
		return 0
	}
	s := p.parts[part].totals()
	return s.sum.Value()
}

// about returns the sums of x − origin and of its square, over a part's values.
func (p *pool) about(part int, centre, origin float64) (first, second float64) {
	if p.count == 0 {
		return 0, 0
	}
	s := p.parts[part].totals()
	sum := s.sum
	sum.AddTimes(-origin, p.count)
	first, shift := sum.Value(), origin-centre
	return first, s.squares.Value() - shift*(2*first+float64(p.count)*shift)
}
