package table

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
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

// parseDate reads a day, month or quarter, with or without a time of day.
func parseDate(cell string, order dateOrder) (time.Time, bool) {
	if len(cell) > longestDate {
		return time.Time{}, false
	}
	day, clock, ok := cutClock(cell)
	numbers, month, known := dateParts(day)
	if !ok || !known {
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
	default:
		ok = false
	}
	return at.Add(clock), ok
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

// civil checks a date. Two-digit years run from 1969 to 2068, as in POSIX.
func civil(year, month, day string) (time.Time, bool) {
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	if len(year) == 2 {
		y = 1969 + (y+31)%100
	}
	at := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return at, y >= 1600 && y <= 2400 && int(at.Month()) == m && at.Day() == d
}

// dateParts returns a date's numbers, and the number of a month given by name or by quarter.
func dateParts(day string) (numbers []string, month string, ok bool) {
	const quarter = "q"
	pending := ""
	for rest := day; ; {
		if rest = strings.TrimLeft(rest, " -/.,"); rest == "" {
			return numbers, month, pending == ""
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
		case pending == quarter && len(part) == 1 && part >= "1" && part <= "4":
			month, pending = strconv.Itoa(3*int(part[0]-'0')-2), ""
		case isDigit(part[0]):
			numbers = append(numbers, part)
		case part == quarter:
			pending = quarter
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

var clockLayouts = []string{"15:04:05", "15:04", "15:04:05Z07:00", "15:04:05Z0700", "15:04:05Z07", "15:04Z07:00", "3:04:05PM", "3:04PM"}

// cutClock takes the time of day off a cell and returns it as an offset from midnight UTC.
func cutClock(cell string) (day string, clock time.Duration, ok bool) {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		return cell, 0, true
	}
	start := strings.LastIndexAny(cell[:colon], " T")
	if start < 0 {
		return "", 0, false
	}
	text := strings.ReplaceAll(strings.ToUpper(cell[start+1:]), " ", "")
	text = strings.TrimSuffix(strings.TrimSuffix(text, "UTC"), "GMT")
	for _, layout := range clockLayouts {
		if at, err := time.Parse(layout, text); err == nil {
			return cell[:start], at.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)), true
		}
	}
	return "", 0, false
}
