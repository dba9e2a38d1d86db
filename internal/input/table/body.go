package table

import (
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// body tells a table's rows from the notes and tables below it.
type body struct {
	*grid
	header  record
	labels  map[string]bool // the header's cells
	numeric []int           // columns whose first rows are mostly values
}

// findBody returns the rows that belong to the header, and warns of the rest.
func (g *grid) findBody(header record, below []record) []record {
	if g.named {
		return below
	}
	if len(below) > 0 && g.isRule(below[0]) {
		below = below[1:]
	}
	b := body{grid: g, header: header, labels: map[string]bool{}}
	for _, cell := range g.filled(header) {
		b.labels[cell] = true
	}
	b.findNumericColumns(below[:min(len(below), lookahead)])
	end := b.secondTable(below)
	what := "a second table"
	if end == len(below) {
		what = "notes"
	}
	for end > 1 && b.isNote(below[:end]) {
		end--
	}
	if end < len(below) {
		g.warn(below[end].line, "left out %s below the table (%s): %s", what, text.Counted(len(below)-end, "row"), g.excerpt(below[end]))
	}
	return below[:end]
}

// isRule recognises the line that database clients and Markdown draw under a header.
func (g *grid) isRule(r record) bool {
	cells := strings.Join(g.filled(r), " ")
	return strings.Trim(cells, "-=: ") == "" && (strings.Contains(cells, "---") || strings.Contains(cells, "==="))
}

func (b *body) findNumericColumns(sample []record) {
	var votes []int
	for _, r := range sample {
		if r.afterGap && votes != nil && b.shapeOf(r).values == 0 {
			break
		}
		votes = append(votes, make([]int, max(0, int(r.cells)-len(votes)))...)
		for col := range int(r.cells) {
			if cell := b.cell(r, col); cell != "" && isValue(cell) {
				votes[col] += 2
			} else if cell != "" {
				votes[col]--
			}
		}
	}
	for col, vote := range votes {
		if vote > 0 {
			b.numeric = append(b.numeric, col)
		}
	}
}

// secondTable returns the index of the header of a second table, or len(rows).
// Such a header comes after a blank row, perhaps under a title, and has only
// text where the first table has values.
func (b *body) secondTable(rows []record) int {
	title := -1 // where the rows without values since the last gap start
	for i := 1; i < len(rows)-1; i++ {
		r := rows[i]
		if title < 0 && !r.afterGap {
			continue
		}
		if b.hasValues(r) && !b.repeatsHeader(r) && !b.countsYears(r) {
			title = -1
			continue
		}
		if title < 0 {
			title = i
		}
		wide := len(b.filled(r)) >= min(2, len(b.labels))
		if wide && b.shapeOf(rows[i+1]).values > 0 && b.displacesValues(r) && !b.sharesText(r, recent(rows[:title])) {
			return title
		}
	}
	return len(rows)
}

func recent(rows []record) []record { return rows[max(0, len(rows)-lookahead):] }

func (b *body) hasValues(r record) bool {
	return slices.ContainsFunc(b.numeric, func(col int) bool { return b.cell(r, col) != "" && isValue(b.cell(r, col)) })
}

func (b *body) displacesValues(r record) bool {
	return slices.ContainsFunc(b.numeric, func(col int) bool { return b.cell(r, col) != "" })
}

func (b *body) repeatsHeader(r record) bool {
	return r.cells == b.header.cells && slices.Equal(b.filled(r), b.filled(b.header))
}

// countsYears reports whether a row is a name and then years, as only a header is.
func (b *body) countsYears(r record) bool {
	cells := b.filled(r)
	if len(cells) < 4 || !countsUp(cells[1:]) {
		return false
	}
	_, isYear := parseCompactDate(cells[1])
	return isYear
}

// isNote reports whether the last of rows is a remark. A doubtful row is kept:
// as data it draws an error, where as a note it would only draw a warning.
func (b *body) isNote(rows []record) bool {
	last, above := rows[len(rows)-1], rows[:len(rows)-1]
	cells := b.filled(last)
	if startsNote(cells[0]) && (!b.hasValues(last) || len(cells) < len(b.labels)) {
		return true
	}
	if b.hasValues(last) || b.labels[cells[0]] || len(b.numeric) == 0 && len(b.labels) < 2 {
		return false
	}
	// The note's other lines, and the gap above them, are not evidence of data.
	apart := last.afterGap
	for n := 0; n < lookahead && len(above) > 1 && len(b.numeric) > 0 && !b.hasValues(above[len(above)-1]); n++ {
		apart = apart || above[len(above)-1].afterGap
		above = above[:len(above)-1]
	}
	if b.sharesText(last, recent(above)) || len(b.numeric) == 0 && len(cells) > 1 {
		return false
	}
	sentence := len(strings.Fields(cells[0])) > 2
	alone := len(cells) == 1 && len(b.filled(above[len(above)-1])) > 1
	return apart || alone || sentence && len(cells) <= max(1, len(b.labels)-1)
}

func startsNote(cell string) bool {
	cell = strings.ToLower(cell)
	return slices.ContainsFunc([]string{"* ", "// ", "©", "copyright ", "source:", "sources:", "note:", "notes:", "quelle:"},
		func(start string) bool { return strings.HasPrefix(cell, start) })
}

// checkWidths catches rows whose cells have slipped out of their columns.
func (g *grid) checkWidths(header record, rows []record) error {
	if g.delimiter == 0 {
		return nil
	}
	want, model := header.fields, "the header"
	if want == 0 {
		want, model = rows[0].fields, "the first row"
	}
	var found faults
	var odd []record
	for _, r := range rows {
		if r.cells > want {
			found.add(problem.At(g.name, int(r.line), "the row has %d cells and %s has %d: %s; put quotes around a cell that holds %q",
				r.cells, model, want, g.excerpt(r), g.delimiter))
		} else if r.fields != want {
			odd = append(odd, r)
		}
	}
	// Where most rows differ, as in a triangle, that is the file's style.
	if len(odd) > 0 && 2*len(odd) <= len(rows) {
		g.warn(odd[0].line, "the row has %s and %s has %d (%s in all); check that its values are in the right columns: %s",
			text.Counted(int(odd[0].fields), "cell"), model, want, text.Counted(len(odd), "such row"), g.excerpt(odd[0]))
	}
	return found.err()
}
