package table

import (
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// readFirstSheet reads the first visible sheet that has rows of numbers, which
// passes over a cover sheet, or else the first that has anything.
func (g *grid) readFirstSheet(w workbook, o Options) error {
	var sheets []string
	chosen := -1
	for _, sheet := range w.GetSheetList() {
		if visible, err := w.GetSheetVisible(sheet); err == nil && !visible {
			continue
		}
		filled, numeric := w.glance(sheet)
		if numeric && chosen < 0 {
			chosen = len(sheets)
		}
		if filled {
			sheets = append(sheets, sheet)
		}
	}
	if len(sheets) == 0 {
		return problem.At(g.name, 0, "no visible sheet of the workbook has any cells")
	}
	chosen = max(chosen, 0)
	sheet := sheets[chosen]
	if others := slices.Delete(sheets, chosen, chosen+1); len(others) > 0 {
		g.warn(0, "read the sheet %s and left out %s; choose with %s", quote(sheet), listNames(others), o.setting("sheet", "NAME"))
	}
	return g.readSheet(w, sheet)
}

// glance reports whether a sheet has cells, and two rows with numbers near its top. A few
// pairs without a header, such as a cover's version and date, do not count as such rows.
func (w workbook) glance(sheet string) (filled, numeric bool) {
	rows, err := w.Rows(sheet)
	if err != nil {
		return false, false // a chart
	}
	defer rows.Close()
	seen, withNumbers, pairs, header := 0, 0, 0, 0
	for seen < headerSearch && withNumbers < 2 && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return true, true // to be read, and the damage reported
		}
		if cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }); len(cells) > 0 {
			seen++
		}
		switch {
		case !slices.ContainsFunc(cells, isNumber):
			if len(cells) > 0 && !strings.HasSuffix(cells[0], ":") {
				header = len(cells)
			}
		case len(cells) > 2 || header >= len(cells) || pairs >= longPreamble:
			withNumbers++
		default:
			pairs++
		}
	}
	return seen > 0, withNumbers == 2
}
