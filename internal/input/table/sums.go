package table

import "math"

// sumTolerance allows for a total that was worked out before its terms were rounded.
const sumTolerance = 1e-3

func isSum(x, sum float64) bool { return math.Abs(x-sum) <= sumTolerance*math.Abs(x) }

// term is what a cell adds to the sum of its column.
func (t *Table) term(row, col int) float64 {
	if !t.columns[col].survey.numeric() || t.Missing(row, col) {
		return 0
	}
	x, _ := t.number(row, col) // a bad cell is reported when its column is read
	return x
}

// sectionHeads walks one column from the row first, in the direction of step. If
// all the rows on the way fall into sections, each a sum followed by its terms, it
// returns those of the sums. Amounts that are not sums end the walk within a few rows.
func (t *Table) sectionHeads(col, first, step int) (heads []int) {
	inside := func(row int) bool { return row >= 0 && row < len(t.rows) }
	terms := 0
	for row := first; inside(row); {
		x, sum := t.term(row, col), 0.0
		if label := t.Text(row, 0); x <= 0 || label != "" && isValue(label) {
			return nil
		}
		heads = append(heads, row)
		for row += step; inside(row); row += step {
			term := t.term(row, col)
			if term < 0 {
				return nil
			}
			if sum+term > x && !isSum(x, sum+term) {
				break
			}
			if sum += term; term > 0 {
				terms++
			}
		}
		if !isSum(x, sum) {
			return nil
		}
	}
	// With few terms it may be chance, and with one to most sections it is a column of equal values.
	if terms < len(heads)+max(2, len(heads)/2) {
		return nil
	}
	return heads
}

// runningSums adds up each column over all rows, and over those since the last subtotal.
type runningSums struct {
	t            *Table
	all, section []float64
	rows         int
}

func newRunningSums(t *Table) *runningSums {
	return &runningSums{t: t, all: make([]float64, len(t.columns)), section: make([]float64, len(t.columns))}
}

func (s *runningSums) add(row int) {
	for col := range s.all {
		x := s.t.term(row, col)
		s.all[col] += x
		s.section[col] += x
	}
	s.rows++
}

func (s *runningSums) startSection() { clear(s.section) }

// match reports whether a row holds the sum of some column. A column whose sum
// is just the cell above it, such as a rate that all rows share, shows nothing
// unless the row is a subtotal of one row and so agrees in every column.
func (s *runningSums) match(row int) bool {
	if s.rows < 2 {
		return false
	}
	filled, agreeing := 0, 0
	for col := range s.all {
		x := s.t.term(row, col)
		if x == 0 {
			continue
		}
		filled++
		near := func(sum float64) bool { return isSum(x, sum) }
		if near(s.all[col]) || near(s.section[col]) {
			if !near(s.t.term(row-1, col)) {
				return true
			}
			agreeing++
		}
	}
	return filled > 0 && agreeing == filled
}
