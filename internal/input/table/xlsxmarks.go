package table

// cellKind is how a sheet stores a cell.
type cellKind byte

const (
	textCell cellKind = iota
	numberCell
	dateCell
	booleanCell
)

// What is put after a cell's text so that it cannot pass for a number or a name.
const (
	neverCalculated = " (never calculated)"
	mergedDown      = " (merged with the cell above)"
	mergedAcross    = " (merged with the cell to its left)"
)

type sheetCell struct {
	value string
	kind  cellKind
}

// sheetMarks holds what excelize's streaming reader does not tell, and its
// other reader tells only with the whole sheet in memory. Without it the text
// 1.250 would pass for a number, and a formula never calculated, a merged cell
// or the lost end of a damaged sheet for empty cells.
type sheetMarks struct {
	kinds    map[int][]cellKind     // by line
	formulas map[int]map[int]string // those without a result, by line and column
	merges   map[int][]merge        // by first line
	running  []merge                // those that reach the current line
}

// merge is a cell that spans several rows or columns.
type merge struct {
	col, lastCol, lastLine int
	cell                   sheetCell
}

// cells joins a row's values to their marks. Call it for each line in turn.
func (m *sheetMarks) cells(line int, values []string) []sheetCell {
	cells := make([]sheetCell, 0, len(values))
	at := func(col int) *sheetCell {
		cells = append(cells, make([]sheetCell, max(0, col+1-len(cells)))...)
		return &cells[col]
	}
	kinds := m.kinds[line]
	for col, value := range values {
		at(col).value = value
		if col < len(kinds) {
			cells[col].kind = kinds[col]
		}
	}
	for col, formula := range m.formulas[line] {
		*at(col) = sheetCell{value: "=" + formula + neverCalculated}
	}
	// A merged label holds for each of its rows. A merged amount might be the sum of
	// its rows or columns, so it is made unreadable as a number instead of being repeated.
	var running []merge
	for i, span := range append(m.running, m.merges[line]...) {
		if i >= len(m.running) {
			span.cell = *at(span.col)
		} else if len(values) > 0 && span.cell.kind == numberCell && span.cell.value != "" {
			*at(span.col) = sheetCell{value: span.cell.value + mergedDown}
		} else if len(values) > 0 {
			*at(span.col) = span.cell
		}
		for col := span.col + 1; col <= span.lastCol && len(values) > 0 && span.cell.kind != dateCell && isNumber(span.cell.value); col++ {
			*at(col) = sheetCell{value: span.cell.value + mergedAcross}
		}
		if span.lastLine > line {
			running = append(running, span)
		}
	}
	m.running = running
	return cells
}
