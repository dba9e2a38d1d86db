package risk

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Contribution is one part's Euler share of a tail's figures.
type Contribution struct {
	// ES is the part's mean over the draws that make up ES.
	ES Estimate
	// VaR is its mean over the draws within ceil(3 sqrt(np(1 − p))) ranks of
	// VaR, and their ties. These add up only nearly to VaR: see Spread.
	VaR Estimate
}

// Settle replays the draws waiting for it, in whole blocks. Call it now and
// then while adding to a tail with parts, to keep its memory small.
func (t *Tail) Settle(replay Replay) {
	for _, p := range t.pools() {
		p.settle(replay, t.config.PartCentres, kernel.Width)
	}
}

// Allocate returns each part's contribution, once all the draws are in.
func (t *Tail) Allocate(replay Replay) ([]Contribution, error) {
	at, err := t.VaR()
	if err != nil || !t.allocating() {
		return nil, err
	}
	beyond, tied, band := t.split(at.Value, replay)
	n, weight := float64(t.seen), t.ranks.beyond
	tiedWeight := (weight - float64(beyond.count)) / float64(tied.count)
	// How far VaR itself may be off moves each share with it.
	movement := 0.0
	if at.Value != 0 {
		movement = (at.High - at.Low) / (2 * z95 * at.Value)
	}

	contributions := make([]Contribution, len(t.config.PartCentres))
	for i, centre := range t.config.PartCentres {
		near := band.sum(i) / float64(band.count)
		_, scatter := band.about(i, centre, near)
		contributions[i].VaR = withError(near, scatter/float64(band.count)/float64(band.count-1)+square(near*movement))

		// A draw's influence on the ES share is its weight times (X − E[X | total = VaR]).
		first, second := beyond.about(i, centre, near)
		tiedFirst, tiedSecond := tied.about(i, centre, near)
		variance := (second + square(tiedWeight)*tiedSecond - square(first+tiedWeight*tiedFirst)/n) / square(weight)
		if math.IsNaN(at.Low) {
			variance = math.NaN()
		}
		contributions[i].ES = withError((beyond.sum(i)+tiedWeight*tied.sum(i))/weight, variance)
	}
	return contributions, nil
}

// split returns the draws beyond VaR, at it, and in the band around it, with all their parts' sums.
func (t *Tail) split(at float64, replay Replay) (beyond, tied, band pool) {
	from, _ := t.lossAt(max(t.ranks.at-t.ranks.band, 1))
	to, _ := t.lossAt(min(t.ranks.at+t.ranks.band, t.seen))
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
	return p.parts[part].sum.Value()
}

// about returns the sums of x − origin and of its square, over a part's values.
func (p *pool) about(part int, centre, origin float64) (first, second float64) {
	if p.count == 0 {
		return 0, 0
	}
	sum := p.parts[part].sum
	sum.AddTimes(-origin, p.count)
	first, shift := sum.Value(), origin-centre
	return first, p.parts[part].squares.Value() - shift*(2*first+float64(p.count)*shift)
}

// Spread makes shares add up to a total, by spreading what is missing over them
// in proportion to their sizes, or evenly if all are 0.
func Spread(shares []float64, total float64) {
	missing, size := total, 0.0
	for _, share := range shares {
		missing -= share
		size += math.Abs(share)
	}
	for i, share := range shares {
		if size == 0 {
			shares[i] = missing / float64(len(shares))
		} else {
			shares[i] += missing * (math.Abs(share) / size)
		}
	}
}
