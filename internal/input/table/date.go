package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/width"
)

// dateOrder is a way to read three numbers that have no four-digit year in front.
type dateOrder string

const (
	dayFirst   dateOrder = "day/month/year"
	monthFirst dateOrder = "month/day/year"
	yearFirst  dateOrder = "year-month-day"
)

var dateOrders = []dateOrder{dayFirst, monthFirst, yearFirst}

const longestDate = 64 // bytes

// isDate reports whether a cell is a date under any order. Plain numbers are not.
func isDate(cell string) bool {
	return slices.ContainsFunc(dateOrders, func(order dateOrder) bool {
		_, ok := parseDate(cell, order)
		return ok
	})
}

// parseDate reads a day, week, month, quarter or half year, with or without a time of day.
func parseDate(cell string, order dateOrder) (time.Time, bool) {
	if len(cell) > longestDate || !strings.ContainsAny(cell, "0123456789年") {
		return time.Time{}, false
	}
	day, clock, ok := cutClock(cell)
	if !ok {
		return time.Time{}, false
	}
	at, ok := parseDay(day, order)
	if !ok {
		return time.Time{}, false
	}
	return clock.on(at), true
}

// eastAsianMarks turns 2024年1月5日 and 2024년 1월 5일 into 2024-1-5.
var eastAsianMarks = strings.NewReplacer("年", "-", "月", "-", "日", "", "년", "-", "월", "-", "일", "")

func parseDay(day string, order dateOrder) (_ time.Time, ok bool) {
	if strings.ContainsAny(day, "年년") {
		day, order = eastAsianMarks.Replace(width.Narrow.String(day)), yearFirst
	}
	if strings.ContainsAny(day, "QqHhWw") {
		if at, ok := parsePeriod(strings.ToUpper(day)); ok {
			return at, true
		}
	}
	numbers, month, known := dateParts(day)
	if !known {
		return time.Time{}, false
	}
	var at time.Time
	switch {
	case month != "" && len(numbers) == 1 && len(numbers[0]) >= 2:
		at, ok = civil(numbers[0], month, "1")
	case month != "" && len(numbers) == 2 && len(numbers[0]) == 4:
		at, ok = civil(numbers[0], month, numbers[1])
	case month != "" && len(numbers) == 2:
		at, ok = civil(numbers[1], month, numbers[0])
	case month == "":
		at, ok = numericDate(day, numbers, order)
	}
	return at, ok
}

// The patterns are compiled on first use, which spares a short run the time.
var (
	weekPattern = lazyPattern(`^(\d{4})[- ]?W(\d\d?)(?:-?([1-7]))?$`)
	// Quarters and half years: 2018Q1, Q1 2018, 1Q18 and Q1'18. The first group is a year before them, and the last one after.
	periodPattern = lazyPattern(`^(?:(\d\d|\d{4})[-/., ]*)??(Q ?[1-4]|[1-4]Q|H[12]|[12]H)(?:[-/.,' ]*(\d\d|\d{4}))?$`)
)

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// parsePeriod returns the first day of a quarter, a half year or an ISO 8601 week, or a day of that week.
func parsePeriod(text string) (time.Time, bool) {
	if m := weekPattern().FindStringSubmatch(text); m != nil {
		week, _ := strconv.Atoi(m[2])
		weekday, _ := strconv.Atoi(cmp.Or(m[3], "1"))
		fourth, ok := civil(m[1], "1", "4") // which is always in week 1
		at := fourth.AddDate(0, 0, 7*(week-1)+weekday-1-(int(fourth.Weekday())+6)%7)
		_, found := at.ISOWeek()
		return at, ok && found == week
	}
	m := periodPattern().FindStringSubmatch(text)
	if m == nil || (m[1] == "") == (m[3] == "") {
		return time.Time{}, false
	}
	months := 3
	if strings.Contains(m[2], "H") {
		months = 6
	}
	period, _ := strconv.Atoi(strings.Trim(m[2], "QH "))
	return civil(m[1]+m[3], strconv.Itoa(months*(period-1)+1), "1")
}

func numericDate(day string, numbers []string, order dateOrder) (time.Time, bool) {
	dotted := strings.Contains(day, ".")
	switch {
	case len(numbers) == 2 && !dotted && len(numbers[0]) == 4:
		return civil(numbers[0], numbers[1], "1")
	case len(numbers) == 2 && !dotted && len(numbers[1]) == 4:
		return civil(numbers[1], numbers[0], "1")
	case len(numbers) != 3:
	case len(numbers[0]) == 4, order == yearFirst && strings.Contains(day, "-"):
		return civil(numbers[0], numbers[1], numbers[2])
	case order == dayFirst:
		return civil(numbers[2], numbers[1], numbers[0])
	case order == monthFirst && !dotted:
		return civil(numbers[2], numbers[0], numbers[1])
	}
	return time.Time{}, false
}

// parseCompactDate reads YYYY, YYYYMM and YYYYMMDD.
func parseCompactDate(cell string) (time.Time, bool) {
	if n := len(cell); n != 4 && n != 6 && n != 8 || !allDigits(cell) {
		return time.Time{}, false
	}
	full := cell + "0101"[:8-len(cell)]
	return civil(full[:4], full[4:6], full[6:])
}

// firstShortYear starts the hundred years that two digits stand for, as in POSIX.
const firstShortYear = 1969

// civil checks a date.
func civil(year, month, day string) (time.Time, bool) {
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	if len(year) == 2 {
		y = firstShortYear + (y+2000-firstShortYear)%100
	}
	at := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return at, y >= 1600 && y <= 2400 && int(at.Month()) == m && at.Day() == d
}

// dateParts returns a date's numbers, and the number of a month given by name.
func dateParts(day string) (numbers []string, month string, ok bool) {
	for rest := day; ; {
		if rest = strings.TrimLeft(rest, " -/.,"); rest == "" {
			return numbers, month, true
		}
		after := strings.TrimLeft(rest, "0123456789")
		if len(after) == len(rest) {
			after = strings.TrimLeftFunc(rest, unicode.IsLetter)
		}
		part := strings.ToLower(rest[:len(rest)-len(after)])
		rest = after
		switch {
		case part == "":
			return nil, "", false
		case isDigit(part[0]):
			numbers = append(numbers, part)
		case month == "" && monthNamed(part) > 0:
			month = strconv.Itoa(monthNamed(part))
		case !isDateFiller(part, len(numbers)):
			return nil, "", false
		}
	}
}

// monthNames has English, German and French. Three letters or more of a name stand for it.
var monthNames = [12]string{
	"january januar janvier", "february februar février", "march märz mrz mars", "april avril", "may mai", "june juni juin",
	"july juli juillet", "august août", "september septembre", "october oktober octobre", "november novembre", "december dezember décembre",
}

func monthNamed(word string) int {
	if len(word) < 3 || word == "jui" {
		return 0
	}
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool {
		return strings.HasPrefix(names, word) || strings.Contains(names, " "+word)
	})
}

// isDateFiller recognises weekdays, the end of 1st, and the M of 2024M01.
func isDateFiller(word string, numbersBefore int) bool {
	if numbersBefore > 0 {
		return slices.Contains([]string{"st", "nd", "rd", "th", "m"}, word)
	}
	return len(word) >= 3 && strings.Contains(" monday tuesday wednesday thursday friday saturday sunday", " "+word)
}
