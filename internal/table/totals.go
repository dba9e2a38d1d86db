package table

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// sumTolerance allows for a total that was worked out before its terms were rounded.
const sumTolerance = 1e-3

var totalWords = []string{"total", "totals", "subtotal", "sum", "summe", "zwischensumme", "gesamt", "gesamtergebnis", "insgesamt", "totaal", "totale", "somme", "average", "mean", "mittelwert"}

// dropTotals leaves out the rows that add up those above them, which would
// otherwise count a book twice. The label alone proves nothing, since a borrower
// may be called Total, and nor does the sum alone: each draws only a warning.
func (t *Table) dropTotals() {
	labelled := t.rowsLabelledTotal()
	last := len(t.rows) - 1
	if len(labelled) == 0 && !t.lacksLabel(last) {
		return
	}
	sums := newRunningSums(t)
	var kept []record
	for row, r := range t.rows {
		label, isLabelled := labelled[row]
		addsUp := (isLabelled || row == last && t.lacksLabel(row)) && sums.match(row)
		switch {
		case addsUp && isLabelled:
			t.grid.warn(r.line, "left out a row that adds up those above it: %s", t.grid.excerpt(r))
			sums.startSection()
			continue
		case addsUp, isLabelled && (row == last || isOneOf(totalWords, label)):
			t.grid.warn(r.line, "the row looks like a total, but is read as data; remove it if it is one: %s", t.grid.excerpt(r))
		}
		sums.add(row)
		kept = append(kept, r)
	}
	if len(kept) < len(t.rows) {
		t.rows = kept
		for col, c := range t.columns {
			t.columns[col] = &column{source: c.source}
		}
		t.settleDecimals()
	}
}

// rowsLabelledTotal finds the rows with a word such as "total" in one of their
// first cells. A label that also names a column is that of a matrix.
func (t *Table) rowsLabelledTotal() map[int]string {
	const labelColumns = 3
	labelled := map[int]string{}
	for row := range t.rows {
		for col := range min(len(t.columns), labelColumns) {
			cell := t.Text(row, col)
			for word := range strings.FieldsFuncSeq(cell, func(r rune) bool { return !unicode.IsLetter(r) }) {
				if isOneOf(totalWords, word) && !slices.Contains(t.Header, cell) {
					labelled[row] = cell
				}
			}
		}
	}
	return labelled
}

func (t *Table) lacksLabel(row int) bool {
	return row > 0 && t.Text(row, 0) == "" && t.Text(row-1, 0) != ""
}

// runningSums adds up each column over all rows, and over those since the last subtotal.
type runningSums struct {
	t            *Table
	all, section []float64
	rows         int
}

func newRunningSums(t *Table) *runningSums {
	return &runningSums{t: t, all: make([]float64, len(t.columns)), section: make([]float64, len(t.columns))}
}

func (s *runningSums) value(row, col int) float64 {
	if !s.t.columns[col].survey.numeric() || s.t.Missing(row, col) {
		return 0
	}
	x, _ := s.t.number(row, col) // a bad cell is reported when its column is read
	return x
}

func (s *runningSums) add(row int) {
	for col := range s.all {
		x := s.value(row, col)
		s.all[col] += x
		s.section[col] += x
	}
	s.rows++
}

func (s *runningSums) startSection() { clear(s.section) }

// match reports whether a row holds the sum of some column. A column whose sum
// is just the cell above it, such as a rate that all rows share, shows nothing
// unless the row is a subtotal of one row and so agrees in every column.
func (s *runningSums) match(row int) bool {
	if s.rows < 2 {
		return false
	}
	filled, agreeing := 0, 0
	for col := range s.all {
		x := s.value(row, col)
		if x == 0 {
			continue
		}
		filled++
		near := func(sum float64) bool { return math.Abs(x-sum) <= sumTolerance*math.Abs(x) }
		if near(s.all[col]) || near(s.section[col]) {
			if !near(s.value(row-1, col)) {
				return true
			}
			agreeing++
		}
	}
	return filled > 0 && agreeing == filled
}
