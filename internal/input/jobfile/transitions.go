package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	maxRatings = 100 // A draw keeps a rating in seven bits.
	// rowSlack is how far from 1 a row may add up: what printing twenty percentages to two decimals can leave.
	rowSlack = 0.001 + 1e-12
)

// printedMatrix is a transition matrix as it was written, in a table or in the job.
type printedMatrix struct {
	header   doc.Place
	from, to []string // the labels of the rows and of the columns
	cells    [][]float64
	rows     []doc.Place
}

// line is the place of a whole line of a table.
type line struct {
	table  *table.Table
	number int
}

func (l line) Problem(format string, args ...any) *problem.Problem {
	return problem.At(l.table.Name, l.number, format, args...)
}

// readTransitions returns nil after a problem.
func (f *files) readTransitions(r *doc.Reader, at *doc.Node, s source) *printedMatrix {
	t := f.open(r, at, s)
	if t == nil {
		return nil
	}
	before, m := r.Failures(), &printedMatrix{header: line{t, max(t.HeaderLine, 1)}}
	if len(t.Header) < 3 || t.Rows() > maxRatings+1 || len(t.Header) > maxRatings+2 {
		r.Fail(m.header, "the table has %s and %s; a transition matrix has a column of labels, and from 2 to %d ratings with default",
			text.Counted(t.Rows(), "row"), text.Counted(len(t.Header), "column"), maxRatings)
		return nil
	}
	labels := labelColumn(t)
	columns := m.findRatings(r, t, labels)
	var inlined csvText
	inlined.text("from")
	for _, label := range m.to {
		inlined.text(label)
	}
	inlined.endRow()
	for row := range t.Rows() {
		cells := make([]float64, len(m.to))
		inlined.text(m.from[row])
		for i, column := range columns {
			var err error
			if cells[i], err = t.Number(row, column); err != nil {
				r.Add(at, err)
			} else if cells[i] < 0 {
				r.Fail(cell{t, row, column}, "%s is negative, which no probability is", doc.Quote(t.Text(row, column)))
			}
			inlined.number(cells[i])
		}
		inlined.endRow()
		m.cells, m.rows = append(m.cells, cells), append(m.rows, line{t, t.Line(row)})
	}
	if r.Failures() > before {
		return nil
	}
	f.inline(r, at, t, &inlined)
	return m
}

// labelColumn finds the rows' labels: the column of text that starts with one of the headers, or else the first.
func labelColumn(t *table.Table) int {
	for column := range t.Header {
		if t.CountNumbers(column) == 0 && t.Text(0, column) != "" && indexOfLabel(t.Header, t.Text(0, column)) >= 0 {
			return column
		}
	}
	return 0
}

// indexOfLabel finds a label as it is spelled, or else in any letter case.
func indexOfLabel(labels []string, label string) int {
	if at := slices.Index(labels, label); at >= 0 {
		return at
	}
	return slices.IndexFunc(labels, func(other string) bool { return strings.EqualFold(other, label) })
}

// findRatings sets the labels, as the rows spell them, and returns the table's column for each rating moved to.
// It leaves out a column that has neither a number nor a row, such as one of remarks.
func (m *printedMatrix) findRatings(r *doc.Reader, t *table.Table, labels int) (columns []int) {
	for row := range t.Rows() {
		m.from = append(m.from, t.Text(row, labels))
	}
	for column, header := range t.Header {
		switch row := indexOfLabel(m.from, header); {
		case column == labels:
		case row >= 0 && !slices.Contains(m.to, m.from[row]):
			m.to, columns = append(m.to, m.from[row]), append(columns, column)
		case t.CountNumbers(column) > 0:
			m.to, columns = append(m.to, header), append(columns, column)
		default:
			r.Warn(m.header, "the column %s has no numbers, and is left out of the transition matrix", doc.Quote(header))
		}
	}
	return columns
}

// inlineTransitions takes the order of the ratings from the rows. A move that a row leaves out has no chance.
func inlineTransitions(at *doc.Node, rows []doc.Entry[[]doc.Entry[float64]]) *printedMatrix {
	m := &printedMatrix{header: at}
	for _, row := range rows {
		m.from, m.rows = append(m.from, row.Name), append(m.rows, row.At)
	}
	m.to = slices.Clone(m.from)
	for _, row := range rows {
		for _, e := range row.Value {
			m.to = append(m.to, e.Name)
		}
	}
	if m.to = distinct(m.to); len(m.to) > maxRatings+1 {
		return m
	}
	for _, row := range rows {
		cells := make([]float64, len(m.to))
		for _, e := range row.Value {
			cells[slices.Index(m.to, e.Name)] = e.Value
		}
		m.cells = append(m.cells, cells)
	}
	return m
}
