package findings

import (
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// ReturnPeriod returns the years in which a level is passed once, on average.
func (r *Run) ReturnPeriod(level float64) float64 {
	return 1 / ((1 - level) * r.Job.DrawsPerYear())
}

// TotalSheet has the total's VaR, ES and capital at every level.
func (r *Run) TotalSheet() Sheet {
	const aside = "95% interval"
	sheet := Sheet{
		Title:   "Total loss",
		Subject: "level",
		Columns: []Column{
			{Heading: "once in"},
			{Heading: "VaR", Aside: aside}, {Heading: "ES", Aside: aside}, {Heading: "capital", Aside: aside},
		},
		Note: "Mean " + r.Total(results.Mean).withMethod(r.Scale) + ", standard deviation " + r.Total(results.SD).withMethod(r.Scale) +
			". Capital is VaR less the mean.",
	}
	if r.Reinsured() {
		sheet.Title += ", net of treaties"
	}
	sheet.addNote(r.SamplingNote())
	for _, level := range r.Job.Levels {
		row := Row{Name: text.Level(level), Cells: []Cell{{Text: Years(r.ReturnPeriod(level))}}}
		if level == r.Level {
			row.Style = Strong
		}
		for _, measure := range []string{results.VaR, results.ES, results.Capital} {
			f := r.Scenarios[0].Figure(measure, level)
			row.Cells = append(row.Cells, Cell{f.Text(r.Scale), f.Interval(r.Scale)})
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	return sheet
}

// Alternative is the total's VaR under some assumption about dependence.
type Alternative struct {
	Measure string
	Name    string
	Figure
}

// Alternatives returns the model's VaR among those that other dependence would
// give, highest first, or nothing if there are none to compare it with.
func (r *Run) Alternatives() []Alternative {
	var known []Alternative
	for _, a := range []Alternative{
		{Measure: results.VaRWorst, Name: "worst possible dependence"},
		{Measure: results.VaRComonotonic, Name: "no diversification"},
		{Measure: results.VaR, Name: "this model"},
		{Measure: results.VaRVarCov, Name: "square-root formula"},
		{Measure: results.VaRBest, Name: "best possible dependence"},
	} {
		if a.Figure = r.Total(a.Measure); a.Known {
			known = append(known, a)
		}
	}
	if len(known) < 2 || len(r.Job.Risks) < 2 {
		return nil
	}
	sortFalling(known, func(a Alternative) float64 { return a.Value })
	return known
}

// ModelRiskSheet sets the alternatives against the model's VaR.
func (r *Run) ModelRiskSheet() Sheet {
	sheet := Sheet{
		Title:   "What the dependence does to " + Label(results.VaR, &r.Level),
		Subject: "assumption",
		Columns: []Column{{Heading: "VaR"}, {Heading: "difference", Aside: "relative"}},
	}
	model := r.Total(results.VaR).Value
	for _, a := range r.Alternatives() {
		row := Row{Name: a.Name, Style: Strong, Cells: []Cell{{Text: a.Marked(r.Scale)}}}
		if a.Measure != results.VaR {
			row.Style = Ordinary
			row.Cells = append(row.Cells, Cell{text.Signed(r.Scale.Amount(a.Value - model)), r.Growth(a.Value - model)})
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	return sheet
}

// Growth writes a change as a signed Share of where it started.
func Growth(change, start float64) string {
	return text.Signed(Share(change, start))
}
