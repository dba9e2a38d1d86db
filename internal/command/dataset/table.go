package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

// largest bounds a value's size, so that its square and sums of squares stay finite.
const largest = 1e100

// open reads a table file.
func (o Options) open(path string) (*table.Table, error) {
	decimal, err := table.ParseDecimal(o.Decimal)
	if err != nil {
		return nil, problem.Usage("--decimal: %v", err)
	}
	if o.Encoding != "" {
		if err := table.CheckEncoding(o.Encoding); err != nil {
			return nil, problem.Usage("--encoding: %v", err)
		}
	}
	return table.Read(path, table.Options{Sheet: o.Sheet, Decimal: decimal, Encoding: o.Encoding, Flags: true, Ignore: o.ignores})
}

// ReadTable reads the history in a table file, and logs what it left out and what is missing.
func ReadTable(path string, o Options, log Log) (*Data, error) {
	t, err := o.open(path)
	if err != nil {
		return nil, err
	}
	chosen, asked, err := choose(t, o, log)
	if err != nil {
		return nil, err
	}
	d := &Data{Source: path, Transform: o.Transform, Lines: make([]int, t.Rows()), Flags: map[string][]bool{}}
	for row := range d.Lines {
		d.Lines[row] = t.Line(row)
	}
	var errs []error
	for _, column := range chosen {
		values, err := readAmounts(t, column)
		d.Columns, errs = append(d.Columns, Column{nameOf(t, column), values, asked[column]}), append(errs, err)
	}
	for _, name := range o.Flags {
		column, err := t.Column(name)
		if err == nil {
			d.Flags[name], err = readFlags(t, column)
		}
		errs = append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	d.noteMissing(log)
	d.doubtCodes(log)
	if !d.Transform.Changes() {
		d.doubtLevels(log)
	}
	err = d.arrange(t, chosen, log)
	log.Warn(t.Warnings()...)
	if err != nil {
		return nil, err
	}
	return d, d.transform(log)
}

func readAmounts(t *table.Table, column int) ([]float64, error) {
	values, err := t.Numbers(column)
	if row := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) > largest }); row >= 0 {
		err = t.Problem(row, column, "values are limited to %g in size", largest)
	}
	return values, err
}

// ignores reports whether a header is none of those asked for, if any are.
func (o Options) ignores(header string) bool {
	return len(o.Columns) > 0 && !slices.ContainsFunc(slices.Concat(o.Columns, o.Also, o.Flags), func(name string) bool { return table.SameName(name, header) })
}

// nameOf gives a column without a header a name of its own.
func nameOf(t *table.Table, column int) string {
	name := t.Header[column]
	if name == "" {
		for name = fmt.Sprintf("column_%d", column+1); slices.Contains(t.Header, name); {
			name += "_"
		}
	}
	return name
}

// choose returns the columns to read, in the order asked for, and which of them were named.
func choose(t *table.Table, o Options, log Log) (chosen []int, asked map[int]bool, err error) {
	asked = map[int]bool{}
	var named []int
	var errs []error
	for i, name := range slices.Concat(o.Columns, o.Also) {
		switch column, err := t.Column(name); {
		case err != nil:
			errs = append(errs, err)
		case !asked[column]:
			asked[column], named = true, append(named, column)
		case i < len(o.Columns):
			errs = append(errs, problem.Usage("--columns names %q twice", name))
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, nil, err
	}
	if chosen = named; len(o.Columns) == 0 {
		chosen = slices.DeleteFunc(numeric(t, asked, log), func(column int) bool {
			return slices.ContainsFunc(o.Flags, func(name string) bool { return table.SameName(name, t.Header[column]) })
		})
	}
	switch {
	case len(chosen) == 0:
		return nil, nil, problem.At(t.Name, t.HeaderLine, "no column holds observations (dates, indexes and text are left aside); name one with --columns")
	case len(chosen) > MostColumns:
		return nil, nil, problem.At(t.Name, t.HeaderLine, "%s columns are too many: choose at most %d with --columns", text.Count(len(chosen)), MostColumns)
	}
	return chosen, asked, nil
}

func numeric(t *table.Table, asked map[int]bool, log Log) (chosen []int) {
	var aside []string
	for column := range t.Header {
		kind := t.Kind(column)
		if kind == table.Numeric || asked[column] {
			chosen = append(chosen, column)
		} else if numbers := t.CountNumbers(column); kind == table.Text && numbers > 0 {
			// Such as losses with a dash for each month without one.
			log.Warn(problem.At(t.Name, t.HeaderLine, "column %q is left out as text, though it holds %s; name it in --columns to see which cells are not",
				nameOf(t, column), text.Counted(numbers, "number")).Error())
		} else if kind != table.Empty || t.Header[column] != "" {
			what := map[table.Kind]string{table.Empty: "empty", table.Date: "dates", table.Index: "an index", table.Text: "text"}[kind]
			aside = append(aside, fmt.Sprintf("%q (%s)", nameOf(t, column), what))
		}
	}
	if len(aside) > 0 {
		log.Note("Not observations, so left aside: " + text.List(aside, 10) + ".")
	}
	return chosen
}

func (d *Data) noteMissing(log Log) {
	var counts []string
	for _, c := range d.Columns {
		if missing := d.Rows() - len(c.Present()); missing > 0 {
			counts = append(counts, text.Count(missing)+" in "+strconv.Quote(c.Name))
		}
	}
	if len(counts) > 0 {
		log.Warn(fmt.Sprintf("%s: of %s, cells are missing: %s", d.Source, text.Counted(d.Rows(), "row"), text.List(counts, 20)))
	}
}
