package text

import (
	"io"
	"strings"
)

const gutter = "  "

// Column is a table's column: its heading and how its cells are set.
type Column struct {
	Heading string
	Over    string // a heading above the headings, shared with the neighbours that have the same
	Right   bool   // aligned to the right, as numbers are
	Most    int    // cells are shortened to this width; 0 for no limit
	Wraps   bool   // a cell wider than Most goes on in further lines instead
	Tone    Tone   // of its cells, in rows that have no tone of their own
}

// Left returns a column of words.
func Left(heading string) Column {
	return Column{Heading: heading}
}

// Names returns a column of users' names, which are shortened if they are long.
func Names(heading string) Column {
	return Column{Heading: heading, Most: 36}
}

// Right returns a column of numbers.
func Right(heading string) Column {
	return Column{Heading: heading, Right: true}
}

// Table aligns rows of text for a terminal. Every cell goes through Safe.
type Table struct {
	// Indent is put before each line.
	Indent  string
	columns []Column
	rows    []row
}

type row struct {
	tone  Tone
	cells []string
}

// NewTable starts a table. Without any heading it has no heading line.
func NewTable(columns ...Column) *Table {
	t := &Table{columns: columns}
	headings := make([]string, len(columns))
	for i, column := range columns {
		headings[i] = column.Heading
	}
	if strings.Join(headings, "") != "" {
		t.TonedRow(Faint, headings...)
	}
	return t
}

// Row adds a row of no more cells than there are columns.
func (t *Table) Row(cells ...string) {
	t.TonedRow(Plain, cells...)
}

// TonedRow adds a row that stands out where there is colour.
func (t *Table) TonedRow(tone Tone, cells ...string) {
	first := len(t.rows)
	t.rows = append(t.rows, row{tone, make([]string, len(t.columns))})
	for i, cell := range cells {
		for n, line := range t.columns[i].lines(Safe(cell)) {
			if first+n == len(t.rows) {
				t.rows = append(t.rows, row{tone, make([]string, len(t.columns))})
			}
			t.rows[first+n].cells[i] = line
		}
	}
}

// lines fits a cell to the column. Lines after the first are indented.
func (c Column) lines(cell string) []string {
	const mostLines, hanging = 8, "  "
	switch {
	case c.Most == 0 || Width(cell) <= c.Most:
		return []string{cell}
	case !c.Wraps:
		return []string{Shorten(cell, c.Most)}
	}
	width := c.Most - len(hanging)
	lines := Wrap(cell, width)
	if len(lines) > mostLines {
		lines = append(lines[:mostLines-1], "...")
	}
	for n := range lines {
		if lines[n] = Shorten(lines[n], width); n > 0 {
			lines[n] = hanging + lines[n]
		}
	}
	return lines
}

// Write writes the table, in colour if w is a terminal that wants it.
func (t *Table) Write(w io.Writer) error {
	_, err := io.WriteString(w, t.Render(ColourFor(w)))
	return err
}

// String returns the table's lines without colour.
func (t *Table) String() string {
	return t.Render(false)
}

// Width returns the width of the table's widest possible line.
func (t *Table) Width() int {
	return Width(t.line(row{cells: make([]string, len(t.columns))}, t.widths(), false))
}

// Render returns the table's lines, each ending in a newline. A column that
// is empty throughout takes no room.
func (t *Table) Render(colour Colour) string {
	widths := t.widths()
	var b strings.Builder
	if spans := strings.TrimRight(t.spans(widths), " "); spans != "" {
		b.WriteString(t.Indent + colour.Paint(Faint, spans) + "\n")
	}
	for _, r := range t.rows {
		b.WriteString(strings.TrimRight(t.line(r, widths, colour), " "))
		b.WriteByte('\n')
	}
	return b.String()
}

func (t *Table) widths() []int {
	widths := make([]int, len(t.columns))
	for _, r := range t.rows {
		for i, cell := range r.cells {
			widths[i] = max(widths[i], Width(cell))
		}
	}
	return widths
}

// spans returns the line of shared headings, each centred between dashes.
func (t *Table) spans(widths []int) string {
	var spans []string
	width := 0
	for i, column := range t.columns {
		if widths[i] > 0 {
			width += widths[i] + len(gutter)
		}
		if width == 0 || i+1 < len(t.columns) && t.columns[i+1].Over == column.Over {
			continue
		}
		width -= len(gutter)
		span := strings.Repeat(" ", width)
		if column.Over != "" {
			dashes, dash := max(0, width-Width(column.Over)-2), "-"
			if dashes == 1 { // A dash on one side only would read as a minus sign.
				dash = " "
			}
			span = strings.Repeat(dash, dashes/2) + " " + column.Over + " " + strings.Repeat(dash, dashes-dashes/2)
		}
		spans, width = append(spans, span), 0
	}
	return strings.Join(spans, gutter)
}

func (t *Table) line(r row, widths []int, colour Colour) string {
	var cells []string
	for i, column := range t.columns {
		if widths[i] == 0 {
			continue
		}
		tone := r.tone
		if tone == Plain {
			tone = column.Tone
		}
		cell, padding := colour.Paint(tone, r.cells[i]), strings.Repeat(" ", widths[i]-Width(r.cells[i]))
		if column.Right {
			cells = append(cells, padding+cell)
		} else {
			cells = append(cells, cell+padding)
		}
	}
	return t.Indent + strings.Join(cells, gutter)
}
