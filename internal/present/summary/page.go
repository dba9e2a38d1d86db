package summary

import (
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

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
	if len(s.Columns) == 0 { // as it is, once trimmed, without rows
		return
	}
	p.WriteString("\n")
	p.paragraph(text.Bold, "", s.Title)
	from := 0
	if s.Columns[0].Spare && table(s, 0, len(s.Columns)).Width() > pageWidth && table(s, 1, len(s.Columns)).Width() <= pageWidth {
		from = 1
	}
	for from < len(s.Columns) {
		to := fitting(s, from)
		p.WriteString(table(s, from, to).Render(p.colour))
		if from = to; from < len(s.Columns) {
			p.WriteString("\n")
		}
	}
	p.paragraph(text.Faint, indent, s.Note)
}

// fitting returns where the columns that fit the page end.
func fitting(s findings.Sheet, from int) int {
	to := len(s.Columns)
	for to > from+1 && table(s, from, to).Width() > pageWidth {
		to--
	}
	// Columns under one heading stay together where they can.
	for at := to; at > from && at < len(s.Columns); at-- {
		if over := s.Columns[at].Over; over == "" || over != s.Columns[at-1].Over {
			return at
		}
	}
	return to
}

// table lays out the rows' names and a range of the columns. Long names give
// up some room if the page is too narrow.
func table(s findings.Sheet, from, to int) *text.Table {
	names := text.Names(s.Subject)
	t := layOut(s, names, from, to)
	if excess := t.Width() - pageWidth; excess > 0 {
		names.Most = max(shortestName, longestName(s, names.Most)-excess)
		t = layOut(s, names, from, to)
	}
	return t
}

func longestName(s findings.Sheet, most int) (width int) {
	for _, row := range s.Rows {
		width = max(width, text.Width(text.Safe(indented(row))))
	}
	return min(width, most)
}

func indented(row findings.Row) string {
	return strings.Repeat(indent, row.Depth) + row.Name
}

func layOut(s findings.Sheet, names text.Column, from, to int) *text.Table {
	columns := []text.Column{names}
	for _, c := range s.Columns[from:to] {
		column := text.Right(c.Heading)
		if c.Words {
			column = text.Names(c.Heading)
		}
		if c.Wide {
			column.Most, column.Wraps = pageWidth*2/3, true
		}
		column.Over = c.Over
		columns = append(columns, column, text.Column{Heading: c.Aside, Over: c.Over, Right: true, Tone: text.Faint})
	}
	t := text.NewTable(columns...)
	t.Indent = indent
	for _, row := range s.Rows {
		cells := []string{indented(row)}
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
