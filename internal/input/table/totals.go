package table

import (
	"slices"
	"strings"
	"unicode"
)

const looksLikeTotal = "the row looks like a total, but is read as data; remove it if it is one: %s"

// totalWords are what spreadsheets and their users call a row of sums or means.
var totalWords = []string{
	"total", "totals", "subtotal", "sum", "average", "mean",
	"summe", "zwischensumme", "gesamtsumme", "gesamt", "ergebnis", "gesamtergebnis", "insgesamt", "mittelwert",
	"totaal", "subtotaal", "totale", "somme", "suma", "summa", "totalt", "razem", "celkem", "toplam", "итого", "итог", "всего",
	"合計", "小計", "総計", "集計", "合计", "小计", "总计", "汇总", "합계",
}

// dropTotals leaves out the rows that add up others, which would otherwise count
// a book twice. The label alone proves nothing, since a borrower may be called
// Total, and nor does the sum alone: each draws only a warning.
func (t *Table) dropTotals() {
	t.suspected = map[int32]bool{}
	labelled := t.rowsLabelledTotal()
	above := t.totalsFrom(0, 1)
	if len(above) > 0 && !slices.ContainsFunc(above, func(row int) bool { return labelled[row] == "" }) {
		for _, row := range above {
			t.warnOfRow(row, "left out a row that adds up those below it: %s")
		}
		t.dropRows(above)
	} else {
		t.dropRows(t.totalsBelow(labelled))
	}
	// What is left may have totals under any name, and a grand total beyond those.
	last := len(t.rows) - 1
	for _, totals := range [][]int{t.totalsFrom(0, 1), t.totalsFrom(last, -1), t.subtotalsFrom(1, 1), t.subtotalsFrom(last-1, -1)} {
		for _, row := range totals {
			t.warnOfRow(row, looksLikeTotal)
		}
	}
}

// totalsBelow returns the labelled rows that add up those above them, and warns of them and of doubtful ones.
func (t *Table) totalsBelow(labelled map[int]string) (totals []int) {
	last := len(t.rows) - 1
	if len(labelled) == 0 && !t.lacksLabel(last) {
		return nil
	}
	sums := newRunningSums(t)
	for row := range t.rows {
		label, isLabelled := labelled[row]
		addsUp := (isLabelled || row == last && t.lacksLabel(row)) && sums.match(row)
		switch {
		case addsUp && isLabelled:
			t.warnOfRow(row, "left out a row that adds up those above it: %s")
			sums.startSection()
			totals = append(totals, row)
			continue
		case addsUp, isLabelled && (row == 0 || row == last || t.namesTotal(label, row)):
			t.warnOfRow(row, looksLikeTotal)
		}
		sums.add(row)
	}
	return totals
}

// totalsFrom returns the rows that, by their figures alone, head sections which fill the table from the row first on.
func (t *Table) totalsFrom(first, step int) []int {
	for col := range t.columns {
		// In a matrix, 1 may well be the sum of the other entries.
		if heads := t.sectionHeads(col, first, step); heads != nil && !t.namesColumn(t.Text(first, 0)) {
			return heads
		}
	}
	return nil
}

func (t *Table) subtotalsFrom(first, step int) []int {
	if heads := t.totalsFrom(first, step); len(heads) > 1 {
		return heads
	}
	return nil
}

func (t *Table) namesColumn(label string) bool {
	_, found := newLabels(t.Header).lookup(label)
	return found && label != ""
}

// warnOfRow warns once, however many signs of a total the row has.
func (t *Table) warnOfRow(row int, format string) {
	if r := t.rows[row]; !t.suspected[r.line] {
		t.suspected[r.line] = true
		t.grid.warn(r.line, format, t.grid.excerpt(r))
	}
}

// dropRows takes rows in ascending order.
func (t *Table) dropRows(rows []int) {
	if len(rows) == 0 {
		return
	}
	var kept []record
	for row, r := range t.rows {
		if _, dropped := slices.BinarySearch(rows, row); !dropped {
			kept = append(kept, r)
		}
	}
	t.rows = kept
	for col, c := range t.columns {
		t.columns[col] = &column{source: c.source}
	}
	t.settleDecimals()
}

func isNotLetter(r rune) bool { return !unicode.IsLetter(r) }

// rowsLabelledTotal finds the rows with a word such as "total" in one of their
// first cells. A label that also names a column is that of a matrix.
func (t *Table) rowsLabelledTotal() map[int]string {
	const labelColumns = 3
	labelled := map[int]string{}
	for row := range t.rows {
		for col := range min(len(t.columns), labelColumns) {
			cell := t.Text(row, col)
			for word := range strings.FieldsFuncSeq(cell, isNotLetter) {
				if isOneOf(totalWords, word) && !slices.Contains(t.Header, cell) {
					labelled[row] = cell
				}
			}
		}
	}
	return labelled
}

// namesTotal tells "Retail total", and "Total retail" under a row of the group retail, from the borrower "Total SA".
func (t *Table) namesTotal(label string, row int) bool {
	words := strings.FieldsFunc(label, isNotLetter)
	_, rest, _ := strings.Cut(label, " ")
	return isOneOf(totalWords, words[len(words)-1]) || isOneOf(t.grid.filled(t.rows[row-1]), rest)
}

func (t *Table) lacksLabel(row int) bool {
	return row > 0 && t.Text(row, 0) == "" && t.Text(row-1, 0) != ""
}
