package occurrence

import (
	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/marginals"
)

// eventTable is a catalogue whose events have Poisson rates. Together they are one Poisson
// process, in which each occurrence is an event picked in proportion to its rate.
type eventTable struct {
	*catalogue.Catalogue
	count  marginals.Mapper
	choice *choice // nil if no event can happen
	betas  *betas  // nil if no loss is uncertain
}

func newEventTable(c *catalogue.Catalogue, tables *marginals.Tables) *eventTable {
	spec := marginals.Spec{Family: "constant", Numbers: map[string]float64{"value": 0}}
	t := &eventTable{Catalogue: c, betas: newBetas(c)}
	// Below this rate, no event happens in the 1e13 years that a job can have.
	if rate := c.Rate(); rate > 1e-30 {
		rates := make([]float64, len(c.Events))
		for i, e := range c.Events {
			rates[i] = e.Rate
		}
		t.choice, spec = newChoice(rates), marginals.Spec{Family: "poisson", Numbers: map[string]float64{"mean": rate}}
	}
	count, err := marginals.New(spec)
	if err != nil {
		panic(err) // the job has bounded the rate
	}
	loss, _ := marginals.NewLoss(count, 1)
	t.count = tables.Mapper(loss)
	return t
}

// eventMaker makes the years of an event table.
type eventMaker struct {
	*counter
	table     *eventTable
	stream    random.Stream
	uniforms  []float64
	years     *Years
	uncertain uncertain

	picked [random.Pairs]int32
	events [random.Pairs]catalogue.Event
}

func (t *eventTable) newMaker(seed uint64) *eventMaker {
	return &eventMaker{
		counter: newCounter(seed, "catalogue "+t.Name, t.count), table: t, stream: random.StreamOf("event", t.Name),
		uniforms: kernel.NewColumns(1).At(0), years: newYears(len(t.Risks)),
	}
}

func (m *eventMaker) make(addresses []uint64, _ float64) *Years {
	y := m.years
	y.reset()
	m.count(addresses)
	for h := range 2 {
		draws, counts := m.half(h)
		for k := int32(0); counts[0] > k; k++ {
			counts = withMore(counts, k)
			m.addRound(k, draws[:len(counts)])
		}
	}
	m.uncertain.finish(m.table.betas, y.Losses)
	y.addUp()
	return y
}

// addRound makes occurrence k of some years. Of each year's two numbers, the first picks
// the event, and the second is the quantile of its uncertainty, for all its risks alike.
func (m *eventMaker) addRound(k int32, draws []int16) {
	t, y := m.table, m.years
	m.batch.Uniforms(m.uniforms, m.stream+random.Stream(k))
	// Fetching all the events first lets their reads from memory overlap.
	picked, events := m.picked[:len(draws)], m.events[:len(draws)]
	t.choice.pick(picked, m.uniforms, 2)
	for i, event := range picked {
		events[i] = t.Events[event]
	}
	for i, draw := range draws {
		for k, end := events[i].From, events[i].To; k < end; k++ {
			part := &t.Parts[k]
			loss := part.Loss
			if part.SD > 0 {
				loss = part.Exposure
				m.uncertain.add(len(y.Losses), k, m.uniforms[2*i+1])
			}
			y.Parts, y.Losses = append(y.Parts, Part{part.Risk, draw, k+1 == end}), append(y.Losses, loss)
		}
	}
}
