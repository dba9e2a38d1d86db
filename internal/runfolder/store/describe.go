package store

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/results"
)

// tableBatchRows makes pages of half a megabyte, near what Parquet readers expect.
const tableBatchRows = 1 << 16

// table moves the rows of one table into columns and back.
type table struct {
	name   string
	fields []columnar.Field
	count  func(*results.Tables) int
	// batches visits the rows in columns. It refuses infinities and NaNs.
	batches func(t *results.Tables, visit func(columnar.Batch) error) error
	add     func(*results.Tables, columnar.Batch)

	optional bool // a run has the table only if it has rows
}

// ifAny marks a table that most jobs have no use for.
func (described table) ifAny() table {
	described.optional = true
	return described
}

// tablesOf lists the tables that a run with some rows has.
func tablesOf(t *results.Tables) []table {
	return slices.DeleteFunc(tables(), func(described table) bool { return described.optional && described.count(t) == 0 })
}

// column moves one field of the rows R.
type column[R any] struct {
	field   columnar.Field
	gather  func(rows []R, into *columnar.Column)
	scatter func(rows []R, from columnar.Column)
}

func describe[R any](name string, rowsOf func(*results.Tables) *[]R, columns ...column[R]) table {
	described := table{name: name, count: func(t *results.Tables) int { return len(*rowsOf(t)) }}
	for _, c := range columns {
		described.fields = append(described.fields, c.field)
	}
	described.batches = func(t *results.Tables, visit func(columnar.Batch) error) error {
		gathered := make([]columnar.Column, len(columns))
		for rows := range slices.Chunk(*rowsOf(t), tableBatchRows) {
			for i, c := range columns {
				into := &gathered[i]
				*into = columnar.Column{Doubles: into.Doubles[:0], Ints: into.Ints[:0], Texts: into.Texts[:0]}
				c.gather(rows, into)
				if bad := slices.IndexFunc(into.Doubles, notFinite); bad >= 0 {
					return fmt.Errorf("column %s of the table %s came out as %v", c.field.Name, name, into.Doubles[bad])
				}
			}
			if err := visit(columnar.Batch{Rows: len(rows), Columns: gathered}); err != nil {
				return err
			}
		}
		return nil
	}
	described.add = func(t *results.Tables, batch columnar.Batch) {
		rows := rowsOf(t)
		*rows = append(*rows, make([]R, batch.Rows)...)
		for i, c := range columns {
			c.scatter((*rows)[len(*rows)-batch.Rows:], batch.Columns[i])
		}
	}
	return described
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// byRow makes a column from what to do with one row. put reports whether the row has a value.
func byRow[R any](field columnar.Field, put func(*R, *columnar.Column) bool, take func(*R, *columnar.Column, int)) column[R] {
	return column[R]{
		field: field,
		gather: func(rows []R, into *columnar.Column) {
			for i := range rows {
				if !put(&rows[i], into) && field.Nullable {
					into.SetNull(i, len(rows))
				}
			}
		},
		scatter: func(rows []R, from columnar.Column) {
			for i := range rows {
				if !from.IsNull(i) {
					take(&rows[i], &from, i)
				}
			}
		},
	}
}

func label[R any, S ~string](name string, at func(*R) *S) column[R] {
	return textColumn(columnar.Field{Name: name, Type: columnar.Text}, at)
}

// optionalLabel stores an empty text as a null.
func optionalLabel[R any](name string, at func(*R) *string) column[R] {
	return textColumn(columnar.Field{Name: name, Type: columnar.Text, Nullable: true}, at)
}

func textColumn[R any, S ~string](field columnar.Field, at func(*R) *S) column[R] {
	return byRow(field,
		func(r *R, c *columnar.Column) bool { c.Texts = append(c.Texts, string(*at(r))); return *at(r) != "" },
		func(r *R, c *columnar.Column, i int) { *at(r) = S(c.Texts[i]) })
}

func number[R any](name string, at func(*R) *float64) column[R] {
	return byRow(columnar.Field{Name: name, Type: columnar.Double},
		func(r *R, c *columnar.Column) bool { c.Doubles = append(c.Doubles, *at(r)); return true },
		func(r *R, c *columnar.Column, i int) { *at(r) = c.Doubles[i] })
}

func optionalNumber[R any](name string, at func(*R) **float64) column[R] {
	return byRow(columnar.Field{Name: name, Type: columnar.Double, Nullable: true},
		func(r *R, c *columnar.Column) bool {
			value, x := *at(r), 0.0
			if value != nil {
				x = *value
			}
			c.Doubles = append(c.Doubles, x)
			return value != nil
		},
		func(r *R, c *columnar.Column, i int) { *at(r) = &c.Doubles[i] })
}

func count[R any](name string, at func(*R) *int64) column[R] {
	return byRow(columnar.Field{Name: name, Type: columnar.Int64},
		func(r *R, c *columnar.Column) bool { c.Ints = append(c.Ints, *at(r)); return true },
		func(r *R, c *columnar.Column, i int) { *at(r) = c.Ints[i] })
}

func flag[R any](name string, at func(*R) *bool) column[R] {
	return byRow(columnar.Field{Name: name, Type: columnar.Bool},
		func(r *R, c *columnar.Column) bool { c.Ints = append(c.Ints, columnar.Bit(*at(r))); return true },
		func(r *R, c *columnar.Column, i int) { *at(r) = c.Ints[i] != 0 })
}
