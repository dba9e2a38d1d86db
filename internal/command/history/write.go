package history

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/summary"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// mostLimits is how many of a job's limits get a column, or a line in a chart.
const mostLimits = 5

// Write prints each job's runs, and how much of its limits they used.
func (h *History) Write(w io.Writer) error {
	var sheets []findings.Sheet
	for _, j := range h.Jobs {
		figures := j.figureSheet()
		figures.Title = j.title() + ": " + figures.Title
		sheets = append(sheets, figures, j.limitSheet())
	}
	return summary.WriteUntitled(w, sheets...)
}

func (j *Job) title() string {
	if j.Unit == "" {
		return j.Name
	}
	return j.Name + ", in " + j.Unit
}

func (f *Figure) known() bool { return f != nil && f.Value != nil }

// basis is the measure whose move is shown: capital, or VaR if no run has a mean.
func (j *Job) basis() string {
	if slices.ContainsFunc(j.Runs, func(r *Run) bool { return r.Capital.known() }) {
		return results.Capital
	}
	return results.VaR
}

// scale gives the largest figure of the basis four digits.
func (j *Job) scale() text.Scale {
	var values []float64
	for _, r := range j.Runs {
		if f := *r.figure(j.basis()); f.known() {
			values = append(values, *f.Value)
		}
	}
	return text.ScaleOf(values...).Compact()
}

// label is a run's date, or its id, which begins with the date, if the job has several runs for that date.
func (j *Job) label(run *Run) string {
	if slices.ContainsFunc(j.Runs, func(other *Run) bool { return other != run && other.AsOf == run.AsOf }) {
		return run.RunID
	}
	return run.AsOf
}

func (f *Figure) text(scale text.Scale) string {
	switch {
	case f == nil:
		return ""
	case f.Value == nil:
		return findings.NotFinite
	}
	return scale.Amount(*f.Value)
}

// move writes the change, the change as a share of where it started, and the noise.
func (f *Figure) move(scale text.Scale) (change, growth, noise string) {
	if f.Change == nil {
		return "", "", ""
	}
	if f.Noise != nil && *f.Noise > 0 {
		noise = "±" + scale.Amount(*f.Noise)
	}
	return text.Signed(scale.Amount(*f.Change)), findings.Growth(*f.Change, *f.Value-*f.Change), noise
}

func (j *Job) figureSheet() findings.Sheet {
	basis, scale := j.basis(), j.scale()
	over := "move of " + findings.Label(basis, nil)
	sheet := findings.Sheet{
		Title: "the total at " + text.Level(j.Level), Subject: "as of",
		Columns: []findings.Column{
			{Heading: "mean"}, {Heading: "VaR"}, {Heading: "ES"}, {Heading: "capital"},
			{Heading: "amount", Aside: "in %", Over: over}, {Heading: "noise", Over: over}, {Heading: "verdict", Words: true, Over: over},
		},
	}
	for _, r := range j.Runs {
		row := findings.Row{Name: j.label(r)}
		for _, f := range []*Figure{r.Mean, r.VaR, r.ES, r.Capital} {
			row.Cells = append(row.Cells, findings.Cell{Text: f.text(scale)})
		}
		if f := *r.figure(basis); f != nil && f.verdict != "" {
			change, growth, noise := f.move(scale)
			row.Cells = append(row.Cells, findings.Cell{Text: change, Aside: growth}, findings.Cell{Text: noise}, findings.Cell{Text: f.verdict})
			sheet.Note = "A move is from the run before. One within its noise could come from the random numbers alone."
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	return sheet
}

func (l Limit) subject() string {
	if l.Scenario == results.Base {
		return l.Node
	}
	return l.Node + " in " + l.Scenario
}

// name identifies a limit from run to run, even if its maximum changes.
func (l Limit) name() string { return findings.Label(l.Measure, l.Level) + " of " + l.subject() }

// strain orders limits: a breach counts above any use.
func (l Limit) strain() float64 {
	switch {
	case l.Breached:
		return math.Inf(1)
	case l.Used == nil:
		return math.Inf(-1)
	}
	return *l.Used
}

// limit returns the run's tightest limit of a name.
func (r *Run) limit(name string) (tightest Limit, found bool) {
	for _, l := range r.Limits {
		if l.name() == name && (!found || l.Max < tightest.Max) {
			tightest, found = l, true
		}
	}
	return tightest, found
}

// tightestLimits names the limits that came nearest to a breach in any run, and counts them all.
func (j *Job) tightestLimits() (names []string, all int) {
	worst := map[string]float64{}
	for _, r := range j.Runs {
		for _, l := range r.Limits {
			name := l.name()
			if before, known := worst[name]; known {
				worst[name] = max(before, l.strain())
			} else {
				worst[name], names = l.strain(), append(names, name)
			}
		}
	}
	return findings.Largest(names, mostLimits, func(name string) float64 { return worst[name] }), len(names)
}

func (r *Run) breaches() (count int) {
	for _, l := range r.Limits {
		if l.Breached {
			count++
		}
	}
	return count
}

func (j *Job) limitSheet() findings.Sheet {
	names, all := j.tightestLimits()
	if all == 0 {
		return findings.Sheet{}
	}
	sheet := findings.Sheet{Title: "Limits used", Subject: "as of"}
	maxima := findings.Row{Name: "latest limit", Style: findings.Strong}
	for _, name := range names {
		var latest Limit
		for _, r := range j.Runs {
			if l, found := r.limit(name); found {
				latest = l
			}
		}
		sheet.Columns = append(sheet.Columns, findings.Column{Over: text.Shorten(latest.subject(), 30), Heading: findings.Label(latest.Measure, latest.Level)})
		maxima.Cells = append(maxima.Cells, findings.Cell{Text: text.Number(latest.Max)})
	}
	sheet.Columns = append(sheet.Columns, findings.Column{Heading: "status", Words: true})
	for _, r := range j.Runs {
		row := findings.Row{Name: j.label(r)}
		for _, name := range names {
			row.Cells = append(row.Cells, r.limitCell(name))
		}
		status := "within"
		if breaches := r.breaches(); breaches > 0 {
			status, row.Style = text.Count(breaches)+" BREACHED", findings.Alarming
		} else if len(r.Limits) == 0 {
			status = "no limits"
		}
		row.Cells = append(row.Cells, findings.Cell{Text: status})
		sheet.Rows = append(sheet.Rows, row)
	}
	sheet.Rows = append(sheet.Rows, maxima)
	if len(names) < all {
		sheet.Note = fmt.Sprintf("These are the %d tightest of %s limits. The status counts them all, and --json has them all.", len(names), text.Count(all))
	}
	return sheet
}

func (r *Run) limitCell(name string) findings.Cell {
	l, found := r.limit(name)
	var cell findings.Cell
	switch {
	case !found:
	case l.Value == nil:
		cell.Text = findings.NotFinite
	case l.Used == nil: // There is no share of a limit of 0 or less.
		cell.Text = text.Amount(*l.Value)
	default:
		cell.Text = findings.Share(*l.Value, l.Max)
	}
	return cell
}
