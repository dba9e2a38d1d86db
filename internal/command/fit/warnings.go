package fit

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/annual"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/text"
)

// fewRows is the number of values below which an estimate comes with a warning.
const fewRows = 30

// warning is said once, however many columns it is about.
type warning struct {
	text    string
	columns []dataset.Column
}

// Warnings are what the user should know before trusting the job.
func (m *Model) Warnings() []string {
	var lines []string
	for _, w := range m.warnings {
		lead := ""
		if len(w.columns) > 0 {
			noun := m.noun() + map[bool]string{true: " ", false: "s "}[len(w.columns) == 1]
			lead = noun + text.List(quoted(w.columns), 30) + ": "
		}
		lines = append(lines, lead+w.text)
	}
	return lines
}

func (m *Model) warn(format string, args ...any) {
	m.warnings = append(m.warnings, warning{text: fmt.Sprintf(format, args...)})
}

// doubt warns about a column.
func (m *Model) doubt(column dataset.Column, sentence string) {
	i := slices.IndexFunc(m.warnings, func(w warning) bool { return w.text == sentence })
	if i < 0 {
		i, m.warnings = len(m.warnings), append(m.warnings, warning{text: sentence})
	}
	m.warnings[i].columns = append(m.warnings[i].columns, column)
}

// judge warns of what makes a marginal, or a cell's severity, doubtful.
func (m *Model) judge(r risk) {
	best := r.best()
	if r.Coarse && r.cell == nil {
		m.doubt(r.Column, "very few distinct values; a flag or a policy term is no risk, and --columns leaves it out")
	}
	if len(best.Sample.Exact) < fewRows {
		m.doubt(r.Column, fmt.Sprintf("too few rows for a firm estimate: the fit rests on fewer than %d values", fewRows))
	}
	if r.NoSplice != nil {
		m.doubt(r.Column, "there is no splice, since "+r.NoSplice.Error())
	}
	if best.Family == Empirical {
		return
	}
	m.hint(r)
	if best.Caveat != "" {
		m.doubt(r.Column, best.Caveat)
	}
	if r.Poor() && !r.Coarse {
		remedy := "--splice auto or --family empirical"
		if best.Splice != nil || best.IsCount() || r.Sorted[0] < 0 {
			remedy = "--family empirical"
		}
		m.doubt(r.Column, best.Family+" fits poorly, by the KS distance; look at the plots of --report, or try "+remedy)
	}
	if mean := best.Loss.Mean(); math.IsInf(mean, 0) || math.IsNaN(mean) {
		m.doubt(r.Column, "the fitted "+best.Family+" has no finite mean (it is infinite); bound it with limit or truncate if you need an expected shortfall")
	}
	if r.request.FindSplice && best.Splice != nil && !slices.ContainsFunc(r.Thresholds, margin.Threshold.Passes) {
		m.doubt(r.Column, "the tail is not clearly a generalised Pareto from any threshold, so the splice is at the highest one tried")
	}
	// Only where the fit must reach well beyond what was seen.
	if r.cell != nil || r.threshold > 0 || len(best.Sample.Censored) > 0 || best.Splice != nil {
		m.judgeReach(r)
	}
}

// hint points to the flag that a sample's shape calls for.
func (m *Model) hint(r risk) {
	if threshold, ok := r.SharpStart(); ok && (r.cell == nil || !r.pooled) {
		m.doubt(r.Column, fmt.Sprintf("the values start sharply at %s; if smaller losses were not recorded, the fit is wrong without --threshold %s",
			text.Number(threshold), number(threshold, 15)))
	}
	if top, count, ok := r.Pile(); ok && (r.cell == nil || !r.pooled) {
		m.doubt(r.Column, fmt.Sprintf("%s values pile up at the largest, %s; if losses were cut off there, the tail is too light without --cap %s",
			text.Count(count), text.Number(top), number(top, 15)))
	}
}

const (
	// plausible is the distance in AIC within which the data do not rule a family out: it is a twentieth as likely as the best.
	plausible = 6
	// severalfold is the ratio of two figures from which they are said to disagree.
	severalfold = 2
)

// figures returns each fit's far quantile: of a year's loss for a cell, and otherwise of one value.
func (r risk) figures() (name string, values []float64) {
	if r.cell != nil {
		return annualFigure, r.year.Rivals
	}
	for _, fit := range r.Fits {
		values = append(values, fit.Loss.VaR(annual.Level))
	}
	return text.Level(annual.Level) + " quantile", values
}

// extremes returns the plausible fits with the least and the greatest figure.
func (r risk) extremes(figures []float64) (least, greatest int) {
	for i, fit := range r.Fits {
		if fit.AIC() > r.best().AIC()+plausible {
			continue
		}
		if figures[i] < figures[least] {
			least = i
		}
		if figures[i] > figures[greatest] {
			greatest = i
		}
	}
	return least, greatest
}

// judgeReach warns where the data leave the far tail open.
func (m *Model) judgeReach(r risk) {
	if p, flat := r.best().Flat(); flat {
		m.doubt(r.Column, fmt.Sprintf("the likelihood is flat: %s is %s, so very different parameters fit about as well", p.Name, withError(p.Value, p.Error)))
	}
	name, figures := r.figures()
	if least, greatest := r.extremes(figures); figures[greatest] > severalfold*figures[least] {
		m.doubt(r.Column, fmt.Sprintf("the choice of family moves the %s from %s (%s) to %s (%s), among families that the data do not rule out",
			name, rough(figures[least]), r.Fits[least].Family, rough(figures[greatest]), r.Fits[greatest].Family))
	}
}

func (m *Model) judgeCell(r risk) {
	if r.pooled {
		m.doubt(r.Column, fmt.Sprintf("with fewer than %d losses of known size, the severity is that of all cells together", fewestOwn))
	}
	if math.IsNaN(r.year.Low) {
		m.doubt(r.Column, "the "+annualFigure+" has no interval, since many resamples could not be fitted: the likelihood is flat")
	}
}

// doubtList warns of plain columns that look like a list of losses: several rows on one date.
func (m *Model) doubtList() {
	dates := slices.DeleteFunc(slices.Clone(m.data.Dates), time.Time.IsZero)
	slices.SortFunc(dates, time.Time.Compare)
	if count := len(dates); count > len(slices.CompactFunc(dates, time.Time.Equal))+count/100 {
		m.warn("many rows share a date, but each is taken for a period of its own; if a row is one loss, give --amount and --date to get a year's total")
	}
}
