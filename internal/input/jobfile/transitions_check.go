package jobfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/text"
)

// isWithdrawn knows the agencies' labels for a rating that has been withdrawn.
func isWithdrawn(label string) bool {
	return slices.Contains([]string{"nr", "n.r.", "n/r", "not rated", "wr", "wd", "withdrawn"}, strings.ToLower(label))
}

// normalise checks the matrix and makes each row add up to 1. It warns of all that it changes.
// It may be called on nil, and returns no ratings after a problem.
func (m *printedMatrix) normalise(r *doc.Reader) (ratings Ratings) {
	if m == nil {
		return Ratings{}
	}
	names := slices.DeleteFunc(slices.Clone(m.to), isWithdrawn)
	if len(names) < 2 || len(names) > maxRatings || len(m.to) > maxRatings+1 || len(m.from) == 0 {
		r.Fail(m.header, "the matrix has %s; it needs from 2 to %d, with default", text.Counted(len(names), "rating"), maxRatings)
		return Ratings{}
	}
	whole, before := m.whole(), r.Failures()
	if !addsUp(m.cells, whole) && m.looksTransposed() {
		r.Fail(m.header, "the columns add up to 100%% and the rows do not, so the matrix is transposed; each row must be the rating at the start of the period")
		return Ratings{}
	}
	if m.checkLabels(r, names); r.Failures() > before {
		return Ratings{}
	}
	note := func(format string, args ...any) {
		ratings.Adjustments = append(ratings.Adjustments, fmt.Sprintf(format, args...))
	}
	if whole != 1 {
		note("its numbers are read as percentages")
	}
	var rescaled []string
	for i, label := range m.from {
		if sum := floats.Sum(m.cells[i]) / whole; isWithdrawn(label) {
			note("the row %s is left out", label)
		} else if math.Abs(sum-1) > rowSlack {
			r.Fail(m.rows[i], "the row %s adds up to %s%%; it must be within 0.1%% of 100%%", doc.Quote(label), text.Number(100*sum))
		} else if ratings.Transitions = append(ratings.Transitions, m.ratedShares(r, i)); math.Abs(sum-1) > 1e-12 {
			rescaled = append(rescaled, fmt.Sprintf("%s (%.6g%%)", label, 100*sum))
		}
	}
	if r.Failures() > before {
		return Ratings{}
	}
	if withdrawn := slices.DeleteFunc(slices.Clone(m.to), func(label string) bool { return !isWithdrawn(label) }); len(withdrawn) > 0 {
		note("the column %s is spread over the others pro rata", text.List(withdrawn, len(withdrawn)))
	}
	if rescaled != nil {
		note("rows that miss 100%% are rescaled: %s", text.List(rescaled, 5))
	}
	last := len(names) - 1
	if len(ratings.Transitions) == last {
		ratings.Transitions = append(ratings.Transitions, append(make([]float64, last), 1))
		note("%s has no row, and is taken for default, which is never left", names[last])
	}
	ratings.Names = names
	if m.checkOrder(r, &ratings); r.Failures() > before {
		return Ratings{}
	}
	if ratings.Adjustments != nil {
		r.Warn(m.header, "in the transition matrix, %s", strings.Join(ratings.Adjustments, "; "))
	}
	return ratings
}

// whole is what the rows are meant to add up to: 1, or 100 for percentages.
func (m *printedMatrix) whole() float64 {
	large := 0
	for _, row := range m.cells {
		if floats.Sum(row) > 10 {
			large++
		}
	}
	if 2*large > len(m.cells) {
		return 100
	}
	return 1
}

func addsUp(rows [][]float64, whole float64) bool {
	return !slices.ContainsFunc(rows, func(row []float64) bool { return math.Abs(floats.Sum(row)/whole-1) > rowSlack })
}

// looksTransposed reports whether the columns add up as rows should.
func (m *printedMatrix) looksTransposed() bool {
	var columns [][]float64
	for i := range m.to {
		var column []float64
		for _, row := range m.cells {
			column = append(column, row[i])
		}
		if floats.Sum(column) > 0 {
			columns = append(columns, column)
		}
	}
	return len(columns) > 0 && (addsUp(columns, 1) || addsUp(columns, 100))
}

// checkLabels wants a row for each rating in the order of the columns, but perhaps for default.
func (m *printedMatrix) checkLabels(r *doc.Reader, names []string) {
	if slices.Contains(names, "") {
		r.Fail(m.header, "a column has no label; each needs the name of a rating")
		return
	}
	next := 0
	for i, label := range m.from {
		switch at := slices.Index(names, label); {
		case isWithdrawn(label):
			continue
		case at < 0:
			r.Fail(m.rows[i], "the row's label %s is not among the columns, %s; the first column and the header must name the ratings alike", doc.Quote(label), doc.Listed(names))
		case at < next:
			r.Fail(m.rows[i], "%s has a row already", doc.Quote(label))
		case at > next && slices.Contains(m.from, names[next]):
			r.Fail(m.rows[i], "the row %s comes before %s, and its column after; put both in one order, best rating first", doc.Quote(label), doc.Quote(names[next]))
		case at > next:
			r.Fail(m.header, "there is no row for %s; only default may lack one, and it must come last", doc.Quote(names[next]))
		default:
			next++
			continue
		}
		return
	}
	if next < len(names)-1 {
		r.Fail(m.header, "there are no rows for %s; only default may lack one, so add the rows or remove the columns that are no rating", doc.Listed(names[next:]))
	}
}

// ratedShares returns a row without the withdrawn ratings, scaled to add up to 1.
func (m *printedMatrix) ratedShares(r *doc.Reader, row int) (shares []float64) {
	for i, label := range m.to {
		if !isWithdrawn(label) {
			shares = append(shares, m.cells[row][i])
		}
	}
	sum := floats.Sum(shares)
	if sum == 0 {
		r.Fail(m.rows[row], "every rating of the row %s is withdrawn, so there is nothing to spread that over", doc.Quote(m.from[row]))
	}
	for i := range shares {
		shares[i] /= sum
	}
	return shares
}

// checkOrder catches a matrix that runs from worst to best, or that has no default.
func (m *printedMatrix) checkOrder(r *doc.Reader, ratings *Ratings) {
	names, rows := ratings.Names, ratings.Transitions
	last := len(names) - 1
	if rows[last][last] != 1 {
		r.Fail(m.rows[slices.Index(m.from, names[last])], "the last rating must be default, which is never left, but %s is left with a chance of %s; "+
			"put the best rating first and default last", doc.Quote(names[last]), text.Percent(1-rows[last][last]))
	} else if rows[0][last] > rows[last-1][last] {
		r.Fail(m.rows[0], "the first rating, %s, defaults more often than the last before default, %s; put the best rating first",
			doc.Quote(names[0]), doc.Quote(names[last-1]))
	}
}
