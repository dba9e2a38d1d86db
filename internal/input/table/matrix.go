package table

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// RoundingSlack is how far a matrix that a program wrote may miss symmetry, a unit
// diagonal or the range of -1 to 1: a few steps of single precision, which are 1.2e-7.
const RoundingSlack = 1e-6

// place is where a name lies in a matrix. A triangle without its diagonal may
// lack one name's row and another's column; those are -1.
type place struct{ row, col int }

// Correlations reads the table as a labelled correlation matrix, full or one
// triangle, with rows and columns in any order. It returns the full symmetric
// matrix in the order of names, and warns of labels that are not among them.
// It must not run at the same time as another call of itself or of Warnings.
func (t *Table) Correlations(names []string) ([][]float64, error) {
	places, err := t.locate(names)
	if err != nil {
		return nil, err
	}
	n := len(names)
	cells := make([]float64, n*n)
	matrix := make([][]float64, n)
	var found faults
	for i := range matrix {
		matrix[i] = cells[i*n : (i+1)*n : (i+1)*n]
		for j := range n {
			matrix[i][j] = t.correlation(place{places[i].row, places[j].col}, i == j, &found)
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	for i := range n {
		for j := range i {
			a, b := matrix[i][j], matrix[j][i]
			switch {
			case math.IsNaN(a) && math.IsNaN(b):
				found.add(problem.At(t.Name, t.Line(max(places[i].row, places[j].row, 0)),
					"the matrix has no correlation for %s and %s; write 0 if there is none", quote(names[i]), quote(names[j])))
			case math.IsNaN(a):
				a = b
			case math.Abs(a-b) > RoundingSlack:
				found.add(t.asymmetry(places[i], places[j]))
			case !math.IsNaN(b):
				a = (a + b) / 2
			}
			matrix[i][j], matrix[j][i] = a, a
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	return matrix, nil
}

// correlation reads one cell. It is NaN if the cell is left open.
func (t *Table) correlation(at place, diagonal bool, found *faults) float64 {
	cell := ""
	if at.row >= 0 && at.col >= 0 {
		cell = t.Text(at.row, at.col)
	}
	if isMissing(cell) || isDash(cell) {
		if diagonal {
			return 1
		}
		return math.NaN()
	}
	x, fault := t.useNumber(at.row, at.col)
	// No correlation has thousands, so 1.000 and 1,000 can only be 1.
	if fault != nil || math.Abs(x) == 1000 {
		if n, ok := splitNumber(cell); ok && n.ambiguous() && n.digits[0] == '1' && n.digits[2:] == "000" && n.exponent == 0 {
			x, fault = 1, nil
			if n.negative {
				x = -1
			}
		}
	}
	switch {
	case fault != nil:
		found.add(fault)
	case diagonal && math.Abs(x-1) > RoundingSlack:
		found.add(t.Problem(at.row, at.col, "%s is on the diagonal, where a correlation matrix has 1 or 100%%", quote(cell)))
	case diagonal:
		return 1
	case math.Abs(x) > 1+RoundingSlack:
		found.add(t.Problem(at.row, at.col, "%s is not a correlation; it must lie between -1 and 1", quote(cell)))
	}
	return max(-1, min(x, 1))
}

func (t *Table) asymmetry(a, b place) *problem.Problem {
	here, there := t.Text(a.row, b.col), t.Text(b.row, a.col)
	return t.Problem(a.row, b.col, "%s differs from its mirror image, %s on line %d in column %s; make them equal or leave one empty",
		quote(here), quote(there), t.Line(b.row), quote(t.Header[a.col]))
}

// locate finds each name's row and column.
func (t *Table) locate(names []string) ([]place, error) {
	all, places, err := t.matrixLabels()
	if err != nil {
		return nil, err
	}
	var found faults
	index := newLabels(all)
	located := make([]place, len(names))
	takenBy := map[int]string{}
	for i, name := range names {
		at, ok := index.lookup(name)
		if !ok && len(found.list) == maxReported {
			found.more++ // without the search for a near name
		} else if !ok {
			_, err := index.find(name)
			found.add(problem.At(t.Name, t.HeaderLine, "no row or column of the matrix %v", err))
		} else if other, taken := takenBy[at]; taken {
			found.add(problem.At(t.Name, t.HeaderLine, "the label %s fits both %s and %s; give each its own row", quote(all[at]), quote(other), quote(name)))
		} else {
			located[i], takenBy[at] = places[at], name
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	var unused []string
	for at, label := range all {
		if _, taken := takenBy[at]; !taken {
			unused = append(unused, label)
		}
	}
	if len(unused) > 0 {
		warning := problem.At(t.Name, t.HeaderLine, "left out %s of the matrix that the job lacks: %s", text.Counted(len(unused), "name"), listNames(unused)).Error()
		if !slices.Contains(t.grid.warnings, warning) {
			t.grid.warnings = append(t.grid.warnings, warning)
		}
	}
	return located, nil
}

// matrixLabels returns every label of the matrix with its place.
func (t *Table) matrixLabels() (all []string, places []place, err error) {
	if t.HeaderLine == 0 && !t.grid.named {
		return nil, nil, problem.At(t.Name, t.Line(0), "the matrix has no labels; put the names in its first row and first column")
	}
	labelCol, rowsLabelled := t.rowLabelColumn()
	for col, name := range t.Header {
		if !rowsLabelled {
			all, places = append(all, name), append(places, place{col, col})
		} else if col != labelCol && name != "" {
			all, places = append(all, name), append(places, place{-1, col})
		}
	}
	if !rowsLabelled {
		return all, places, nil
	}
	var found faults
	columns := newLabels(all)
	rowOnly := map[string]int{}
	for row := range t.rows {
		label := t.Text(row, labelCol)
		at, ok := columns.lookup(label)
		if !ok {
			if at, ok = rowOnly[label]; !ok {
				at, rowOnly[label] = len(all), len(all)
				all, places = append(all, label), append(places, place{-1, -1})
			}
		}
		if label == "" {
			found.add(t.Problem(row, labelCol, "the row has no label"))
		} else if earlier := places[at].row; earlier >= 0 {
			found.add(t.Problem(row, labelCol, "%s labels line %d too", quote(label), t.Line(earlier)))
		}
		places[at].row = row
	}
	return all, places, found.err()
}

// rowLabelColumn finds the column that labels the rows: the first, or the last,
// where pandas puts it in Parquet. A square of numbers under a header has none,
// and its rows are in the order of its columns.
func (t *Table) rowLabelColumn() (col int, ok bool) {
	last := len(t.columns) - 1
	if !t.columns[0].survey.numeric() || t.Header[0] == "" {
		return 0, true
	}
	if t.Kind(last) == Text && last == len(t.rows) {
		return last, true
	}
	return 0, len(t.rows) != len(t.columns)
}
