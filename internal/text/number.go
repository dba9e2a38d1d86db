// Package text turns numbers, names and tables into text for people to read.
// It never feeds a file that a program reads back: it rounds.
package text

import (
	"math"
	"strconv"
	"strings"
)

const (
	// amountDigits is about what ten million draws determine of a tail figure.
	amountDigits = 4
	// Outside this range plain notation is mostly zeros, so exponents take over.
	smallestPlain, largestPlain = 1e-6, 1e15
)

// Amount writes x with thousands separators and at least four significant
// digits: 0.01235, 12.35, 1,234,568.
func Amount(x float64) string {
	return Significant(x, amountDigits)
}

// Significant writes x with the given significant digits, or all its whole
// digits if those are more.
func Significant(x float64, digits int) string {
	switch size := math.Abs(x); {
	case x == 0:
		return "0"
	case size < smallestPlain || size >= largestPlain:
		return exponent(x, digits)
	}
	return Fixed(x, decimalsFor(x, digits))
}

// Roughly writes an estimate to two significant digits, with zeros for the rest: 190,000.
func Roughly(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64) // It reads all that FormatFloat writes.
	return Number(rounded)
}

// Number writes a figure that somebody typed, such as a parameter or a limit,
// to ten significant digits and without trailing zeros.
func Number(x float64) string {
	return trimmed(x, 10)
}

func trimmed(x float64, digits int) string {
	mantissa, power, scientific := strings.Cut(Significant(x, digits), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + power
	}
	return mantissa
}

// Fixed writes x with thousands separators and the given decimals. A value
// that rounds to zero has no sign.
func Fixed(x float64, decimals int) string {
	if !finite(x) || math.Abs(x) >= largestPlain {
		return exponent(x, amountDigits)
	}
	digits := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(digits, ".")
	grouped := group(whole) + digits[len(whole):]
	if x < 0 && strings.Trim(digits, "0.") != "" {
		return "-" + grouped
	}
	return grouped
}

// Count writes a whole number with thousands separators.
func Count[N int | int64 | uint64](n N) string {
	if n < 0 {
		return "-" + group(strconv.FormatInt(int64(n), 10)[1:])
	}
	return group(strconv.FormatUint(uint64(n), 10))
}

// Counted writes a count and a noun whose plural ends in s: 1 risk, 2,000 risks.
func Counted[N int | int64 | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// Percent writes a share or a probability with three significant digits:
// 12.3%, 0.0773%. One just short of certainty keeps enough digits to show it.
func Percent(p float64) string {
	switch {
	case !finite(p):
		return Amount(p)
	case p > 0.999 && p < 1:
		return Fixed(100*p, min(decimalsFor(100*(1-p), 1), 12)) + "%"
	}
	return Significant(100*p, 3) + "%"
}

// Level writes a confidence level in full: 99%, 99.5%, 99.97%.
func Level(p float64) string {
	if p > 0.999999 { // ten digits could round it to certainty
		return trimmed(100*p, 15) + "%"
	}
	return Number(100*p) + "%"
}

// Signed puts a plus before a written number that is above zero.
func Signed(number string) string {
	if strings.HasPrefix(number, "-") || !strings.ContainsAny(number, "123456789") {
		return number
	}
	return "+" + number
}

// decimalsFor takes the magnitude after rounding, so that 9.9996 gives 10.00.
func decimalsFor(x float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	magnitude, err := strconv.Atoi(power)
	if err != nil {
		return 0
	}
	return max(0, digits-1-magnitude)
}

func exponent(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "undefined"
	case math.IsInf(x, 1):
		return "infinite"
	case math.IsInf(x, -1):
		return "-infinite"
	}
	return strconv.FormatFloat(x, 'e', digits-1, 64)
}

func group(digits string) string {
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func finite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}
