// Package summary prints a run's main figures for a terminal.
package summary

import (
	"io"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	pageWidth    = 100
	pageLines    = 80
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
	obligors, modelRisk, drivers := run.ObligorSheet(mostObligors), run.ModelRiskSheet(), run.DriverSheet(mostDrivers)
	sheets := slices.Concat(
		[]findings.Sheet{transposed(run.TotalSheet()), run.PathSheet(mostPeriods), run.NodeSheet(mostNodes)},
		run.SplitSheets(mostTags, mostSegments),
		[]findings.Sheet{
			obligors,
			run.GrossAndNetSheet(mostOutlined),
			run.TreatySheet(mostTreaties),
			run.OccurrenceSheet(mostOutlined),
			modelRisk,
			drivers,
			run.EventSheet(mostEvents),
			run.ScenarioSheet(mostScenarios),
			run.LimitSheet(mostLimits),
		},
	)
	colour := text.ColourFor(w)
	p := render(colour, run, "", sheets)
	// A long summary gives up the sheets that the job did not ask for, the least needed first.
	var leftOut []string
	for _, extra := range []struct {
		name  string
		sheet findings.Sheet
	}{{"the drivers in the tail", drivers}, {"what the dependence does", modelRisk}, {"the largest obligors", obligors}} {
		if strings.Count(p, "\n") < pageLines || len(extra.sheet.Rows) == 0 {
			continue
		}
		sheets = slices.DeleteFunc(sheets, func(s findings.Sheet) bool { return s.Title == extra.sheet.Title })
		leftOut = append(leftOut, extra.name)
		p = render(colour, run, "The report also has "+text.List(leftOut, len(leftOut))+".", sheets)
	}
	_, err := io.WriteString(w, p)
	return err
}

// WriteSheets prints sheets under a job's name and the outline of its model.
func WriteSheets(w io.Writer, j *job.Job, sheets ...findings.Sheet) error {
	_, err := io.WriteString(w, render(text.ColourFor(w), &findings.Run{Job: j}, "", sheets))
	return err
}

func render(colour text.Colour, run *findings.Run, remark string, sheets []findings.Sheet) string {
	p, j := page{colour: colour}, run.Job
	title := text.Shorten(text.Safe(j.Name), pageWidth/2)
	if j.Unit != "" {
		title += ", in " + text.Shorten(text.Safe(j.Unit), pageWidth/3)
	}
	p.paragraph(text.Bold, "", title)
	p.paragraph(text.Plain, "", run.Model())
	for _, sheet := range sheets {
		p.sheet(sheet.Trimmed())
	}
	if remark != "" {
		p.WriteString("\n")
		p.paragraph(text.Faint, "", remark)
	}
	return p.String()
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
