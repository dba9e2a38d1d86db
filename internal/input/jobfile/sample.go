package jobfile

import (
	"cmp"
	"errors"
	"math"
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

func hasLine(err error) bool {
	p, ok := errors.AsType[*problem.Problem](err)
	return ok && p.Line > 0
}

// readSample reads observations: the named columns of a table, without the
// rows that lack any of them. It returns nil after a problem.
func (f *files) readSample(r *doc.Reader, at *doc.Node, t *table.Table, names []string) [][]float64 {
	before := r.Failures()
	columns := make([][]float64, len(names))
	for i, name := range names {
		if r.Full() {
			return nil
		}
		var err error
		index := slices.Index(t.Header, name) // far quicker than the lenient search, over thousands of columns
		if index < 0 {
			index, err = t.Column(name)
		}
		if err != nil {
			r.Fail(at.Near("column"), "%v", err)
			continue
		}
		columns[i], err = t.Numbers(index)
		r.Add(at, err)
	}
	if r.Failures() > before {
		return nil
	}

	var out csvText
	for _, name := range names {
		out.text(cmp.Or(name, "value"))
	}
	out.endRow()
	complete, firstGap := make([][]float64, len(names)), 0
	for row := range t.Rows() {
		if slices.ContainsFunc(columns, func(column []float64) bool { return math.IsNaN(column[row]) }) {
			if firstGap == 0 {
				firstGap = t.Line(row)
			}
			continue
		}
		for i, column := range columns {
			complete[i] = append(complete[i], column[row])
			out.number(column[row])
		}
		out.endRow()
	}
	if len(complete[0]) == 0 {
		r.Fail(at, "%s has no row with a number in every column that is needed", t.Name)
		return nil
	}
	if gaps := t.Rows() - len(complete[0]); gaps > 0 {
		r.Warn(at, "left out %s of %s for a missing value; the first is on line %d", text.Counted(gaps, "row"), t.Name, firstGap)
	}
	f.inline(r, at, t, &out)
	return complete
}

// onlyNumericColumn names the one column of numbers, if the table has just one.
func onlyNumericColumn(t *table.Table) (name string, ok bool) {
	if len(t.Header) == 1 {
		return t.Header[0], true
	}
	count := 0
	for i, header := range t.Header {
		if t.Kind(i) == table.Numeric {
			name = header
			count++
		}
	}
	return name, count == 1
}
