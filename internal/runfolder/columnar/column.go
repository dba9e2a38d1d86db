// Package columnar writes and reads flat tables as Parquet or Arrow IPC files.
//
// It keeps to what every BI tool reads: no nesting, plain or dictionary
// encoding, version 1 pages, and Snappy or no compression.
package columnar

import (
	"io"
	"time"
)

// Type is that of a column's values.
type Type int

// The types.
const (
	Double Type = iota
	Int64
	Date // in Ints, as days since 1970
	Bool // in Ints, as 0 or 1
	Text
)

// Field describes a column.
type Field struct {
	Name     string
	Type     Type
	Nullable bool
}

// Column holds a value for each row, null ones too, in the slice for its type.
// A column of one value repeats it in every row.
type Column struct {
	Doubles []float64
	Ints    []int64
	Texts   []string
	Null    []bool // nil if no value is null
}

// Batch is some rows of a table: a row group in Parquet, a record in Arrow.
type Batch struct {
	Rows    int
	Columns []Column
}

// Writer writes one file. It keeps no batch, and does not close its Sink.
type Writer interface {
	Write(Batch) error
	Close() error
}

// Sink is a new file that knows how much has been written to it.
type Sink interface {
	io.Writer
	Tell() int64
}

// Repeat returns a column with one text in every row.
func Repeat(text string) Column { return Column{Texts: []string{text}} }

// NullDoubles returns a column of doubles that is null in every row.
func NullDoubles() Column { return Column{Doubles: []float64{0}, Null: []bool{true}} }

const secondsPerDay = 24 * 60 * 60

// Days returns the value of a Date column for a midnight in UTC.
func Days(midnight time.Time) int64 { return midnight.Unix() / secondsPerDay }

// IsNull reports whether a row has no value.
func (c Column) IsNull(row int) bool { return c.Null != nil && at(c.Null, row) }

func at[T any](values []T, row int) T { return values[min(row, len(values)-1)] }

// run counts the rows from this one on that have the same value.
func run[T comparable](values []T, row, rows int) int {
	if len(values) == 1 {
		return rows - row
	}
	end := row + 1
	for end < rows && values[end] == values[row] {
		end++
	}
	return end - row
}

// Bit returns the value of a Bool column.
func Bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// SetNull makes one of the column's rows null.
func (c *Column) SetNull(row, rows int) {
	if c.Null == nil {
		c.Null = make([]bool, rows)
	}
	c.Null[row] = true
}
