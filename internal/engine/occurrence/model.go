package occurrence

import (
	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
	"github.com/riskagg/aggregate/job"
)

// Model is a compound or a catalogue in one scenario.
type Model struct {
	// Risks are its places among the job's risks. They have one score.
	Risks []int
	// Ranked is set if that score picks from years that were simulated ahead, which adds their error.
	Ranked bool

	simulation *simulation       // nil for a year table
	yearTable  func() *yearTable // nil for the others
	floor      float64           // no treaty of the scenario looks at a claim of this size or less
}

// Plan is the models of one scenario.
type Plan struct {
	Models []*Model

	job    *job.Job
	places map[int]Place // by risk
}

// Place says where a risk is among the models.
type Place struct{ Model, Risk int }

// NewPlan returns the models of a scenario's risks that have occurrences.
func (l *Library) NewPlan(j *job.Job) *Plan {
	p := &Plan{job: j, places: map[int]Place{}}
	file := jobfile.Of(j)
	if file == nil {
		return p
	}
	for _, c := range file.Catalogues {
		if c.Family == catalogue.YearTable {
			p.add(&Model{Risks: c.Risks, yearTable: l.yearTable(c)})
		} else {
			p.add(&Model{Risks: c.Risks, simulation: l.eventTable(c, j.Seed)})
		}
	}
	floors := floorsOf(j)
	for i, risk := range j.Risks {
		if risk.Occurrences && file.Risks[i].Table == nil {
			floor, covered := floors[i]
			if !covered {
				floor = noFloor
			}
			p.add(&Model{Risks: []int{i}, simulation: l.compound(file.Risks[i], j.Seed, floor), floor: floor})
		}
	}
	p.markRanked()
	return p
}

func (p *Plan) add(m *Model) {
	for k, risk := range m.Risks {
		p.places[risk] = Place{len(p.Models), k}
	}
	p.Models = append(p.Models, m)
}

// floorsOf returns, for each risk under a treaty per occurrence, the lowest attachment. Earlier treaties only lower a claim.
func floorsOf(j *job.Job) map[int]float64 {
	floors := map[int]float64{}
	for _, t := range j.Treaties {
		for _, risk := range t.Risks {
			if floor, known := floors[risk]; t.PerOccurrence && t.Share > 0 && (!known || t.Attach < floor) {
				floors[risk] = t.Attach
			}
		}
	}
	return floors
}

// markRanked finds the models whose score matters to anything else.
func (p *Plan) markRanked() {
	if len(p.Models) == 0 {
		return
	}
	_, conditioned := p.job.Dependence.Sampler.Given()
	scoresMatter := conditioned || p.job.Dependence.Family != "independent"
	written, sharing := jobfile.Of(p.job).Risks, map[string]int{}
	for _, risk := range written {
		if risk.Obligor != "" {
			sharing[risk.Obligor]++
		}
	}
	for _, m := range p.Models {
		m.Ranked = m.simulation != nil && (scoresMatter || sharing[written[m.Risks[0]].Obligor] > len(m.Risks))
		if m.Ranked {
			m.simulation.ranked = true
		}
	}
}

// Place returns where a risk is, and whether it has occurrences.
func (p *Plan) Place(risk int) (Place, bool) {
	place, ok := p.places[risk]
	return place, ok
}

// RankedRisks lists the risks whose score picks from years that were simulated ahead.
func (p *Plan) RankedRisks() (risks []int) {
	for _, m := range p.Models {
		if m.Ranked {
			risks = append(risks, m.Risks...)
		}
	}
	return risks
}

// Law returns what is known of a risk's gross loss. An event table's has no closed form but for its mean.
func (p *Plan) Law(risk int) source.Law {
	if r := p.job.Risks[risk]; r.Family == catalogue.EventTable {
		return source.Law{Mean: r.Loss.Mean(), HasMean: true}
	}
	return source.Law{Exact: p.job.Risks[risk].Loss}
}

// LawOfLargest returns the law of a risk's largest gross occurrence in a year, or nil unless it is a year table.
func (p *Plan) LawOfLargest(risk int) source.Distribution {
	if place, ok := p.places[risk]; ok && p.Models[place.Model].yearTable != nil {
		return p.Models[place.Model].yearTable().largest()[place.Risk]
	}
	return nil
}

// Stage returns the stage that gives the risks with occurrences their gross losses.
func (p *Plan) Stage() source.Stage {
	stage := source.Stage{Law: p.Law, New: func(draws *source.Draws, _ source.Source) source.Source { return p.NewReader(draws) }}
	for _, m := range p.Models {
		stage.Columns = append(stage.Columns, m.Risks...)
	}
	return stage
}

// Reader makes the years of a block of draws, each model's when it is first asked for. Each goroutine needs its own.
type Reader struct {
	plan      *Plan
	draws     *source.Draws
	makers    []func() *Years // by model, made on first use
	years     []*Years        // by model; nil until it is asked for
	addresses []uint64
}

// NewReader returns a reader that follows some draws.
func (p *Plan) NewReader(draws *source.Draws) *Reader {
	return &Reader{plan: p, draws: draws, makers: make([]func() *Years, len(p.Models)), years: make([]*Years, len(p.Models))}
}

// Load follows a move of the draws.
func (r *Reader) Load() {
	clear(r.years)
	r.addresses = r.addresses[:0]
}

// Fill writes a risk's gross loss.
func (r *Reader) Fill(risk int, losses []float64) {
	place := r.plan.places[risk]
	copy(losses, r.Years(place.Model).Annual.At(place.Risk))
}

// Years returns a model's years. They are valid until the next Load, and the caller may change them if it no longer needs Fill.
func (r *Reader) Years(model int) *Years {
	if r.makers[model] == nil {
		r.makers[model] = r.newMaker(r.plan.Models[model])
	}
	if r.years[model] == nil {
		r.years[model] = r.makers[model]()
	}
	return r.years[model]
}

func (r *Reader) newMaker(m *Model) func() *Years {
	scores := func() []float64 { return r.draws.Block.Scores(m.Risks[0]) }
	if m.yearTable != nil {
		picker := m.yearTable().newPicker()
		return func() *Years { return picker.pick(scores()) }
	}
	if !m.Ranked {
		years := m.simulation.newMaker()
		return func() *Years { return years.make(r.ownAddresses(), m.floor) }
	}
	table := m.simulation.table()
	return m.simulation.pickFrom(table, r.spreadAtLevels(m, scores, table.Years()), m.floor)
}

func (s *simulation) pickFrom(table *ranked.Table, scores func() []float64, floor float64) func() *Years {
	picker, newMaker := table.NewPicker(), s.newMaker
	if s.kept != nil {
		newMaker = s.kept.newMaker
	}
	years := newMaker()
	return func() *Years { return years.make(picker.Pick(scores()), floor) }
}

// ownAddresses returns an address for each draw that no other draw or period has.
func (r *Reader) ownAddresses() []uint64 {
	for i := len(r.addresses); i < kernel.Width; i++ {
		r.addresses = append(r.addresses, random.Attempt(r.draws.Noise.Address(i), r.draws.Period))
	}
	return r.addresses
}
