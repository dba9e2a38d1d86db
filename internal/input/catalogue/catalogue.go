// Package catalogue reads the output of catastrophe models: event loss tables,
// whose events have Poisson rates, and year loss tables, whose years are already
// simulated. [Read] takes one risk's rows from a file, and [Join] puts together the
// risks that have the same events.
package catalogue

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// The families of marginal that are catastrophe tables.
const (
	EventTable = "event_table"
	YearTable  = "year_table"
)

// Catalogue is the events that some risks have in common. It is read-only.
type Catalogue struct {
	Name    string
	Family  string
	Members []Member
	Risks   []int // the members' places among the job's risks

	// Events are those that can cause a loss, in a year table year by year.
	Events []Event
	// Years are those of a year table. The last stands for all the years without a loss.
	Years []Year
	Parts []Part
}

// Event is a row of the catalogue, with its loss to each risk in Parts[From:To].
type Event struct {
	Rate     float64 // a year; 0 in a year table
	From, To int32
}

// Year is a simulated year, with the events Events[From:To].
type Year struct {
	Probability float64
	From, To    int32
}

// Part is one risk's loss from an event. If SD is above 0, the loss is Exposure
// times a beta variable, with the mean Loss. An event's parts are in the order of their risks.
type Part struct {
	Loss, SD, Exposure float64
	Risk               int32 // its place in the catalogue's Risks
}

// Shapes returns the two parameters of an uncertain part's beta, by the method of moments.
// Unless both are positive, no beta has that mean and standard deviation.
func (p Part) Shapes() (alpha, beta float64) {
	mean, sd := p.Loss/p.Exposure, p.SD/p.Exposure
	sum := mean*(1-mean)/(sd*sd) - 1
	return mean * sum, (1 - mean) * sum
}

// Member is a risk of a catalogue.
type Member struct {
	Risk       int // its place among the job's risks
	Name       string
	Table      *Table
	LossFactor float64 // its weight times any inflation
	RateFactor float64
}

// memberRow is a row of one of the members.
type memberRow struct{ member, row int32 }

// Join returns the catalogue of some risks, or says how their tables disagree.
func Join(name string, members []Member) (*Catalogue, error) {
	first := members[0].Table
	c := &Catalogue{Name: name, Family: first.Family, Members: members}
	var rows []memberRow
	for i, m := range members {
		if err := checkAlike(members[0], m); err != nil {
			return nil, err
		}
		c.Risks = append(c.Risks, m.Risk)
		for k := range m.Table.rows {
			rows = append(rows, memberRow{int32(i), int32(k)})
		}
	}
	at := func(r memberRow) *row { return &members[r.member].Table.rows[r.row] }
	if len(members) > 1 {
		slices.SortFunc(rows, func(a, b memberRow) int {
			return cmp.Or(compareEvents(at(a), at(b)), cmp.Compare(a.member, b.member), cmp.Compare(a.row, b.row))
		})
	}
	c.Parts = make([]Part, 0, len(rows))
	var previous memberRow // of the same event, if there is one
	var open *row          // the row that began the last of c.Events
	for i, source := range rows {
		r, m := at(source), members[source.member]
		if other := at(previous); i > 0 && compareEvents(other, r) == 0 && other.rate != r.rate {
			return nil, fmt.Errorf("the event %q has the rate %v at %s:%d, and %v at %s:%d; an event has one rate",
				r.event, other.rate, members[previous.member].Table.file, other.line, r.rate, m.Table.file, r.line)
		}
		previous = source
		rate := r.rate * m.RateFactor
		if r.loss == 0 || c.Family == EventTable && rate == 0 {
			continue
		}
		if c.Family == YearTable && (open == nil || open.year != r.year || open.sample != r.sample) {
			c.Years = append(c.Years, Year{Probability: m.Table.probability(r.year), From: int32(len(c.Events))})
		}
		if open == nil || compareEvents(open, r) != 0 {
			c.Events, open = append(c.Events, Event{Rate: rate, From: int32(len(c.Parts))}), r
		}
		c.Parts = append(c.Parts, Part{r.loss * m.LossFactor, r.sd * m.LossFactor, r.exposure * m.LossFactor, source.member})
		c.Events[len(c.Events)-1].To = int32(len(c.Parts))
		if c.Family == YearTable {
			c.Years[len(c.Years)-1].To = int32(len(c.Events))
		}
	}
	if c.Family == YearTable {
		c.Years = append(c.Years, Year{Probability: c.chanceOfNoLoss(first)})
	}
	return c, nil
}

// chanceOfNoLoss is what the years with a loss leave over.
func (c *Catalogue) chanceOfNoLoss(t *Table) float64 {
	if t.weights == nil {
		all := float64(t.Years) * float64(t.Samples)
		return max(all-float64(len(c.Years)), 0) / all
	}
	left := 1.0
	for _, y := range c.Years {
		left -= y.Probability
	}
	if left < 1e-10 { // rounding
		return 0
	}
	return left
}

func checkAlike(a, b Member) error {
	differ := func(what string, x, y string) error {
		return fmt.Errorf("%q has %s %s and %q has %s; the risks of a catalogue must agree, or else each name a catalogue of its own", a.Name, what, x, b.Name, y)
	}
	switch s, t := a.Table, b.Table; {
	case s.Family != t.Family:
		return differ("the family", s.Family, t.Family)
	case s.Years != t.Years:
		return differ("years:", text.Count(s.Years), text.Count(t.Years))
	case s.Samples != t.Samples:
		return differ("samples:", text.Count(s.Samples), text.Count(t.Samples))
	case a.RateFactor != b.RateFactor:
		return differ("its rates multiplied by", text.Number(a.RateFactor), text.Number(b.RateFactor))
	case (s.weights == nil) != (t.weights == nil):
		return fmt.Errorf("only one of %q and %q has years of unequal weight", a.Name, b.Name)
	}
	for _, r := range b.Table.rows {
		if _, listed := a.Table.weights[r.year]; listed && a.Table.probability(r.year) != b.Table.probability(r.year) {
			return differ(fmt.Sprintf("for year %d the weight", r.year), text.Number(a.Table.probability(r.year)), text.Number(b.Table.probability(r.year)))
		}
	}
	return nil
}

// Overlap names two members that take the same cell of a file for a loss, and each count all of it.
func Overlap(members []Member) (a, b string, found bool) {
	takers := map[lossColumn][]int32{} // for each row, 1 more than the member that takes it
	for i, m := range members {
		t := m.Table
		if len(members) == 1 || t.column.digest == "" || m.LossFactor != 1 {
			continue
		}
		key := t.column
		if takers[key] == nil {
			takers[key] = make([]int32, key.rows)
		}
		taken := takers[key]
		for _, row := range t.chosen {
			if taken[row] != 0 {
				return members[taken[row]-1].Name, m.Name, true
			}
			taken[row] = int32(i + 1)
		}
	}
	return "", "", false
}

// Rate is the expected number of events with a loss in a year.
func (c *Catalogue) Rate() (rate float64) {
	for _, e := range c.Events {
		rate += e.Rate
	}
	for _, y := range c.Years {
		rate += y.Probability * float64(y.To-y.From)
	}
	return rate
}

// Moments returns the mean and the variance of each risk's annual loss in an event table: the sums of
// rate × E[loss] and of rate × E[loss²]. A risk's several rows of one event count as perfectly correlated.
func (c *Catalogue) Moments() (means, variances []float64) {
	means, variances = make([]float64, len(c.Risks)), make([]float64, len(c.Risks))
	for _, e := range c.Events {
		var loss, sd float64
		parts := c.Parts[e.From:e.To]
		for i, p := range parts {
			loss, sd = loss+p.Loss, sd+p.SD
			if i+1 == len(parts) || parts[i+1].Risk != p.Risk {
				means[p.Risk] += e.Rate * loss
				variances[p.Risk] += e.Rate * (loss*loss + sd*sd)
				loss, sd = 0, 0
			}
		}
	}
	return means, variances
}

// Outcomes is a distribution on listed values, which may repeat.
type Outcomes struct{ Values, Probabilities []float64 }

// Spec returns the outcomes as a marginal.
func (o Outcomes) Spec() marginals.Spec {
	return marginals.Spec{Family: "discrete", Lists: map[string][]float64{"values": o.Values, "probabilities": o.Probabilities}}
}

// Annual returns the distribution of each risk's annual loss in a year table.
func (c *Catalogue) Annual() []Outcomes {
	return c.overYears(func(sum, loss float64) float64 { return sum + loss })
}

// Largest returns that of each risk's largest loss from one event in the year.
func (c *Catalogue) Largest() []Outcomes {
	return c.overYears(func(largest, loss float64) float64 { return max(largest, loss) })
}

// overYears returns the distribution of what combining a year's losses, from 0, gives each risk.
func (c *Catalogue) overYears(combine func(soFar, loss float64) float64) []Outcomes {
	all := make([]Outcomes, len(c.Risks))
	latest := make([]int, len(c.Risks)) // one more than the last year that each risk has an outcome for
	for i, y := range c.Years {
		for _, p := range c.PartsOf(y) {
			o := &all[p.Risk]
			if latest[p.Risk] != i+1 {
				latest[p.Risk] = i + 1
				o.Values, o.Probabilities = append(o.Values, 0), append(o.Probabilities, y.Probability)
			}
			o.Values[len(o.Values)-1] = combine(o.Values[len(o.Values)-1], p.Loss)
		}
	}
	for i := range all {
		o, none := &all[i], 1.0
		for _, p := range o.Probabilities {
			none -= p
		}
		if none > 1e-10 { // less is rounding
			o.Values, o.Probabilities = append(o.Values, 0), append(o.Probabilities, none)
		}
	}
	return all
}

// PartsOf returns the parts of all of a year's events.
func (c *Catalogue) PartsOf(y Year) []Part {
	if y.From == y.To {
		return nil
	}
	return c.Parts[c.Events[y.From].From:c.Events[y.To-1].To]
}
