package catalogue

import (
	"cmp"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

// largestAmount keeps the squares of sums of losses from overflowing.
const largestAmount = 1e100

// Keys are what a job file says of a table.
type Keys struct {
	At             *doc.Node
	Family         string
	Catalogue      string // empty if it is left to the file
	Years, Samples uint64 // 0 if not given
	Columns        []doc.Entry[string]
	Where          []doc.Entry[[]string]
}

// Table is one risk's rows of a catastrophe table.
type Table struct {
	Family string
	// Catalogue names the risks that have the same events. Read leaves it as the keys give it.
	Catalogue      string
	Years, Samples int // of a year table; Years is 0 if unequal weights stand in for it

	file string
	rows []row // in the order of compareEvents

	// The losses came from these rows of this column.
	column lossColumn
	chosen []int32

	// weights holds each year's, as written, unless all are equal. Over wholeWeight, it is the year's probability.
	weights     map[int32]float64
	wholeWeight float64
}

// lossColumn tells a column of a file from any other.
type lossColumn struct {
	digest      string // empty for a table inside the job
	rows, index int
}

type row struct {
	event                    string
	rate, loss, sd, exposure float64
	year, sample, line       int32
}

// compareEvents orders rows by year, sample and event. Shorter names come first, which puts numbers in their order.
func compareEvents(a, b *row) int {
	if a.year != b.year || a.sample != b.sample {
		return cmp.Or(cmp.Compare(a.year, b.year), cmp.Compare(a.sample, b.sample))
	}
	return cmp.Or(cmp.Compare(len(a.event), len(b.event)), strings.Compare(a.event, b.event))
}

// reader takes one risk's rows from a file.
type reader struct {
	r       *doc.Reader
	keys    Keys
	file    *table.Table
	columns map[string]int // by our name for each
	chosen  []int32        // the rows that where keeps
	table   *Table
}

// Read returns the rows of a file that the keys choose, or nil after a problem.
func Read(r *doc.Reader, file *table.Table, keys Keys) *Table {
	t := &Table{Family: keys.Family, Catalogue: keys.Catalogue, file: file.Name}
	rd := &reader{r: r, keys: keys, file: file, table: t}
	steps := []func(){rd.matchColumns, rd.chooseRows, rd.refuseRepeatedViews, rd.readEvents}
	if keys.Family == YearTable {
		steps = append(steps[:3], rd.readWeights, rd.countSamples, rd.readYears)
	}
	for _, step := range steps {
		before := r.Failures()
		if step(); r.Failures() > before {
			return nil
		}
	}
	t.column, t.chosen = lossColumn{file.SHA256, file.Rows(), rd.columns["loss"]}, rd.chosen
	return t
}

// sortRows makes the table independent of the order of the file's rows.
func (t *Table) sortRows() {
	slices.SortFunc(t.rows, func(a, b row) int {
		if order := compareEvents(&a, &b); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.loss, b.loss), cmp.Compare(a.sd, b.sd), cmp.Compare(a.exposure, b.exposure), cmp.Compare(a.line, b.line))
	})
}

// amount reads a cell that must be a number from 0 up.
func (rd *reader) amount(row int, name string) float64 {
	col := rd.columns[name]
	x, err := rd.file.Number(row, col)
	switch {
	case err != nil:
		rd.r.Add(rd.keys.At, err)
	case x < 0:
		rd.failAt(row, col, "the %s is %s; it must not be negative", name, rd.file.Text(row, col))
	case x > largestAmount:
		rd.failAt(row, col, "the %s is %s; it must be at most %g", name, rd.file.Text(row, col), largestAmount)
	}
	return x + 0
}

func (rd *reader) failAt(row, col int, format string, args ...any) {
	rd.r.Add(rd.keys.At, rd.file.Problem(row, col, format, args...))
}

// eventOf reads the name of a row's event. Programs that hold it as a float write 7 as 7.0.
func (rd *reader) eventOf(row int) string {
	name, err := rd.file.Label(row, rd.columns["event"])
	if rd.r.Add(rd.keys.At, err); name == "" {
		rd.failAt(row, rd.columns["event"], "the cell is empty; every row needs its event")
	}
	if whole, ok := strings.CutSuffix(name, ".0"); ok && whole != "" && strings.Trim(whole, "0123456789") == "" {
		return whole
	}
	return name
}

// probability is that of one sample of a year.
func (t *Table) probability(year int32) float64 {
	if t.weights == nil {
		return 1 / (float64(t.Years) * float64(t.Samples))
	}
	return t.weights[year] / t.wholeWeight / float64(t.Samples)
}

// String describes the table, as in "event_table(5,000 rows)".
func (t *Table) String() string {
	description := t.Family + "(" + text.Counted(len(t.rows), "row")
	if t.Years > 0 {
		description += " in " + text.Counted(t.Years, "year")
	}
	if t.Samples > 1 {
		description += " of " + text.Counted(t.Samples, "sample")
	}
	if t.weights != nil {
		description += ", weighted"
	}
	return description + ")"
}

// Writer takes the cells of a table, row by row.
type Writer struct {
	Text   func(string)
	Number func(float64)
	EndRow func()
}

// Write gives the table in a form that, with its Years and Samples as keys, reads back to the same table.
func (t *Table) Write(w Writer) {
	header := []string{"event", "rate", "loss", "sd", "exposure"}
	if t.Family == YearTable {
		header = []string{"event", "year", "sample", "loss", oasisWeight}
	}
	if t.Family == YearTable && t.weights == nil {
		header = header[:4]
	}
	if t.Family == EventTable && !slices.ContainsFunc(t.rows, func(r row) bool { return r.sd > 0 }) {
		header = header[:3]
	}
	for _, name := range header {
		w.Text(name)
	}
	w.EndRow()
	for _, r := range t.rows {
		w.Text(r.event)
		cells := [...]float64{r.rate, r.loss, r.sd, r.exposure}
		if t.Family == YearTable {
			cells = [...]float64{float64(r.year), float64(r.sample), r.loss, t.weights[r.year]}
		}
		for _, x := range cells[:len(header)-1] {
			w.Number(x)
		}
		w.EndRow()
	}
}
