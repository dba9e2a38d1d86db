package table

import (
	"cmp"
	"slices"
	"strings"
)

// mostLevels bounds the rows of a stacked header. yfinance writes two.
const mostLevels = 4

// joinLevels makes one header of the stacked one that pandas writes for columns
// with several levels, as yfinance's prices have. It reports whether there is one:
//
//	Price,Close,Close
//	Ticker,AAA,BBB
//	Date,,
//	2024-01-10,100,51
//
// The columns are then Date, AAA and BBB. A level that all columns share is left
// out, and the others are joined with a space, as in "Close AAA".
func (g *grid) joinLevels() (header record, below []record, ok bool) {
	top := g.records[:min(len(g.records)-1, mostLevels+1)]
	n := slices.IndexFunc(top, func(r record) bool { return r.cells == 1 })
	if n < 2 || !namesDates(g.cell(top[n], 0)) || !isValue(g.cell(g.records[n+1], 0)) || len(g.filled(top[0])) < 2 {
		return record{}, nil, false
	}
	levels := top[:n]
	if slices.ContainsFunc(levels, func(r record) bool { return g.cell(r, 1) == "" || isValue(g.cell(r, 0)) && g.cell(r, 0) != "" }) {
		return record{}, nil, false
	}
	names := make([]string, max(levels[0].cells, levels[n-1].cells)-1)
	for i, level := range levels {
		labels := make([]string, len(names))
		for col := range labels {
			// A workbook writes a label once, merged over its columns.
			labels[col] = cmp.Or(g.cell(level, col+1), labels[max(0, col-1)])
		}
		shared := !slices.ContainsFunc(labels, func(label string) bool { return label != labels[0] })
		if shared && (i < n-1 || names[0] != "") {
			continue
		}
		for col := range names {
			names[col] = strings.TrimSpace(names[col] + " " + labels[col])
		}
	}
	return g.newHeader(top[0].line, append([]string{g.cell(top[n], 0)}, names...)), g.records[n+1:], true
}
