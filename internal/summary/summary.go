// Package summary prints a run's main figures for a terminal.
package summary

import (
	"io"
	"strings"

	"github.com/riskagg/aggregate/internal/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	pageWidth = 100
	indent    = "  "

	// The rows that each sheet may take. The run's tables have the rest.
	mostNodes     = 30
	mostScenarios = 15
	mostEvents    = 10
	mostDrivers   = 8
	mostLimits    = 12
)

// Write prints the summary of a run whose first case is base. Limits come
// last, where the eye rests when a command ends.
func Write(w io.Writer, cases []scenarios.Case, t *results.Tables) error {
	run := findings.Of(cases, t)
	return WriteSheets(w, run.Job,
		run.TotalSheet(),
		run.NodeSheet(mostNodes),
		run.ModelRiskSheet(),
		run.DriverSheet(mostDrivers),
		run.EventSheet(mostEvents),
		run.ScenarioSheet(mostScenarios),
		run.LimitSheet(mostLimits),
	)
}

// WriteSheets prints sheets under a job's name and the outline of its model.
func WriteSheets(w io.Writer, j *job.Job, sheets ...findings.Sheet) error {
	p := page{colour: text.ColourFor(w)}
	title := text.Shorten(text.Safe(j.Name), pageWidth/2)
	if j.Unit != "" {
		title += ", in " + text.Shorten(text.Safe(j.Unit), pageWidth/3)
	}
	p.paragraph(text.Bold, "", title)
	p.paragraph(text.Plain, "", (&findings.Run{Job: j}).Model())
	for _, sheet := range sheets {
		p.sheet(sheet.Trimmed())
	}
	_, err := io.WriteString(w, p.String())
	return err
}

type page struct {
	strings.Builder
	colour text.Colour
}

func (p *page) paragraph(tone text.Tone, indent, words string) {
	for _, line := range text.Wrap(text.Safe(words), pageWidth-len(indent)) {
		p.WriteString(indent + p.colour.Paint(tone, line) + "\n")
	}
}

// sheet prints a sheet's columns in as few tables as fit the page.
func (p *page) sheet(s findings.Sheet) {
	if len(s.Rows) == 0 {
		return
	}
	p.WriteString("\n")
	p.paragraph(text.Bold, "", s.Title)
	for from := 0; from < len(s.Columns); {
		to := len(s.Columns)
		for to > from+1 && table(s, from, to).Width() > pageWidth {
			to--
		}
		// Columns under one heading stay together where they can.
		for at := to; at > from && at < len(s.Columns); at-- {
			if over := s.Columns[at].Over; over == "" || over != s.Columns[at-1].Over {
				to = at
				break
			}
		}
		if from > 0 {
			p.WriteString("\n")
		}
		p.WriteString(table(s, from, to).Render(p.colour))
		from = to
	}
	p.paragraph(text.Faint, indent, s.Note)
}

// table lays out the rows' names and a range of the columns.
func table(s findings.Sheet, from, to int) *text.Table {
	columns := []text.Column{text.Names(s.Subject)}
	for _, c := range s.Columns[from:to] {
		column := text.Right(c.Heading)
		if c.Words {
			column = text.Names(c.Heading)
		}
		if c.Wide {
			column.Most = pageWidth * 2 / 3
		}
		column.Over = c.Over
		columns = append(columns, column, text.Column{Heading: c.Aside, Over: c.Over, Right: true, Tone: text.Faint})
	}
	t := text.NewTable(columns...)
	t.Indent = indent
	for _, row := range s.Rows {
		cells := []string{strings.Repeat(indent, row.Depth) + row.Name}
		for _, cell := range row.Cells[from:to] {
			cells = append(cells, cell.Text, cell.Aside)
		}
		t.TonedRow(tone(row.Style), cells...)
	}
	return t
}

func tone(style findings.Style) text.Tone {
	switch style {
	case findings.Strong:
		return text.Bold
	case findings.Alarming:
		return text.Red
	case findings.Divider:
		return text.Faint
	default:
		return text.Plain
	}
}
