// Package dataset turns a table or a run's draws into columns of observations, for fit and analyze.
package dataset

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// The sizes of data that are accepted.
const (
	LeastRows   = 5
	MostColumns = 500 // the work grows with the pairs
)

// Options says which observations to take.
type Options struct {
	Sheet, Decimal, Encoding string
	Columns                  []string // empty: the numeric ones, dates and indexes aside
	Also                     []string // wanted whatever Columns says
	Flags                    []string // columns of yes and no, which are no observations; they go with no transform
	Transform                Transform
}

// Log is where fit and analyze say what they did with the data.
type Log interface {
	Note(message string)
	Warn(messages ...string)
	Progress(stage string, done, total int64)
}

// Stage returns a function that reports the progress of one stage.
func Stage(log Log, name string) func(done, total int) {
	return func(done, total int) { log.Progress(name, int64(done), int64(total)) }
}

// Data is columns of equal length.
type Data struct {
	Source    string // the path as it was given
	Transform Transform
	Columns   []Column
	Dates     []time.Time       // by row; nil if there are none
	Lines     []int             // each row's line in the file; nil for a run
	Flags     map[string][]bool // by the names in the options, and by row
	Sample    string            // says which draws of a run these are; empty for a table
}

// Column is one variable's observations.
type Column struct {
	Name   string
	Values []float64 // NaN where there is none
	Asked  bool      // the user named it
}

// Rows is the length of the columns.
func (d *Data) Rows() int { return len(d.Columns[0].Values) }

// Problem describes a fault of the data as a whole.
func (d *Data) Problem(format string, args ...any) *problem.Problem {
	return problem.At(d.Source, 0, format, args...)
}

// Find returns the index of a column, by its exact name or else in any letter case; -1 if there is none.
func (d *Data) Find(name string) int {
	if i := slices.IndexFunc(d.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(d.Columns, func(c Column) bool { return strings.EqualFold(c.Name, strings.TrimSpace(name)) })
}

// Present returns the column's values without the missing ones.
func (c Column) Present() []float64 { return slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN) }

// At returns the values in the given rows, which are ascending. The caller must not change them.
func (c Column) At(rows []int) []float64 {
	if len(rows) == len(c.Values) {
		return c.Values
	}
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = c.Values[row]
	}
	return values
}

// Complete returns the rows in which each of the columns has a value, and those values by column.
func Complete(columns ...Column) (rows []int, values [][]float64) {
	lacking := make([]bool, len(columns[0].Values))
	for _, c := range columns {
		for row, value := range c.Values {
			lacking[row] = lacking[row] || math.IsNaN(value)
		}
	}
	rows = make([]int, 0, len(lacking))
	for row, lacks := range lacking {
		if !lacks {
			rows = append(rows, row)
		}
	}
	for _, c := range columns {
		values = append(values, c.At(rows))
	}
	return rows, values
}

// Names lists the columns' names.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}
