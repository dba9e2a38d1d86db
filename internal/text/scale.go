package text

import "math"

// roundingError is the share of the largest amount under which another counts as zero.
const roundingError = 1e-9

// Scale writes amounts that are read together, as in one column, with the same
// decimals, so that their digits line up.
type Scale struct {
	largest float64 // in units
	unit    float64 // 0 without a suffix
	suffix  string
}

// ScaleOf returns the scale that gives the largest of the values four
// significant digits.
func ScaleOf(values ...float64) Scale {
	var s Scale
	for _, x := range values {
		if finite(x) {
			s.largest = max(s.largest, math.Abs(x))
		}
	}
	return s
}

// Compact returns a scale that writes large amounts in millions (m), billions
// (bn) or trillions (tn). Of eleven digits most would be noise.
func (s Scale) Compact() Scale {
	if s.largest >= largestPlain {
		return s
	}
	for _, larger := range []Scale{{unit: 1e12, suffix: "tn"}, {unit: 1e9, suffix: "bn"}, {unit: 1e6, suffix: "m"}} {
		if larger.largest = s.largest / larger.unit; larger.largest >= 1 {
			return larger
		}
	}
	return s
}

// Number writes a round figure, such as that of a tick on an axis, in the scale's unit.
func (s Scale) Number(x float64) string {
	if s.suffix == "" || x == 0 {
		return Number(x)
	}
	return Number(x/s.unit) + s.suffix
}

// Amount writes x on the scale. A value that would round to zero, and is not
// mere rounding error, gets digits of its own instead.
func (s Scale) Amount(x float64) string {
	if s.suffix != "" && finite(x) {
		switch plain := (Scale{largest: s.largest}); {
		case !plain.vanishes(x / s.unit):
			return plain.Amount(x/s.unit) + s.suffix
		case math.Abs(x/s.unit) <= roundingError*s.largest:
			return "0"
		}
		return ScaleOf(x).Compact().Amount(x)
	}
	if !finite(x) || s.largest < smallestPlain || s.largest >= largestPlain {
		return Amount(x)
	}
	if s.vanishes(x) && math.Abs(x) > roundingError*s.largest {
		return Significant(x, 2)
	}
	return Fixed(x, decimalsFor(s.largest, amountDigits))
}

func (s Scale) vanishes(x float64) bool {
	return math.Abs(x) < math.Pow10(-decimalsFor(s.largest, amountDigits))/2
}
