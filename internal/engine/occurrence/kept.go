package occurrence

import (
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// keptYears holds what treaties need of a busy compound's ranked years: the annual loss, the claims above a floor,
// and the largest of the others. A draw is then a look-up, with the same bits as making its thousands of claims again.
type keptYears struct {
	blocks []keptBlock // by address, kernel.Width years in each
}

type keptBlock struct {
	years  []keptYear
	claims []float64
}

type keptYear struct {
	annual, unlisted float64
	from, to         int32 // among the block's claims
}

// keptBytes is the size of a kept year with so many listed claims.
func keptBytes(listed float64) float64 { return 24 + 8*listed }

// keep stores a block of years. Different blocks may be stored at the same time.
func (k *keptYears) keep(first uint64, y *Years) {
	b := keptBlock{make([]keptYear, kernel.Width), slices.Clone(y.Losses)}
	for _, p := range y.Parts {
		b.years[p.Draw].to++
	}
	var before int32
	for i := range b.years {
		size := b.years[i].to
		b.years[i] = keptYear{y.Annual.At(0)[i], y.Unlisted[i], before, before}
		before += size
	}
	for i, p := range y.Parts {
		b.claims[b.years[p.Draw].to] = y.Losses[i]
		b.years[p.Draw].to++
	}
	k.blocks[first/kernel.Width] = b
}

// keptMaker looks years up.
type keptMaker struct {
	kept  *keptYears
	years *Years
}

func (k *keptYears) newMaker() maker {
	y := newYears(1)
	y.Unlisted = kernel.NewColumns(1).At(0)
	return keptMaker{k, y}
}

// make takes a floor that is not below the kept one.
func (m keptMaker) make(addresses []uint64, floor float64) *Years {
	y := m.years
	y.reset()
	annual := y.Annual.At(0)
	for draw, address := range addresses {
		b := &m.kept.blocks[address/kernel.Width]
		year := b.years[address%kernel.Width]
		annual[draw], y.Unlisted[draw] = year.annual, year.unlisted
		for _, claim := range b.claims[year.from:year.to] {
			if claim > floor {
				y.Parts, y.Losses = append(y.Parts, Part{Draw: int16(draw), Last: true}), append(y.Losses, claim)
			} else {
				y.Unlisted[draw] = max(y.Unlisted[draw], claim)
			}
		}
	}
	return y
}
