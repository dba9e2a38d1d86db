package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// dating is a column read under one order of day and month.
type dating struct {
	order dateOrder
	dates []time.Time
	bad   []int // rows

	centuryInDoubt bool
}

// Dates returns a column as times in UTC, with the zero time for missing cells.
//
// A column of dates such as 01/02/2024 is read in the one way that fits every
// cell. If several ways fit and sort the rows alike, the choice does not matter
// to callers, who use dates to order rows. If they sort them differently, the
// way that leaves the file in order is taken with a warning, or it is an error.
func (t *Table) Dates(col int) ([]time.Time, error) {
	var fitting []dating
	var best dating
	for i, order := range dateOrders {
		d := t.readDates(col, order)
		if len(d.bad) == 0 {
			fitting = append(fitting, d)
		}
		if i == 0 || len(d.bad) < len(best.bad) {
			best = d
		}
	}
	if len(fitting) > 0 {
		return t.chooseDating(col, fitting)
	}
	var found faults
	for _, row := range best.bad {
		if cell := t.Text(row, col); isDate(cell) {
			found.add(t.Problem(row, col, "%s is not %s as the other dates are", quote(cell), best.order))
		} else {
			found.add(t.Problem(row, col, "%s is not a date; write it like 2024-01-31", quote(cell)))
		}
	}
	return nil, found.err()
}

func (t *Table) readDates(col int, order dateOrder) dating {
	d := dating{order: order, dates: make([]time.Time, len(t.rows))}
	parse := func(cell string) (time.Time, bool) { return parseDate(cell, order) }
	if t.columns[col].survey.numeric() {
		parse = parseNumericDate
	}
	for row := range d.dates {
		if t.Missing(row, col) {
			continue
		}
		var ok bool
		if d.dates[row], ok = parse(t.Text(row, col)); !ok {
			d.bad = append(d.bad, row)
		}
	}
	if len(d.bad) == 0 && !t.columns[col].survey.numeric() && !monotonic(d.dates) {
		t.settleCenturies(col, &d)
	}
	return d
}

// settleCenturies mends a column of two-digit years that runs through 1969, where civil
// starts a new century. It puts each date in the century nearest to the date before. That is
// kept if the rows then span under 50 years, or are in order with no long gap. Otherwise it is in doubt.
func (t *Table) settleCenturies(col int, d *dating) {
	dates := slices.Clone(d.dates)
	previous, first, last, longestStep := 0, math.MaxInt, 0, 0
	for row, at := range dates {
		year := at.Year()
		if at.IsZero() {
			continue
		}
		// The neighbouring years allow for a time zone, or a week, that crosses New Year.
		if slices.ContainsFunc([]int{year, year - 1, year + 1}, func(y int) bool { return strings.Contains(t.Text(row, col), strconv.Itoa(y)) }) {
			return
		}
		if previous != 0 {
			year += 100 * int(math.Round(float64(previous-year)/100))
			longestStep = max(longestStep, year-previous, previous-year)
		}
		dates[row] = at.AddDate(year-at.Year(), 0, 0)
		previous, first, last = year, min(first, year), max(last, year)
	}
	if d.centuryInDoubt = last-first >= 50 && (longestStep > 25 || !monotonic(dates)); d.centuryInDoubt {
		return
	}
	shift := firstShortYear + ((last-firstShortYear)%100+100)%100 - last
	for row, at := range dates {
		if !at.IsZero() {
			d.dates[row] = at.AddDate(shift, 0, 0)
		}
	}
}

// parseNumericDate reads compact dates, Excel's count of days from 1927 to 2173,
// and Unix times in seconds or milliseconds from 1973 to 2286.
func parseNumericDate(cell string) (time.Time, bool) {
	if at, ok := parseCompactDate(cell); ok {
		return at, true
	}
	if count, err := strconv.ParseInt(cell, 10, 64); err == nil && count >= 1e8 && count < 1e10 {
		return time.Unix(count, 0).UTC(), true
	} else if err == nil && count >= 1e11 && count < 1e13 {
		return time.UnixMilli(count).UTC(), true
	}
	days, err := ParseNumber(cell)
	if err != nil || days < 10_000 || days >= 100_000 {
		return time.Time{}, false
	}
	at, err := excelize.ExcelDateToTime(days, false)
	return at, err == nil
}

func (t *Table) chooseDating(col int, fitting []dating) ([]time.Time, error) {
	first := fitting[0]
	other := slices.IndexFunc(fitting, func(d dating) bool { return !sortAlike(first.dates, d.dates) })
	if other < 0 {
		if first.centuryInDoubt {
			doubt := t.Problem(0, col, "the years have two digits and the rows are in no order, so they are taken to run from %d to %d; write them with four",
				firstShortYear, firstShortYear+99).Error()
			t.columns[col].dateDoubt.Store(&doubt)
		}
		return first.dates, nil
	}
	row := 0
	for first.dates[row].Equal(fitting[other].dates[row]) {
		row++
	}
	cell := quote(t.Text(row, col))
	inOrder := slices.DeleteFunc(slices.Clone(fitting), func(d dating) bool { return !monotonic(d.dates) })
	if len(inOrder) == 0 || !sortAlike(inOrder[0].dates, inOrder[len(inOrder)-1].dates) {
		return nil, t.Problem(row, col, "%s could be %s or %s, and the order of the rows depends on which; write the dates like 2024-01-31",
			cell, first.order, fitting[other].order)
	}
	doubt := t.Problem(row, col, "dates such as %s were read as %s, which puts the rows in order", cell, inOrder[0].order).Error()
	t.columns[col].dateDoubt.Store(&doubt)
	return inOrder[0].dates, nil
}

func sortAlike(a, b []time.Time) bool {
	return slices.EqualFunc(a, b, time.Time.Equal) || slices.Equal(sortingOf(a), sortingOf(b))
}

func sortingOf(dates []time.Time) []int {
	rows := make([]int, len(dates))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(i, j int) int { return dates[i].Compare(dates[j]) })
	return rows
}

// monotonic reports whether the dates that are there never fall, or never rise.
func monotonic(dates []time.Time) bool {
	dates = slices.DeleteFunc(slices.Clone(dates), time.Time.IsZero)
	return slices.IsSortedFunc(dates, time.Time.Compare) || slices.IsSortedFunc(dates, func(a, b time.Time) int { return b.Compare(a) })
}
