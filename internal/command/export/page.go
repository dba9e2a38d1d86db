package export

import (
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	summarySheet = "Summary"
	// The page has a column of names and then some of figures. Widths are in characters, and heights in points.
	nameWidth     = 38
	figureWidth   = 17
	figureColumns = 6
	lineHeight    = 15
	// longestParagraph keeps a paragraph within the height that a row may have.
	longestParagraph = 2000
)

// page writes the first sheet from top to bottom.
type page struct {
	*workbook
	row int // the last one written
}

// entry is a cell of the page: a number if it has one, and otherwise its words.
type entry struct {
	words  string
	number *float64
	format format
	indent int
}

func words(s string) entry { return entry{words: text.Safe(s)} }

// figure is empty if x is nil.
func figure(x *float64, f format) entry { return entry{number: x, format: f} }

// value is an amount that may not exist.
func (p *page) value(x *float64) entry {
	if x == nil {
		return words(findings.NotFinite)
	}
	return figure(x, p.amount)
}

func newPage(b *workbook) *page {
	last, err := excelize.ColumnNumberToName(1 + figureColumns)
	b.check(err)
	b.check(b.file.SetSheetName(b.file.GetSheetName(0), summarySheet))
	b.check(b.file.SetColWidth(summarySheet, "A", "A", nameWidth))
	b.check(b.file.SetColWidth(summarySheet, "B", last, figureWidth))
	b.check(b.file.SetSheetView(summarySheet, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	b.fitToPage(summarySheet, "portrait")
	return &page{workbook: b}
}

// line adds a row. All but its first cell are set to the right, as figures are.
func (p *page) line(r role, entries ...entry) {
	p.row++
	for i, e := range entries {
		p.set(i+1, e, look{format: textFormat, role: r, right: i > 0, indent: e.indent})
	}
}

func (p *page) set(column int, e entry, l look) {
	at := p.address(column, p.row)
	if e.number != nil {
		l.format = e.format(*e.number)
		p.check(p.file.SetCellFloat(summarySheet, at, *e.number, -1, 64))
	} else if e.words != "" {
		p.check(p.file.SetCellStr(summarySheet, at, e.words))
	}
	p.check(p.file.SetCellStyle(summarySheet, at, at, p.style(l)))
}

// section starts a table, whose headings are given with bars between them.
func (p *page) section(name, headings string) {
	p.row++
	p.line(section, words(name))
	if headings == "" {
		return
	}
	entries := make([]entry, 1+figureColumns)
	for i, h := range strings.Split(headings, "|") {
		entries[i] = words(h)
	}
	p.line(heading, entries...)
}

// remark adds a line of small print, unless it is empty.
func (p *page) remark(s string) {
	if s != "" {
		p.line(note, words(s))
	}
}

// paragraph adds text that may take several lines. A spreadsheet does not fit the height of merged cells by itself.
func (p *page) paragraph(s string) {
	s = text.Shorten(text.Safe(s), longestParagraph)
	p.row++
	p.set(1, entry{words: s}, look{role: paragraph})
	p.check(p.file.MergeCell(summarySheet, p.address(1, p.row), p.address(1+figureColumns, p.row)))
	const width = nameWidth + figureColumns*figureWidth
	p.check(p.file.SetRowHeight(summarySheet, p.row, float64(lineHeight*(1+text.Width(s)/width))))
}
