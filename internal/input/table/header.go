package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
)

const (
	headerSearch = 200 // records in which the header must lie
	lookahead    = 20  // records below a candidate that it is judged against
	longPreamble = 10  // so many rows of values in a row are data, not a list of settings
)

// shape is what the search for the header knows of a record.
type shape struct {
	record
	filled int
	values int // cells that hold a number, a date or a mark for a missing one
}

func (g *grid) shapeOf(r record) shape {
	cells := g.filled(r)
	s := shape{record: r, filled: len(cells)}
	for _, cell := range cells {
		if isValue(cell) {
			s.values++
		}
	}
	return s
}

func isValue(cell string) bool {
	return isNumber(cell) || isMissing(cell) || isFailedFormula(cell) || isDate(cell) ||
		isDash(cell) || strings.EqualFold(strings.TrimLeft(cell, "+-"), "inf")
}

// findHeader returns the header and the records below it. In a table without a
// header, the header has no cells.
func (g *grid) findHeader() (header record, below []record) {
	if g.named {
		return g.records[0], g.records[1:]
	}
	if header, below, ok := g.joinLevels(); ok {
		return header, below
	}
	shapes := make([]shape, min(len(g.records), headerSearch))
	for i := range shapes {
		shapes[i] = g.shapeOf(g.records[i])
	}
	at, found := g.searchHeader(shapes)
	if at > 0 {
		g.warn(g.records[0].line, "left out %s above the table, which starts on line %d: %s",
			text.Counted(at, "row"), g.records[at].line, g.excerpt(g.records[0]))
	}
	if !found {
		g.warn(g.records[at].line, "the table has no header, so its columns are named column_1, column_2 and so on")
		return record{}, g.records[at:]
	}
	return g.records[at], g.records[at+1:]
}

// searchHeader returns the first record that heads rows of values. Failing that
// it returns the first wide one, which is a header if it is all text.
func (g *grid) searchHeader(shapes []shape) (at int, found bool) {
	run := 0
	for i, s := range shapes {
		if g.heads(s, shapes[i+1:]) {
			return i, true
		}
		if run++; s.values == 0 {
			run = 0
		}
		if run > longPreamble {
			shapes = shapes[:i+1]
			break
		}
	}
	width := widest(shapes)
	at = slices.IndexFunc(shapes, func(s shape) bool { return 2*s.filled > width })
	return at, shapes[at].values == 0
}

func widest(shapes []shape) int {
	width := 0
	for _, s := range shapes {
		width = max(width, s.filled)
	}
	return width
}

// heads reports whether a record is the header of those below it.
func (g *grid) heads(s shape, below []shape) bool {
	below = below[:min(len(below), lookahead)]
	for len(below) > 0 && below[0].values == 0 {
		if g.isBetterHeader(below[0], s, below[1:]) {
			return false
		}
		below = below[1:]
	}
	body := below
	if end := slices.IndexFunc(below, func(b shape) bool { return b.values == 0 }); end >= 0 {
		body = below[:end]
	}
	if len(body) == 0 || strings.HasSuffix(g.filled(s.record)[0], ":") {
		return false
	}
	named := s.filled
	if g.hasCorner(s, body) {
		named++
	}
	if 2*named <= widest(body) || g.isPreamble(s, body, below[len(body):]) {
		return false
	}
	return s.values == 0 || g.hasLabels(s, body)
}

// restoreCorner mends the header of a matrix that R wrote, which starts in the
// column of row labels and so is one cell short.
func (g *grid) restoreCorner(header record, rows []record) record {
	if len(rows) != int(header.fields) {
		return header
	}
	for i, r := range rows {
		if r.fields != header.fields+1 || g.cell(r, 0) != g.cell(header, i) {
			return header
		}
	}
	names := make([]string, header.fields+1)
	for col := range int(header.fields) {
		names[col+1] = g.cell(header, col)
	}
	return g.newHeader(header.line, names)
}

// hasCorner reports whether a header leaves the column of row labels unnamed.
func (g *grid) hasCorner(s shape, body []shape) bool {
	for col := range int(s.cells) {
		if g.cell(s.record, col) != "" {
			return false
		}
		if g.cell(body[0].record, col) != "" {
			return true
		}
	}
	return false
}

// isBetterHeader chooses between two rows of text. The lower one loses if it is
// narrower, or if it is a row of units or of data without numbers.
func (g *grid) isBetterHeader(lower, upper shape, below []shape) bool {
	if lower.filled != upper.filled {
		return lower.filled > upper.filled && !g.sharesText(lower.record, records(below))
	}
	cells := g.filled(lower.record)
	if len(cells) == 1 && !lower.afterGap && strings.ContainsAny(cells[0], "0123456789") &&
		len(strings.Fields(cells[0])) >= len(strings.Fields(g.filled(upper.record)[0])) {
		return false // rather a spoilt number under its header than a header under its title
	}
	slices.Sort(cells)
	repeats := len(slices.Compact(cells)) < lower.filled
	units := strings.ContainsAny(cells[0][:1], "([%")
	return !repeats && !units && !g.sharesText(lower.record, records(below))
}

func records(shapes []shape) []record {
	list := make([]record, len(shapes))
	for i, s := range shapes {
		list[i] = s.record
	}
	return list
}

// sharesText reports whether r has a cell that one of the others has in the
// same column, as rows of data do and headers and notes do not.
func (g *grid) sharesText(r record, others []record) bool {
	for col := range int(r.cells) {
		cell := g.cell(r, col)
		if cell != "" && slices.ContainsFunc(others, func(o record) bool { return g.cell(o, col) == cell }) {
			return true
		}
	}
	return false
}

// isPreamble recognises "Company, Acme" and "Year, 2026" above the real header:
// a few rows of keys and values, which unlike a table's are not of one kind.
func (g *grid) isPreamble(s shape, body, rest []shape) bool {
	if s.filled > 2 || len(body) > longPreamble || len(rest) < 2 || widest(rest) < max(2, s.filled) {
		return false
	}
	if !slices.ContainsFunc(rest, func(r shape) bool { return r.values > 0 }) {
		return false
	}
	return len(body) == 1 || slices.ContainsFunc(body, func(b shape) bool {
		return !isNumber(g.cell(b.record, int(b.cells)-1))
	})
}

// hasLabels reports whether the values in a record are names of columns: zones
// of a matrix, years, tenors.
func (g *grid) hasLabels(s shape, body []shape) bool {
	cells := g.filled(s.record)
	if g.namesRows(cells, body) || g.hasCorner(s, body) && countsUp(cells) {
		return true
	}
	for col := range int(s.cells) {
		cell := g.cell(s.record, col)
		overValues := !slices.ContainsFunc(body, func(b shape) bool { return !isValue(g.cell(b.record, col)) })
		// Periods such as 1Q18 may name columns of amounts.
		overAmounts := isDate(cell) && !slices.ContainsFunc(body, func(b shape) bool { return !isNumber(g.cell(b.record, col)) })
		if cell != "" && !isValue(cell) && overValues || col > 0 && overAmounts && !slices.ContainsFunc(cells, isNumber) {
			return true
		}
	}
	if len(cells) < 3 || !countsUp(cells[1:]) {
		return false
	}
	// pandas numbers unnamed columns from 0. Years or lags follow a named first column.
	_, years := parseCompactDate(cells[1])
	return cells[0] == "0" && cells[1] == "1" || !isValue(cells[0]) && (years || len(cells) > 3)
}

// namesRows reports whether the cells, the corner aside, label the rows too.
func (g *grid) namesRows(cells []string, body []shape) bool {
	if len(body) > len(cells) || len(body) < min(max(2, len(cells)-2), lookahead) {
		return false
	}
	seen := map[string]bool{}
	for _, b := range body {
		label := g.filled(b.record)[0]
		// A symmetric matrix without labels has its first row in its first column too.
		fraction := isNumber(label) && !allDigits(label)
		if seen[label] || fraction || !slices.Contains(cells, label) {
			return false
		}
		seen[label] = true
	}
	return true
}

// countsUp reports whether the cells are consecutive whole numbers.
func countsUp(cells []string) bool {
	first, err := strconv.Atoi(cells[0])
	for i, cell := range cells {
		if err != nil || cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
