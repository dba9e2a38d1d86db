// Package summary prints a run's main figures for a terminal.
package summary

import (
	"io"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	pageWidth    = 100
	shortestName = 28
	indent       = "  "

	// The rows that each sheet may take. The run's tables have the rest.
	mostNodes     = 30
	mostOutlined  = 9
	mostTreaties  = 10
	mostScenarios = 15
	mostEvents    = 10
	mostDrivers   = 8
	mostLimits    = 8
	mostPeriods   = 10
	mostTags      = 4
	mostSegments  = 8
	mostObligors  = 8
)

// Write prints the summary of a run whose first case is base. Limits come
// last, where the eye rests when a command ends. The manifest may be nil, as for findings.Of.
func Write(w io.Writer, cases []scenarios.Case, t *results.Tables, m *manifest.Manifest) error {
	run := findings.Of(cases, t, m)
	sheets := []findings.Sheet{transposed(run.TotalSheet()), run.PathSheet(mostPeriods), run.NodeSheet(mostNodes)}
	return write(w, run, append(append(sheets, run.SplitSheets(mostTags, mostSegments)...),
		run.ObligorSheet(mostObligors),
		run.GrossAndNetSheet(mostOutlined),
		run.TreatySheet(mostTreaties),
		run.OccurrenceSheet(mostOutlined),
		run.ModelRiskSheet(),
		run.DriverSheet(mostDrivers),
		run.EventSheet(mostEvents),
		run.ScenarioSheet(mostScenarios),
		run.LimitSheet(mostLimits),
	)...)
}

// WriteSheets prints sheets under a job's name and the outline of its model.
func WriteSheets(w io.Writer, j *job.Job, sheets ...findings.Sheet) error {
	return write(w, &findings.Run{Job: j}, sheets...)
}

func write(w io.Writer, run *findings.Run, sheets ...findings.Sheet) error {
	p, j := page{colour: text.ColourFor(w)}, run.Job
	title := text.Shorten(text.Safe(j.Name), pageWidth/2)
	if j.Unit != "" {
		title += ", in " + text.Shorten(text.Safe(j.Unit), pageWidth/3)
	}
	p.paragraph(text.Bold, "", title)
	p.paragraph(text.Plain, "", run.Model())
	for _, sheet := range sheets {
		p.sheet(sheet.Trimmed())
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// transposed turns rows into columns. With a column for each level, the
// intervals of large amounts still fit the page.
func transposed(s findings.Sheet) findings.Sheet {
	turned := findings.Sheet{Title: s.Title, Subject: s.Subject, Note: s.Note}
	for _, row := range s.Rows {
		turned.Columns = append(turned.Columns, findings.Column{Heading: row.Name, Aside: s.Columns[len(s.Columns)-1].Aside})
	}
	for i, column := range s.Columns {
		line := findings.Row{Name: column.Heading}
		for _, row := range s.Rows {
			line.Cells = append(line.Cells, row.Cells[i])
		}
		turned.Rows = append(turned.Rows, line)
	}
	return turned
}
