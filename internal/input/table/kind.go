package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Kind says what a column holds.
type Kind int

// The kinds of column. Most of the cells decide, so that a column of numbers
// with a bad cell is still read, and the cell reported.
const (
	Empty   Kind = iota // nothing but missing cells
	Numeric             // amounts, returns, rates
	Date                // also numbers such as 202401 that are dates
	Index               // row numbers and identifiers
	Text
)

var (
	dateWords  = []string{"date", "datum", "datetime", "timestamp", "time", "period", "year", "month", "day", "quarter", "yyyymm", "yyyymmdd", "jahr", "monat", "année"}
	indexWords = []string{"id", "no", "nr", "number", "index", "idx", "row", "obs", "draw", "unnamed"}
)

// Kind tells what a column holds.
func (t *Table) Kind(col int) Kind {
	s := &t.columns[col].survey
	switch {
	case s.numbers+s.others == 0:
		return Empty
	case !s.numeric() && 2*t.countCells(col, isDate) >= s.numbers+s.others:
		return Date
	case !s.numeric():
		return Text
	case t.holdsNumericDates(col):
		return Date
	case t.holdsIndex(col):
		return Index
	default:
		return Numeric
	}
}

func (t *Table) countCells(col int, is func(cell string) bool) int {
	n := 0
	for row := range t.rows {
		if is(t.Text(row, col)) {
			n++
		}
	}
	return n
}

func headerWords(header string) []string {
	return strings.FieldsFunc(strings.ToLower(header), isNotLetter)
}

// namesDates reports whether a header speaks of dates. "Accident year" does; "loss per year" and "10 year" do not.
func namesDates(header string) bool {
	words := headerWords(header)
	return len(words) > 0 && len(words) <= 2 && slices.Contains(dateWords, words[len(words)-1]) && !strings.ContainsAny(header, "0123456789/")
}

// SeemsDated reports whether a column that is not of the kind Date may hold dates all
// the same, in a form that is not understood: by its header, or as text with digits.
func (t *Table) SeemsDated(col int) bool {
	hasYear := func(cell string) bool {
		return slices.ContainsFunc(strings.FieldsFunc(cell, func(r rune) bool { return !unicode.IsDigit(r) }), func(digits string) bool { return len(digits) >= 2 })
	}
	kind := t.Kind(col)
	return kind != Date && kind != Empty && namesDates(t.Header[col]) || kind == Text && 2*t.countCells(col, hasYear) > len(t.rows)
}

// holdsNumericDates reports whether numbers are dates. Amounts can look like
// them, so the header must agree, or the cells be full dates in order.
func (t *Table) holdsNumericDates(col int) bool {
	named := t.Header[col] == "" || namesDates(t.Header[col])
	serials := named && slices.ContainsFunc(headerWords(t.Header[col]), func(word string) bool { return strings.HasPrefix(word, "dat") || word == "timestamp" })
	for row := range t.rows {
		cell := t.Text(row, col)
		if isMissing(cell) || named && !isNumber(cell) {
			continue
		}
		_, ok := parseCompactDate(cell)
		if !ok && serials {
			_, ok = parseNumericDate(cell)
		}
		if !ok || !named && len(cell) == len("2024") {
			return false
		}
	}
	return named || len(t.rows) > 2 && monotonic(t.readDates(col, dayFirst).dates)
}

// holdsIndex reports whether a column counts the rows, perhaps with gaps, or has
// whole numbers under a header such as "id".
func (t *Table) holdsIndex(col int) bool {
	if namesIdentifiers(t.Header[col]) {
		return t.countCells(col, func(cell string) bool { return isMissing(cell) || allDigits(cell) }) == len(t.rows)
	}
	const fewestCounted = 5  // a shorter run of consecutive numbers may be chance
	const mostCounted = 1000 // "claim number" may head counts, which are seldom larger
	values := make([]int64, len(t.rows))
	counts := len(values) >= fewestCounted
	for row := range values {
		var err error
		if values[row], err = strconv.ParseInt(t.Text(row, col), 10, 64); err != nil {
			return false
		}
		counts = counts && values[row] == values[0]+int64(row)
	}
	words := compoundWords(t.Header[col])
	named := t.Header[col] == "" || len(words) == 1 && slices.Contains(indexWords, words[0]) ||
		len(words) > 1 && slices.Contains([]string{"id", "no", "nr", "num"}, words[len(words)-1]) ||
		len(words) == 2 && words[1] == "number" && slices.Min(values) > mostCounted
	if counts || len(t.Header) > 1 && risesEvenly(values) {
		return true
	}
	slices.Sort(values)
	return named && len(slices.Compact(values)) == len(t.rows)
}

// wordBreaks finds where a word ends within a header such as EventID or claimno.
var wordBreaks = regexp.MustCompile(`(\p{Ll})(\p{Lu})|(?i:^(event|claim|loss|incident|policy|loan|case|record|row|ticket|account|contract|customer)(id|no|nr|num|number|ref|key)$)`)

// compoundWords is headerWords that also parts words that are written as one.
func compoundWords(header string) []string {
	return headerWords(wordBreaks.ReplaceAllString(header, "$1$3 $2$4"))
}

// namesIdentifiers reports whether a header can only be that of identifiers, which may then repeat or be missing.
func namesIdentifiers(header string) bool {
	words := compoundWords(header)
	return len(words) > 0 && (words[0] == "id" || slices.Contains([]string{"id", "ref", "reference", "key"}, words[len(words)-1]))
}

// risesEvenly reports whether numbers rise from row to row along a straight line, as ids with gaps do.
// Sorted losses bend away from it.
func risesEvenly(values []int64) bool {
	const fewest, slack = 50, 0.08
	n := len(values)
	if n < fewest {
		return false
	}
	for row := 1; row < n; row++ {
		share := (float64(values[row]) - float64(values[0])) / (float64(values[n-1]) - float64(values[0]))
		if values[row] <= values[row-1] || math.Abs(share-float64(row)/float64(n-1)) > slack {
			return false
		}
	}
	return true
}

// CountNumbers returns how many of a column's cells are numbers.
func (t *Table) CountNumbers(col int) int { return t.columns[col].survey.numbers }
