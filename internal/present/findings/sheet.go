package findings

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
)

// Sheet is a table in words, ready for a terminal or a page. One without rows
// has nothing to say.
type Sheet struct {
	Title   string
	Subject string // the heading above the rows' names
	Columns []Column
	Rows    []Row
	Note    string // goes below the rows
}

// Column heads the cells at one position of the rows.
type Column struct {
	Heading string
	Aside   string // the heading of the cells' asides; they are shown only if it is set
	Over    string // a heading shared with its neighbours
	Words   bool   // not numbers
	Wide    bool   // the words are a description, and may take half a line
	Spare   bool   // follows from the others, so a narrow page can do without it
}

// Row is one line of a sheet.
type Row struct {
	Name   string
	Detail string // explains the name, where there is room
	Depth  int
	Style  Style
	Cells  []Cell // may be fewer than the columns
}

// Cell is a figure with its aside: an interval, a share or a change.
type Cell struct {
	Text, Aside string
}

// Style says how a row stands out.
type Style string

// The styles.
const (
	Ordinary Style = ""
	Strong   Style = "strong"
	Alarming Style = "alarming"
	Divider  Style = "divider" // a name alone, which heads the rows below it
)

// Largest returns no more than most of the items, by falling size. Equal
// items keep their order.
func Largest[T any](items []T, most int, size func(T) float64) []T {
	// Inserting into the few kept is far cheaper than sorting a million risks.
	var kept []T
	var sizes []float64
	for _, item := range items {
		at, own := len(kept), size(item)
		for at > 0 && sizes[at-1] < own {
			at--
		}
		if at < most {
			length := min(len(kept)+1, most)
			kept, sizes = slices.Insert(kept, at, item)[:length], slices.Insert(sizes, at, own)[:length]
		}
	}
	return kept
}

func sortFalling[T any](items []T, size func(T) float64) {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(size(b), size(a)) })
}

// leftOut says that a sheet shows only some rows, and which table has them all.
func leftOut(shown, all int, which, table string) string {
	if shown >= all {
		return ""
	}
	return "These are the " + text.Count(shown) + " " + which + " of " + text.Count(all) + "; the " + table + " table has them all."
}

// Trimmed returns the sheet without the columns, and the headings of asides,
// that no row fills. Each of its rows has a cell for every column.
func (s Sheet) Trimmed() Sheet {
	trimmed := s
	trimmed.Columns, trimmed.Rows = nil, slices.Clone(s.Rows)
	for i := range trimmed.Rows {
		trimmed.Rows[i].Cells = nil
	}
	for at, column := range s.Columns {
		cells := make([]Cell, len(s.Rows))
		for i, row := range s.Rows {
			if at < len(row.Cells) {
				cells[i] = row.Cells[at]
			}
		}
		if !slices.ContainsFunc(cells, func(c Cell) bool { return c.Text != "" }) {
			continue
		}
		if !slices.ContainsFunc(cells, func(c Cell) bool { return c.Aside != "" }) {
			column.Aside = ""
		}
		trimmed.Columns = append(trimmed.Columns, column)
		for i, cell := range cells {
			trimmed.Rows[i].Cells = append(trimmed.Rows[i].Cells, cell)
		}
	}
	return trimmed
}
