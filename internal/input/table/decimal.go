package table

import (
	"fmt"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Decimal is the mark before a number's fraction.
type Decimal string

// The decimal marks.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// ParseDecimal reads the decimal setting. Empty leaves the mark to the cells.
func ParseDecimal(setting string) (Decimal, error) {
	switch strings.ToLower(setting) {
	case "":
		return "", nil
	case "point", "dot", "period", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return "", problem.Usage("decimal is %s; it must be point or comma", quote(setting))
}

func (d Decimal) symbol() byte {
	if d == Comma {
		return ','
	}
	return '.'
}

// tally counts the cells of one sort and remembers the first.
type tally struct{ cells, first int }

func (t *tally) note(row int) {
	if t.cells++; t.cells == 1 {
		t.first = row
	}
}

// survey is what one pass over a column's cells shows.
type survey struct {
	numbers, others int   // missing cells are neither
	point, comma    tally // cells that allow only this mark
	ambiguous       tally
	percent         tally
	currency        string // the first one met
}

func (s *survey) numeric() bool { return s.numbers > 0 && s.numbers >= s.others }

// mark returns the decimal mark that most of the telling cells have, if any do.
func (s *survey) mark() Decimal {
	switch {
	case s.comma.cells > s.point.cells:
		return Comma
	case s.point.cells > 0:
		return Point
	}
	return ""
}

func (s *survey) note(row int, cell string, stored bool) {
	n, ok := splitNumber(cell)
	if !ok {
		if !isMissing(cell) {
			s.others++
		}
		return
	}
	s.numbers++
	if s.currency == "" {
		s.currency = n.currency
	}
	if strings.IndexByte(cell, '%') >= 0 {
		s.percent.note(row)
	}
	switch {
	case stored:
	case n.ambiguous():
		s.ambiguous.note(row)
	case !n.comma:
		s.point.note(row)
	case !n.point:
		s.comma.note(row)
	}
}

// settleDecimals gives each column its decimal mark: the user's, else that of
// its own cells, else that of the other columns, else the file type's.
func (t *Table) settleDecimals() {
	for row, r := range t.rows {
		for _, c := range t.columns {
			if c.source >= int(r.cells) {
				break
			}
			c.survey.note(row, t.grid.cell(r, c.source), t.grid.isStored(r, c.source))
		}
	}
	seen := map[Decimal]bool{}
	for _, c := range t.columns {
		if c.survey.numeric() {
			seen[c.survey.mark()] = true
		}
	}
	for col, c := range t.columns {
		if c.mark = t.options.Decimal; c.mark == "" {
			c.mark = c.survey.mark()
		}
		if c.mark == "" && c.survey.ambiguous.cells > 0 {
			t.borrowMark(col, seen[Point], seen[Comma])
		}
		t.doubtScale(col)
	}
}

// borrowMark settles a column that has only numbers such as 1,250 or 1.250,
// given the marks that the other columns have. Where the evidence is thin it
// adds a warning, and where it is split or absent it leaves the mark open.
func (t *Table) borrowMark(col int, point, comma bool) {
	c := t.columns[col]
	row := c.survey.ambiguous.first
	cell := t.Text(row, col)
	usual := map[byte]Decimal{',': Point, ';': Comma}[t.grid.delimiter]
	other := Comma
	var sure bool
	switch {
	case point && comma:
		return
	case point:
		c.mark, sure = Point, usual != Comma
	case comma:
		c.mark, other, sure = Comma, Point, usual != Point
	case usual != Comma && !strings.Contains(cell, ","):
		c.mark, sure = Point, usual == Point
	default:
		return
	}
	if !sure {
		n, _ := splitNumber(cell)
		c.numberDoubts = append(c.numberDoubts, t.Problem(row, col, "%s, and was read with a decimal %s; confirm that with %s, or give %s",
			n.readings(cell), c.mark, t.options.setting("decimal", string(c.mark)), t.options.setting("decimal", string(other))).Error())
	}
}

// doubtScale warns where 45 may stand for 45%.
func (t *Table) doubtScale(col int) {
	c := t.columns[col]
	titled := strings.Contains(t.Header[col], "%")
	if !titled && c.survey.percent.cells == 0 || c.survey.percent.cells == c.survey.numbers {
		return
	}
	for row, r := range t.rows {
		cell := t.Text(row, col)
		if !isNumber(cell) || strings.Contains(cell, "%") {
			continue
		}
		x, _ := t.number(row, col)
		// A workbook stores a cell that shows 45% as 0.45.
		if x > 1 || x < -1 || titled && x != 0 && !t.grid.isStored(r, c.source) {
			c.numberDoubts = append(c.numberDoubts, t.Problem(row, col,
				"the column seems to hold percentages, but %s has no %% sign and is read as %v, not as %v%%", quote(cell), x, x).Error())
			return
		}
	}
}

// whyMark says where a column's decimal mark came from.
func (t *Table) whyMark(col int) string {
	c := t.columns[col]
	if t.options.Decimal != "" {
		return t.options.setting("decimal", string(c.mark)) + " is given"
	}
	row := c.survey.point.first
	if c.mark == Comma {
		row = c.survey.comma.first
	}
	return fmt.Sprintf("%s on line %d has a decimal %s; write the whole column one way", quote(t.Text(row, col)), t.Line(row), c.mark)
}
