package check

import (
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// occurrenceSheet says how many claims and events each year has, which is what a run's time follows.
func occurrenceSheet(j *job.Job, most int) findings.Sheet {
	sheet := findings.Sheet{
		Title: "Simulated one by one", Subject: "claims or events of",
		Columns: []findings.Column{{Heading: "a year"}, {Heading: "risks", Words: true, Wide: true}},
	}
	file := jobfile.Of(j)
	for i, risk := range file.Risks {
		if j.Risks[i].Occurrences && risk.Table == nil {
			count, _, _ := risk.Claims()
			sheet.Rows = append(sheet.Rows, row(risk.Name, findings.Round(count.Mean())))
		}
	}
	for _, c := range file.Catalogues {
		var names []string
		for _, risk := range c.Risks {
			names = append(names, j.Risks[risk].Name)
		}
		sheet.Rows = append(sheet.Rows, row(c.Name, findings.Round(c.Rate()), text.List(names, mostLayers)))
	}
	all := len(sheet.Rows)
	sheet.Rows = sheet.Rows[:min(all, most)]
	sheet.Note = cutShort(len(sheet.Rows), all, "first") + "The time of a run grows with these numbers."
	if len(file.Catalogues) > 0 {
		sheet.Note += " The risks of a catalogue share its years, its events and one score."
	}
	return sheet
}

// stacked puts each row's later cells on lines of their own beneath it, for a sheet too wide for a terminal.
func stacked(wide findings.Sheet) findings.Sheet {
	narrow := wide
	narrow.Columns, narrow.Rows = wide.Columns[:1], nil
	for _, r := range wide.Rows {
		narrow.Rows = append(narrow.Rows, findings.Row{Name: r.Name, Style: findings.Strong, Cells: r.Cells[:1]})
		for i, cell := range r.Cells[1:] {
			if cell.Text != "" {
				narrow.Rows = append(narrow.Rows, findings.Row{Name: wide.Columns[i+1].Heading, Depth: 1, Cells: []findings.Cell{cell}})
			}
		}
	}
	return narrow
}
