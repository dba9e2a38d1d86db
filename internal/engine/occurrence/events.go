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

	// Events are picked at random, so the speed is that of the cache. These hold what is needed of them, in half the room.
	firstParts []int32 // by event
	parts      []eventPart
}

type eventPart struct {
	amount          float64 // the loss, or if that is uncertain the exposure
	risk            int32
	uncertain, last bool
}

func newEventTable(c *catalogue.Catalogue, tables *marginals.Tables) *eventTable {
	spec := marginals.Spec{Family: "constant", Numbers: map[string]float64{"value": 0}}
	t := &eventTable{Catalogue: c, betas: newBetas(c)}
	t.firstParts, t.parts = make([]int32, len(c.Events)), make([]eventPart, len(c.Parts))
	for i, e := range c.Events {
		t.firstParts[i] = e.From
		for k := e.From; k < e.To; k++ {
			p := c.Parts[k]
			if t.parts[k] = (eventPart{p.Loss, p.Risk, p.SD > 0, k+1 == e.To}); p.SD > 0 {
				t.parts[k].amount = p.Exposure
			}
		}
	}
	// Below this rate, no event happens in the 1e13 years that a job can have.
	if rate := c.Rate(); rate > 1e-30 {
		rates := make([]float64, len(c.Events))
		for i, e := range c.Events {
			rates[i] = e.Rate
		}
		t.choice, spec = newChoice(rates), marginals.Spec{Family: "poisson", Numbers: map[string]float64{"mean": rate}}
	}
	t.count = tables.Mapper(lossOf(spec))
	return t
}

// lossOf builds a law from a catalogue, whose amounts and rates the job has already checked.
func lossOf(spec marginals.Spec) *marginals.Loss {
	m, err := marginals.New(spec)
	if err != nil {
		panic(err)
	}
	loss, err := marginals.NewLoss(m, 1)
	if err != nil {
		panic(err)
	}
	return loss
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
	firsts [random.Pairs]eventPart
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
		for k := range counts[0] {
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
	// Fetching each event's first part beforehand lets the reads from memory overlap.
	picked, firsts := m.picked[:len(draws)], m.firsts[:len(draws)]
	t.choice.pick(picked, m.uniforms, 2)
	for i, event := range picked {
		picked[i] = t.firstParts[event]
		firsts[i] = t.parts[picked[i]]
	}
	for i, draw := range draws {
		for k, part := picked[i], firsts[i]; ; k, part = k+1, t.parts[k+1] {
			if part.uncertain {
				m.uncertain.add(len(y.Losses), k, m.uniforms[2*i+1])
			}
			y.Parts, y.Losses = append(y.Parts, Part{part.risk, draw, part.last}), append(y.Losses, part.amount)
			if part.last {
				break
			}
		}
	}
}
