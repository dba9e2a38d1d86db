package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Rows returns the number of rows under the header.
func (t *Table) Rows() int { return len(t.rows) }

// Line returns a row's line in the file, its row in the sheet, or its number
// from 1 in a Parquet file.
func (t *Table) Line(row int) int { return int(t.rows[row].line) }

// Text returns a cell without its padding. It is "" if the row lacks the cell.
func (t *Table) Text(row, col int) string {
	return t.grid.cell(t.rows[row], t.columns[col].source)
}

// Label returns a cell as a name, such as that of a risk or a group. A formula
// that failed, or was never calculated, is an error: it would pass for a name.
func (t *Table) Label(row, col int) (string, error) {
	cell := t.Text(row, col)
	switch {
	case strings.HasPrefix(cell, "#") && slices.Contains(formulaErrors, cell):
		return cell, t.Problem(row, col, "%s is a spreadsheet's error; mend the formula and save again", quote(cell))
	case strings.HasSuffix(cell, neverCalculated), strings.HasSuffix(cell, mergedAcross):
		return cell, t.Problem(row, col, "%s", t.whyNoNumber(row, col))
	}
	return strings.TrimSuffix(cell, mergedDown), nil
}

var formulaErrors = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}

// Missing reports whether a cell is empty or says that its value is unknown.
// Ask it of numbers and dates only: among names, NA is North America.
func (t *Table) Missing(row, col int) bool { return isMissing(t.Text(row, col)) }

var missingMarks = []string{".", "NA", "N/A", "#N/A", "n.a.", "NaN", "null", "None", "<NA>", "NaT", "#NV", `\N`, "(null)", "[null]", "<null>", "(blank)"}

func isMissing(cell string) bool {
	if cell == "" || cell[0] >= '0' && cell[0] <= '9' {
		return cell == ""
	}
	return isOneOf(missingMarks, cell)
}

// isOneOf compares in any letter case.
func isOneOf(words []string, cell string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return len(word) == len(cell) && strings.EqualFold(word, cell) })
}

// isFailedFormula recognises #REF!, #NAME? and their translations, and the
// hashes of a column that was too narrow.
func isFailedFormula(cell string) bool {
	return strings.HasPrefix(cell, "#") && strings.ContainsAny(cell[len(cell)-1:], "!?#") && !strings.Contains(cell, " ") && len(cell) > 1
}

func isDash(cell string) bool { return cell != "" && strings.Trim(cell, "-–—") == "" }

// Problem returns a problem at a cell, with the column's name before the text.
func (t *Table) Problem(row, col int, format string, args ...any) *problem.Problem {
	name := quote(t.Header[col])
	if t.Header[col] == "" {
		name = fmt.Sprint(t.columns[col].source + 1)
	}
	return problem.At(t.Name, t.Line(row), "column %s: %s", name, fmt.Sprintf(format, args...))
}

// Number returns a cell as a finite number. A missing cell is an error.
func (t *Table) Number(row, col int) (float64, error) {
	x, fault := t.useNumber(row, col)
	if fault != nil {
		return 0, fault
	}
	return x, nil
}

// Numbers returns a column as finite numbers, with NaN for missing cells.
func (t *Table) Numbers(col int) ([]float64, error) {
	values := make([]float64, len(t.rows))
	var found faults
	for row := range values {
		if t.Missing(row, col) {
			values[row] = math.NaN()
		} else if x, fault := t.useNumber(row, col); fault != nil {
			found.add(fault)
		} else {
			values[row] = x
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	return values, nil
}

func (t *Table) useNumber(row, col int) (float64, *problem.Problem) {
	if c := t.columns[col]; !c.readAsNumber.Load() {
		c.readAsNumber.Store(true)
	}
	return t.number(row, col)
}

func (t *Table) number(row, col int) (float64, *problem.Problem) {
	c, cell := t.columns[col], t.Text(row, col)
	n, ok := splitNumber(cell)
	if !ok {
		return 0, t.Problem(row, col, "%s", t.whyNoNumber(row, col))
	}
	if n.currency != "" && n.currency != c.survey.currency {
		return 0, t.Problem(row, col, "%s is in %s, and other cells are in %s; use one currency", quote(cell), n.currency, c.survey.currency)
	}
	mark := c.mark
	if t.grid.isStored(t.rows[row], c.source) {
		mark = Point
	}
	if mark == "" && n.ambiguous() {
		return 0, t.Problem(row, col, "%s; say which mark is the decimal one with %s or %s", n.readings(cell),
			t.options.setting("decimal", string(Comma)), t.options.setting("decimal", string(Point)))
	}
	if mark == "" {
		mark = n.mark()
	}
	if !n.allows(mark) {
		return 0, t.Problem(row, col, "%s has a decimal %s, but %s", quote(cell), n.mark(), t.whyMark(col))
	}
	x, ok := n.value(mark)
	if !ok {
		return 0, t.Problem(row, col, "%s is too large a number", quote(cell))
	}
	return x, nil
}

func (t *Table) whyNoNumber(row, col int) string {
	switch cell := t.Text(row, col); {
	case cell == "":
		return "the cell is empty; a number is needed"
	case isMissing(cell):
		return quote(cell) + " marks a missing value; a number is needed"
	case isFailedFormula(cell):
		return quote(cell) + " is a spreadsheet's error, not a number; mend the formula and save again"
	case cell[0] == '=':
		return quote(strings.TrimSuffix(cell, neverCalculated)) + " is a formula without a result; open the file in a spreadsheet, recalculate it and save it again"
	case strings.HasSuffix(cell, mergedDown), strings.HasSuffix(cell, mergedAcross):
		return quote(cell) + " could belong to either cell, or be their sum; unmerge them and give each its own value"
	case row == 0 && len(t.rows) > 1 && !slices.ContainsFunc(t.grid.filled(t.rows[0]), isNumber):
		return quote(cell) + " is not a number; if this row gives units or goes on with the header, remove it"
	case isDash(cell):
		return quote(cell) + " could mean zero or unknown; write 0 or leave the cell empty"
	case cell == t.Header[col]:
		return quote(cell) + " repeats the header; remove the row if the table goes on, or put a blank row above it if another starts"
	case isDate(cell):
		return quote(cell) + " is a date, not a number"
	default:
		return quote(cell) + " is not a number"
	}
}
