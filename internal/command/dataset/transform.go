package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/text"
)

// Transform turns levels into changes.
type Transform string

// The transforms.
const (
	None      Transform = "none"
	Diff      Transform = "diff"
	LogReturn Transform = "log-return"
)

// Changes reports whether the observations are changes from row to row.
func (t Transform) Changes() bool { return t == Diff || t == LogReturn }

// Noun says what an observation is under the transform.
func (t Transform) Noun() string {
	return cmp.Or(map[Transform]string{Diff: "change", LogReturn: "log return"}[t], "row")
}

// arrange reads the dates and, for a transform, puts the rows in their order. An index, such as a year, serves where there are none.
func (d *Data) arrange(t *table.Table, chosen []int, log Log) error {
	first := func(kind table.Kind) int {
		return slices.IndexFunc(factor.Span(0, len(t.Header)), func(c int) bool { return !slices.Contains(chosen, c) && t.Kind(c) == kind })
	}
	var times []float64
	var err error
	column := first(table.Date)
	if column >= 0 {
		d.Dates, err = t.Dates(column)
		for _, date := range d.Dates {
			times = append(times, float64(date.UnixMicro()))
			if date.IsZero() {
				times[len(times)-1] = math.NaN()
			}
		}
	}
	if !d.Transform.Changes() {
		if err != nil { // the dates would only have labelled the rows, for which lines will do
			d.Dates = nil
		}
		return nil
	}
	if column < 0 {
		column = first(table.Index)
		if warning := undated(t, column); warning != "" {
			log.Warn(warning)
		}
		if column < 0 {
			return nil
		}
		times, err = t.Numbers(column)
	}
	if err != nil {
		return err
	}
	order := factor.Span(0, len(times))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	for i, row := range order {
		if math.IsNaN(times[row]) {
			return t.Problem(row, column, "--transform %s needs a date in every row", d.Transform)
		}
		if i > 0 && times[row] == times[order[i-1]] {
			return t.Problem(row, column, "line %d has the same date, and --transform %s needs one row for each", t.Line(order[i-1]), d.Transform)
		}
	}
	d.keep(order)
	log.Note(fmt.Sprintf("Taking %ss in the rising order of %q.", d.Transform.Noun(), nameOf(t, column)))
	return nil
}

// undated says what orders the rows of a table without dates, if that is in doubt. The index is -1 if there is none.
func undated(t *table.Table, index int) (warning string) {
	order := "the first row is taken to be the oldest"
	if index >= 0 {
		order = fmt.Sprintf("the lowest %q is taken to be the oldest", nameOf(t, index))
	}
	for column := range t.Header {
		if column != index && t.SeemsDated(column) {
			return t.Problem(0, column, "%q is not understood as a date, so %s; if time runs the other way, every change has the wrong sign: write the dates like 2024-01-31",
				t.Text(0, column), order).Error()
		}
	}
	if index < 0 {
		return t.Name + ": no column holds dates, so " + order
	}
	return ""
}

// keep leaves the given rows, in the given order.
func (d *Data) keep(rows []int) {
	d.Dates, d.Lines = pick(d.Dates, rows), pick(d.Lines, rows)
	for i := range d.Columns {
		d.Columns[i].Values = pick(d.Columns[i].Values, rows)
	}
}

func pick[T any](from []T, rows []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = from[row]
	}
	return picked
}

// transform replaces each value with its change since the row before. A row with no value at all is
// a holiday, and the next change spans it. Any other gap costs the changes on both sides of it,
// since a change over two periods in one column cannot be set beside another's over one.
func (d *Data) transform(log Log) error {
	if !d.Transform.Changes() || d.Rows() == 0 {
		return nil
	}
	if err := d.checkPositive(); err != nil {
		return err
	}
	holidays, later := 0, -1
	for row := d.Rows() - 1; row >= 0; row-- {
		if !slices.ContainsFunc(d.Columns, func(c Column) bool { return !math.IsNaN(c.Values[row]) }) {
			holidays++
			continue
		}
		for _, c := range d.Columns {
			if later >= 0 {
				c.Values[later] = d.Transform.change(c.Values[row], c.Values[later])
			}
		}
		later = row
	}
	if holidays > 0 {
		log.Note(fmt.Sprintf("With no value in %s, the next %s spans the gap.", text.Counted(holidays, "row"), d.Transform.Noun()))
	}
	d.keep(factor.Span(max(later, 0)+1, d.Rows()))
	return nil
}

// change is rounded to 13 digits of the levels: in binary 4.03 - 3.98 is not 4.00 - 3.95, and ranks must see that tie.
func (t Transform) change(from, to float64) float64 {
	if t == LogReturn {
		return math.Log(to) - math.Log(from)
	}
	if from == to || math.IsNaN(to-from) {
		return to - from
	}
	decimals := 12 - int(math.Floor(math.Log10(max(math.Abs(from), math.Abs(to)))))
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(to-from, 'f', max(0, decimals), 64), 64)
	if err != nil {
		return to - from
	}
	return rounded
}

func (d *Data) checkPositive() error {
	var problems problem.List
	for _, c := range d.Columns {
		if row := slices.IndexFunc(c.Values, func(v float64) bool { return v <= 0 }); row >= 0 && d.Transform == LogReturn {
			problems = append(problems, problem.At(d.Source, d.Lines[row],
				"column %q has %s, and a log return needs levels above zero; --transform diff takes any", c.Name, text.Number(c.Values[row])))
		}
	}
	return problems.Err()
}
