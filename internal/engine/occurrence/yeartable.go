package occurrence

import (
	"cmp"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/marginals"
)

// yearTable is a catalogue whose years the user has simulated. They are the whole
// distribution and not a sample of it, so picking from them adds no error.
type yearTable struct {
	*catalogue.Catalogue
	byRank []catalogue.Year // from the least loss, summed over the risks, to the greatest
	choice *choice

	largest func() []*marginals.Loss // by risk, the law of its largest event in a year
}

func newYearTable(c *catalogue.Catalogue) *yearTable {
	type entry struct {
		total float64
		year  int
	}
	var entries []entry
	for i, year := range c.Years {
		e := entry{year: i}
		for _, p := range c.PartsOf(year) {
			e.total += p.Loss
		}
		if year.Probability > 0 {
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.total, b.total), a.year-b.year) })
	t := &yearTable{Catalogue: c, byRank: make([]catalogue.Year, len(entries))}
	probabilities := make([]float64, len(entries))
	for rank, e := range entries {
		t.byRank[rank], probabilities[rank] = c.Years[e.year], c.Years[e.year].Probability
	}
	t.choice = newChoice(probabilities)
	t.largest = sync.OnceValue(func() (laws []*marginals.Loss) {
		for _, outcomes := range c.Largest() {
			laws = append(laws, lossOf(outcomes.Spec()))
		}
		return laws
	})
	return t
}

// yearPicker turns scores into the years of a table. Each goroutine needs its own.
type yearPicker struct {
	table       *yearTable
	percentiles []float64
	ranks       []int32
	years       *Years
}

func (t *yearTable) newPicker() *yearPicker {
	return &yearPicker{t, kernel.NewColumns(1).At(0), make([]int32, kernel.Width), newYears(len(t.Risks))}
}

func (p *yearPicker) pick(scores []float64) *Years {
	t, y := p.table, p.years
	y.reset()
	ranked.Percentiles(p.percentiles, scores)
	t.choice.pick(p.ranks, p.percentiles, 1)
	for draw, rank := range p.ranks {
		year := t.byRank[rank]
		for _, e := range t.Events[year.From:year.To] {
			for k := e.From; k < e.To; k++ {
				y.Parts, y.Losses = append(y.Parts, Part{t.Parts[k].Risk, int16(draw), k+1 == e.To}), append(y.Losses, t.Parts[k].Loss)
			}
		}
	}
	y.addUp()
	return y
}
