package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/text"
)

// Fault is what is wrong with a column.
type Fault int

// The faults.
const (
	Sound       Fault = iota
	Short             // fewer than LeastRows values
	Constant          // one value throughout
	Repeated          // another column, perhaps in another unit
	Combination       // a sum, or another linear combination, of other columns
)

// Flaw is a column's fault, with a message that names the column.
type Flaw struct {
	Fault   Fault
	Message string
}

// Flaws examines each column. The Sound ones are linearly independent, if there are rows enough to tell.
func (d *Data) Flaws() []Flaw {
	flaws := make([]Flaw, len(d.Columns))
	var sound []int
	for i, c := range d.Columns {
		if flaws[i] = flawOf(c, d.Columns[:i]); flaws[i].Fault == Sound {
			sound = append(sound, i)
		}
	}
	if len(sound) < 2 {
		return flaws
	}
	s := newSpan(pick(d.Columns, sound))
	for relation := s.next(); relation != nil; relation = s.next() {
		flaws[sound[relation.column]] = relation.flaw(s.columns)
	}
	return flaws
}

func flawOf(c Column, earlier []Column) Flaw {
	values := c.Present()
	if len(values) < LeastRows {
		return Flaw{Short, fmt.Sprintf("column %q has too few rows: %s, where at least %d are needed", c.Name, text.Counted(len(values), "value"), LeastRows)}
	}
	// A spread in the last digits is rounding, and the square of one below 1/largest is lost.
	if low, high := floats.Min(values), floats.Max(values); high-low <= max(1e-14*math.Abs(high), 1/largest) {
		return Flaw{Constant, fmt.Sprintf("column %q is constant: every value is %s", c.Name, text.Number(high))}
	}
	for _, other := range earlier {
		if floats.Same(c.Values, other.Values) {
			return Flaw{Repeated, fmt.Sprintf("column %q repeats %q", c.Name, other.Name)}
		}
	}
	return Flaw{}
}

// span looks for columns that others explain.
type span struct {
	columns     []Column
	values      [][]float64 // the complete rows
	sds         []float64
	correlation *mat.SymDense
	basis       []int // independent columns
	waiting     []int
}

func newSpan(columns []Column) *span {
	s := &span{columns: columns}
	rows, values := Complete(columns...)
	if len(rows) < LeastRows {
		return s
	}
	s.values, s.correlation = values, factor.Correlation(values)
	for i, column := range values {
		if s.sds = append(s.sds, stat.StdDev(column, nil)); floats.Min(column) < floats.Max(column) {
			s.waiting = append(s.waiting, i)
		}
	}
	return s
}

// relation says that column is a combination of others.
type relation struct {
	column int
	others []int
	isSum  bool
}

// next returns the next relation, or nil. Any n columns explain n rows, so it stops short of that.
func (s *span) next() *relation {
	for len(s.waiting) > 0 && len(s.basis)+3 <= len(s.values[0]) {
		column := s.waiting[0]
		s.waiting = s.waiting[1:]
		found := s.explain(column)
		s.basis = append(s.basis, column)
		if found != nil {
			s.basis = slices.DeleteFunc(s.basis, func(c int) bool { return c == found.column })
			return found
		}
	}
	return nil
}

func (s *span) explain(column int) *relation {
	if len(s.basis) == 0 {
		return nil
	}
	slopes, explained, err := factor.Explain(s.correlation, column, s.basis)
	if err != nil || explained < 0.999 {
		return nil
	}
	if sum := s.asSum(column, slopes); sum != nil {
		return sum
	}
	if explained < 1-1e-10 {
		return nil
	}
	r := &relation{column: column}
	for i, slope := range slopes {
		if math.Abs(slope) > 1e-6 {
			r.others = append(r.others, s.basis[i])
		}
	}
	return r
}

// asSum looks for slopes of 1, 0 and -1. The total may come before its parts, so any of the columns may be it.
func (s *span) asSum(column int, slopes []float64) *relation {
	// The parts are rounded in the file, so a total is off by a little: far less than its least part varies.
	const slack = 0.05
	left, right := []int{column}, []int(nil)
	residuals, leastSD := slices.Clone(s.values[column]), s.sds[column]
	for i, other := range s.basis {
		whole := math.Round(slopes[i] * s.sds[column] / s.sds[other])
		switch whole {
		case 0:
			continue
		case 1:
			right = append(right, other)
		case -1:
			left = append(left, other)
		default:
			return nil
		}
		floats.AddScaled(residuals, -whole, s.values[other])
		leastSD = min(leastSD, s.sds[other])
	}
	if len(left) > 1 {
		left, right = right, left
	}
	if len(left) != 1 || len(right) < 2 || floats.Norm(residuals, math.Inf(1)) > slack*leastSD {
		return nil
	}
	slices.Sort(right)
	return &relation{left[0], right, true}
}

func (r *relation) flaw(columns []Column) Flaw {
	var others []string
	for _, other := range r.others {
		others = append(others, strconv.Quote(columns[other].Name))
	}
	name, list := columns[r.column].Name, text.List(others, 6)
	switch {
	case r.isSum:
		return Flaw{Combination, fmt.Sprintf("column %q is the sum of %s", name, list)}
	case len(others) == 1:
		return Flaw{Repeated, fmt.Sprintf("column %q repeats %s, but for its unit or origin", name, list)}
	default:
		return Flaw{Combination, fmt.Sprintf("column %q is a linear combination of %s", name, list)}
	}
}
