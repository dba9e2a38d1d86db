package findings

import (
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Path returns a figure of the total's loss up to each period of a scenario. It is empty for a job of one period.
func (r *Run) Path(scenario, measure string, level float64) (path []Figure) {
	for _, row := range r.tables.Path {
		if row.Scenario == scenario && row.Node == job.Total && row.Measure == measure && (row.Level == nil || *row.Level == level) {
			path = append(path, figure(row.Value, row.Low, row.High))
		}
	}
	return path
}

// PathSheet has the total's loss up to each period, or to so many evenly spaced ones.
func (r *Run) PathSheet(most int) Sheet {
	sheet := Sheet{
		Title: "The loss through time", Subject: "up to period",
		Columns: []Column{
			{Heading: "mean"},
			{Heading: Label(results.VaR, &r.Level), Aside: "95% interval"}, {Heading: Label(results.ES, &r.Level), Aside: "95% interval"},
		},
	}
	means, tails := r.Path(results.Base, results.Mean, 0), [][]Figure{r.Path(results.Base, results.VaR, r.Level), r.Path(results.Base, results.ES, r.Level)}
	step := (len(means) + most - 1) / most
	for i := len(means) - 1; i >= 0; i -= step {
		row := Row{Name: strconv.Itoa(i + 1), Cells: []Cell{{Text: means[i].Text(r.Scale)}}}
		for _, path := range tails {
			row.Cells = append(row.Cells, Cell{path[i].Text(r.Scale), path[i].Interval(r.Scale)})
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	slices.Reverse(sheet.Rows)
	sheet.Note = leftOut(len(sheet.Rows), len(means), "evenly spaced periods", "path")
	return sheet
}
