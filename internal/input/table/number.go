package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// number is a cell taken apart, before it is known which mark is the decimal one.
type number struct {
	digits   string // with their marks and separators
	exponent int
	negative bool
	currency string
	// Whether the digits are well formed with a decimal point, and with a decimal comma.
	point, comma bool
}

// ParseNumber reads a number that stands alone, as in a job file: 1e7, 10_000,
// 99.5%, 12,500.50 or 0,25. A lone point is decimal; 1,250 is an error. A
// percentage has the same bits as the fraction written out.
func ParseNumber(text string) (float64, error) {
	n, ok := splitNumber(strings.TrimSpace(text))
	if !ok {
		return 0, fmt.Errorf("%s is not a number", quote(text))
	}
	if n.ambiguous() && strings.Contains(n.digits, ",") {
		return 0, errors.New(n.readings(text) + "; write it as one of these")
	}
	x, ok := n.value(n.mark())
	if !ok {
		return 0, fmt.Errorf("%s is too large a number", quote(text))
	}
	return x, nil
}

func isNumber(cell string) bool {
	_, ok := splitNumber(cell)
	return ok
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

func splitNumber(cell string) (n number, ok bool) {
	start := 0
	for start < len(cell) && !isDigit(cell[start]) {
		start++
	}
	if start == len(cell) {
		if strings.ContainsFunc(cell, func(r rune) bool { return r >= '０' && r <= '９' }) {
			return splitNumber(width.Narrow.String(cell))
		}
		return n, false
	}
	end := len(cell)
	for !isDigit(cell[end-1]) {
		end--
	}
	if start > 0 && (cell[start-1] == '.' || cell[start-1] == ',') {
		start--
	}
	if end < len(cell) && cell[end] == '.' {
		end++
	}
	if !n.readAffixes(cell[:start], cell[end:]) {
		return n, false
	}
	n.digits = cell[start:end]
	e := max(strings.IndexByte(n.digits, 'e'), strings.IndexByte(n.digits, 'E'))
	if e >= 0 {
		exponent, err := strconv.ParseInt(n.digits[e+1:], 10, 32)
		if err != nil {
			return n, false
		}
		n.digits, n.exponent = n.digits[:e], n.exponent+int(exponent)
	}
	n.point, n.comma = wellFormed(n.digits, '.', e < 0), wellFormed(n.digits, ',', e < 0)
	return n, n.point || n.comma
}

var currencyCodes = []string{"EUR", "USD", "GBP", "CHF", "JPY", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "CZK", "CNY", "HKD", "SGD", "INR", "ZAR"}

// readAffixes reads what surrounds the digits: one sign or an accountant's
// brackets, and one percent sign or currency.
func (n *number) readAffixes(before, after string) bool {
	if after == "" && (before == "" || before == "-") {
		n.negative = before != ""
		return true
	}
	signs, units := 0, 0
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		n.negative, signs = true, 1
	}
	if strings.Contains(after, "+") {
		return false // 30+ is a band, not a number
	}
	for rest := before + after; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '+' || r == '-' || r == '−' || r == '–':
			n.negative = r != '+'
			signs++
		case r == '%':
			n.exponent = -2
			units++
		case unicode.Is(unicode.Sc, r):
			n.currency = rest[:size]
			units++
		case unicode.IsSpace(r):
		default:
			if n.currency, size = currencyCode(rest), 3; n.currency == "" {
				return false
			}
			units++
		}
		rest = rest[size:]
	}
	return signs <= 1 && units <= 1
}

func currencyCode(text string) string {
	for _, code := range currencyCodes {
		if strings.HasPrefix(text, code) {
			return code
		}
	}
	return ""
}

// wellFormed reports whether digits are a number with this decimal mark.
func wellFormed(digits string, mark byte, mayGroup bool) bool {
	whole, fraction := digits, ""
	if at := strings.IndexByte(digits, mark); at >= 0 {
		whole, fraction = digits[:at], digits[at+1:]
	}
	return allDigits(fraction) && (allDigits(whole) || mayGroup && wellGrouped(whole))
}

// wellGrouped reports whether one separator parts the digits into thousands, or
// into India's lakhs and crores. Underscores may stand anywhere.
func wellGrouped(whole string) bool {
	rest := strings.TrimLeft(whole, "0123456789")
	lead := len(whole) - len(rest)
	separator, size := utf8.DecodeRuneInString(rest)
	if separator == '_' {
		return lead > 0 && allDigits(strings.ReplaceAll(rest, "_", ""))
	}
	if lead == 0 || lead > 3 || whole[0] == '0' || !strings.ContainsRune(",.'’ \u00a0\u202f\u2009", separator) {
		return false
	}
	inner, last := 0, 0 // of the groups before the last, and of the last
	for group := range strings.SplitSeq(rest[size:], rest[:size]) {
		if group == "" || !allDigits(group) || inner != 0 && last != inner {
			return false
		}
		inner, last = last, len(group)
	}
	return last == 3 && (inner == 0 || inner == 3 || inner == 2 && lead <= 2 && separator == ',')
}

// ambiguous reports whether the value depends on the decimal mark, as that of 1,250 does.
func (n number) ambiguous() bool {
	return n.point && n.comma && (strings.IndexByte(n.digits, '.') >= 0 || strings.IndexByte(n.digits, ',') >= 0)
}

func (n number) allows(mark Decimal) bool {
	return mark == Point && n.point || mark == Comma && n.comma
}

// mark returns a decimal mark that the number allows, the point if it allows both.
func (n number) mark() Decimal {
	if n.point {
		return Point
	}
	return Comma
}

// readings spells out both values of an ambiguous number.
func (n number) readings(cell string) string {
	a, _ := n.value(Point)
	b, _ := n.value(Comma)
	return fmt.Sprintf("%s could be %v or %v", quote(cell), a, b)
}

// value rounds once: a percentage moves the exponent instead of dividing by 100.
func (n number) value(mark Decimal) (x float64, finite bool) {
	text := make([]byte, 0, 32)
	for i := range len(n.digits) {
		if b := n.digits[i]; isDigit(b) {
			text = append(text, b)
		} else if b == mark.symbol() {
			text = append(text, '.')
		}
	}
	if n.exponent != 0 {
		text = strconv.AppendInt(append(text, 'e'), int64(n.exponent), 10)
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if n.negative && x != 0 {
		x = -x
	}
	return x, err == nil
}
