package weighted

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/num/euler"
)

// AddPart shows the total's tails one part's values in the block in hand, after they have taken the total's.
func AddPart(tails []*Tail, part int, values []float64) {
	for _, t := range tails {
		t.partOverPivot(part).addBlock(values, t.weights, t.config.PartCentres[part])
	}
}

func (t *Tail) partOverPivot(part int) *sums {
	if len(t.overPivot.parts) == 0 {
		t.overPivot.parts = make([]sums, len(t.config.PartCentres))
	}
	return &t.overPivot.parts[part]
}

// Band returns what allocation needs, once all the draws are in. It has the same bits
// wherever the window's ends came to lie, and leaves the tail as it was.
func (t *Tail) Band(replay euler.Replay) (*euler.Band, error) {
	r, err := t.read()
	if err != nil {
		return nil, err
	}
	centres := t.config.PartCentres
	b := &euler.Band{Draws: float64(t.seen), Beyond: r.beyond, VaR: euler.Estimate(r.Estimate), Centres: centres}
	for _, d := range t.inside {
		if r.from < d.loss && d.loss < r.to {
			b.Inside = append(b.Inside, euler.Draw{Total: d.loss, Weight: d.weight, Index: d.index})
		}
	}
	slices.SortFunc(b.Inside, func(x, y euler.Draw) int { return cmp.Or(cmp.Compare(x.Total, y.Total), cmp.Compare(x.Index, y.Index)) })
	if r.from == r.Low && r.from != r.Value {
		b.Ends = append(b.Ends, t.at(r.from).summed(r.from, centres, replay))
	}
	if r.to == r.High && r.to != r.Value {
		b.Ends = append(b.Ends, t.at(r.to).summed(r.to, centres, replay))
	}
	b.Above, b.Tied = t.over(r.Value, &t.config).summed(0, centres, replay), t.at(r.Value).summed(r.Value, centres, replay)
	t.loans.addTo(b, &t.overPivot.mass, t.book)
	return b, nil
}

// at returns the draws with one loss in the window.
func (t *Tail) at(loss float64) *pool {
	p := new(pool)
	switch loss {
	case t.lo:
		p.merge(&t.atLo, false)
	case t.hi:
		p.merge(&t.atHi, false)
	}
	for _, d := range t.inside {
		if d.loss == loss {
			p.add(d, &t.config)
		}
	}
	return p
}

// Allocates reports whether the tail has parts.
func (t *Tail) Allocates() bool {
	return t.config.PartCentres != nil
}
