package treaty

import (
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/occurrence"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// Columns are the source columns of one treaty. Attached and Exhausted are 1 or 0 in each period.
type Columns struct {
	Recovery, Premium, Attached, Exhausted int
}

// Programme is the treaties of one scenario, and the occurrences that it measures.
type Programme struct {
	// Treaties has the columns of each of the job's treaties.
	Treaties []Columns

	job      *job.Job
	years    *occurrence.Plan
	sources  *source.Plan
	risks    []int       // by account
	accounts map[int]int // by risk
	tiers    [][]cover
	covered  map[int]bool // the risks that a treaty acts on

	selections []selection
	selected   map[string]int // the place of each among selections
	largest    map[int][]int  // for a column of largest occurrences, the selections that it is the largest of
	ceded      map[int]int    // for a column of what a risk cedes, its account
	columns    []int          // all that the programme fills
}

// NewProgramme returns a scenario's programme, and takes columns for it from the plan of its sources.
func NewProgramme(j *job.Job, years *occurrence.Plan, sources *source.Plan) *Programme {
	p := &Programme{
		job: j, years: years, sources: sources,
		accounts: map[int]int{}, covered: map[int]bool{}, selected: map[string]int{}, largest: map[int][]int{}, ceded: map[int]int{},
	}
	for _, m := range years.Models {
		for _, risk := range m.Risks {
			p.account(risk)
		}
	}
	for i := range j.Treaties {
		p.Treaties = append(p.Treaties, Columns{p.newColumn(), p.newColumn(), p.newColumn(), p.newColumn()})
		if j.Treaties[i].Share > 0 {
			p.addCover(i)
		}
	}
	return p
}

func (p *Programme) newColumn() int {
	p.columns = append(p.columns, p.sources.NewColumn())
	return p.columns[len(p.columns)-1]
}

// account returns a risk's account, which it opens if need be.
func (p *Programme) account(risk int) int {
	if _, open := p.accounts[risk]; !open {
		p.accounts[risk] = len(p.risks)
		p.risks, p.columns = append(p.risks, risk), append(p.columns, risk)
	}
	return p.accounts[risk]
}

func (p *Programme) addCover(index int) {
	c := cover{Treaty: &p.job.Treaties[index], index: index}
	places := map[int]int{} // of each model among c.models
	for _, risk := range c.Risks {
		p.covered[risk] = true
		c.accounts = append(c.accounts, p.account(risk))
		place, ok := p.years.Place(risk)
		if !ok {
			continue
		}
		if _, known := places[place.Model]; !known {
			places[place.Model] = len(c.models)
			c.models = append(c.models, coveredModel{place.Model, slices.Repeat([]int{-1}, len(p.years.Models[place.Model].Risks))})
		}
		c.models[places[place.Model]].accounts[place.Risk] = p.accounts[risk]
	}
	// Treaties of one priority need a tier in common only if they have a risk in common.
	last := len(p.tiers) - 1
	if last >= 0 && p.tiers[last][0].Priority == c.Priority && p.formsTower(c.Priority) {
		p.tiers[last] = append(p.tiers[last], c)
	} else {
		p.tiers = append(p.tiers, []cover{c})
	}
}

// formsTower reports whether any risk is under two treaties of a priority.
func (p *Programme) formsTower(priority float64) bool {
	taken := map[int]bool{}
	for _, t := range p.job.Treaties {
		if t.Priority != priority || t.Share == 0 {
			continue
		}
		for _, risk := range t.Risks {
			if taken[risk] {
				return true
			}
			taken[risk] = true
		}
	}
	return false
}

// Covers reports whether any treaty acts on a risk.
func (p *Programme) Covers(risk int) bool { return p.covered[risk] }

// Ceded returns a new column for a covered risk's gross loss less its net loss.
func (p *Programme) Ceded(risk int) (column int) {
	column = p.newColumn()
	p.ceded[column] = p.accounts[risk]
	return column
}

// Largest returns a new column for the largest occurrence in the sum of some risks, which must have occurrences.
func (p *Programme) Largest(risks []int) (column int) {
	var models []int
	chosen := map[int][]bool{}
	for _, risk := range risks {
		place, _ := p.years.Place(risk)
		if chosen[place.Model] == nil {
			models, chosen[place.Model] = append(models, place.Model), make([]bool, len(p.years.Models[place.Model].Risks))
		}
		chosen[place.Model][place.Risk] = true
	}
	column = p.newColumn()
	for _, model := range models {
		key := fmt.Sprint(model, chosen[model])
		if _, known := p.selected[key]; !known {
			p.selected[key], p.selections = len(p.selections), append(p.selections, selection{model, chosen[model]})
		}
		p.largest[column] = append(p.largest[column], p.selected[key])
	}
	return column
}

// Stage returns the stage that makes the risks net, and fills the programme's columns.
func (p *Programme) Stage() source.Stage {
	return source.Stage{Columns: p.columns, New: p.newRun, Law: func(risk int) source.Law {
		if p.covered[risk] {
			return source.Law{}
		}
		return p.years.Law(risk)
	}}
}

// run is a programme at work on one goroutine's draws.
type run struct {
	*Programme
	*ledger
	reader *occurrence.Reader
	before source.Source
	filled map[int][]float64 // the treaties' columns
	plain  []int             // the accounts of risks without occurrences
	maxima kernel.Columns    // the largest occurrences, by selection
	gross  map[int][]float64 // by account, for those with a column of what they cede

	stale, largestStale bool
}

func (p *Programme) newRun(draws *source.Draws, before source.Source) source.Source {
	r := &run{
		Programme: p, ledger: newLedger(len(p.risks), len(p.years.Models), len(p.Treaties)),
		reader: p.years.NewReader(draws), before: before, filled: map[int][]float64{},
		maxima: kernel.NewColumns(len(p.selections)), gross: map[int][]float64{},
	}
	for i, c := range p.Treaties {
		o := r.outcomes[i]
		r.filled[c.Recovery], r.filled[c.Premium], r.filled[c.Attached], r.filled[c.Exhausted] = o.recovery, o.premium, o.attached, o.exhausted
	}
	for _, account := range p.ceded {
		r.gross[account] = kernel.NewColumns(1).At(0)
	}
	for account, risk := range p.risks {
		if _, ok := p.years.Place(risk); !ok {
			r.plain, r.net.annual[account] = append(r.plain, account), kernel.NewColumns(1).At(0)
		}
	}
	return r
}

// Load leaves the work until a column is asked for.
func (r *run) Load() {
	r.stale, r.largestStale = true, true
}

func (r *run) Fill(column int, losses []float64) {
	if r.stale {
		r.stale = false
		r.readGross()
		r.apply(r.tiers)
	}
	if account, ok := r.accounts[column]; ok {
		copy(losses, r.net.annual[account])
	} else if amounts, ok := r.filled[column]; ok {
		copy(losses, amounts)
	} else if account, ok := r.ceded[column]; ok {
		kernel.AddScaled(losses, r.gross[account], r.net.annual[account], -1)
	} else {
		r.fillLargest(column, losses)
	}
}

// readGross starts the balances at the gross losses. It does not copy the models' years, so the treaties change those in place.
func (r *run) readGross() {
	r.reader.Load()
	for i, m := range r.years.Models {
		y := r.reader.Years(i)
		r.parts[i], r.net.parts[i], r.net.unlisted[i] = y.Parts, y.Losses, y.Unlisted
		for k, risk := range m.Risks {
			r.net.annual[r.accounts[risk]] = y.Annual.At(k)
		}
	}
	for _, account := range r.plain {
		r.before.Fill(r.risks[account], r.net.annual[account])
	}
	for account, gross := range r.gross {
		copy(gross, r.net.annual[account])
	}
}

func (r *run) fillLargest(column int, losses []float64) {
	if r.largestStale {
		r.largestStale = false
		for i, s := range r.selections {
			s.findLargest(r.maxima.At(i), r.parts[s.model], &r.net)
		}
	}
	clear(losses)
	for _, selection := range r.largest[column] {
		kernel.Max(losses, r.maxima.At(selection), losses)
	}
}
