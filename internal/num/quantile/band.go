package quantile

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/num/euler"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Settle replays the draws waiting for it, in whole blocks.
func (t *Tail) Settle(replay Replay) {
	for _, p := range t.pools() {
		p.settle(replay, t.config.PartCentres, kernel.Width)
	}
}

// bandEnds returns the least and the greatest loss that the allocation of VaR looks at.
func (t *Tail) bandEnds() (from, to float64) {
	from, _ = t.lossAt(max(t.ranks.at-t.ranks.band, 1))
	to, _ = t.lossAt(min(t.ranks.at+t.ranks.band, t.seen))
	return from, to
}

// Band returns what allocation needs, once all the draws are in, or nil for a tail
// without parts. It has the same bits wherever the window's ends came to lie.
func (t *Tail) Band(replay Replay) (*euler.Band, error) {
	at, err := t.VaR()
	if err != nil || !t.allocating() {
		return nil, err
	}
	from, to := t.bandEnds()
	b := &euler.Band{Draws: float64(t.seen), Beyond: t.ranks.beyond, VaR: at, Centres: t.config.PartCentres}
	var above, tied, first, last pool
	sort := func(loss float64, draws pool) {
		switch {
		case loss == at.Value:
			tied.merge(draws)
		case loss == to && loss == at.High:
			last.merge(draws)
		case loss > at.Value:
			above.merge(draws)
		case loss == from && loss == at.Low:
			first.merge(draws)
		}
	}
	above.merge(t.above)
	sort(t.lo, t.atLo)
	sort(t.hi, t.atHi)
	for _, d := range t.inside {
		sort(d.loss, pool{count: 1, pending: []uint64{d.index}})
		if from < d.loss && d.loss < to {
			b.Inside = append(b.Inside, euler.Draw{Total: d.loss, Weight: 1, Index: d.index})
		}
	}
	slices.SortFunc(b.Inside, func(x, y euler.Draw) int { return cmp.Or(cmp.Compare(x.Total, y.Total), cmp.Compare(x.Index, y.Index)) })

	if first.count > 0 {
		b.Ends = append(b.Ends, first.summed(from, b.Centres, replay))
	}
	if last.count > 0 {
		b.Ends = append(b.Ends, last.summed(to, b.Centres, replay))
		above.merge(last)
	}
	b.Above, b.Tied = above.summed(0, b.Centres, replay), tied.summed(at.Value, b.Centres, replay)
	return b, nil
}

// summed replays what is left of the pool's draws, and returns their sums.
func (p *pool) summed(total float64, centres []float64, replay Replay) euler.Pool {
	p.settle(replay, centres, 1)
	summed := euler.Pool{Total: total, Weight: float64(p.count), Weight2: float64(p.count), Weight3: float64(p.count)}
	if p.count == 0 {
		return summed
	}
	summed.Parts = make([]euler.Sums, len(centres))
	for i, centre := range centres {
		s := p.parts[i].totals()
		deviation := s.sum
		deviation.AddTimes(-centre, p.count)
		summed.Parts[i] = euler.Sums{Sum: s.sum.Value(), Deviation: deviation.Value(), Squares: s.squares.Value()}
	}
	return summed
}

// HasAtomNearVaR reports whether any two draws in VaR's interval are equal, once all the draws are in.
func (t *Tail) HasAtomNearVaR() bool {
	low, _ := t.lossAt(max(t.ranks.low, 1))
	high, _ := t.lossAt(min(t.ranks.high, t.seen))
	if t.lo == low && t.atLo.count > 1 || t.hi == high && t.atHi.count > 1 {
		return true
	}
	met := map[float64]bool{}
	for _, d := range t.inside {
		if low <= d.loss && d.loss <= high {
			if met[d.loss] {
				return true
			}
			met[d.loss] = true
		}
	}
	return false
}
