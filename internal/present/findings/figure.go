package findings

import (
	"math"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// NotFinite stands where a figure does not exist. "Infinite" would be wrong of
// a Cauchy mean.
const NotFinite = "not finite"

// Figure is one number of the tables. The zero value is one that does not apply.
type Figure struct {
	Value     float64
	Low, High float64 // the 95% interval; both are Value if there is none
	Change    *float64
	Known     bool
	Bounded   bool // it has an interval
	Method    results.Method
}

func measured(row *results.Measure) Figure {
	f := figure(row.Value, row.Low, row.High)
	f.Change, f.Method = row.Change, row.Method
	return f
}

func figure(value, low, high *float64) Figure {
	switch {
	case value == nil:
		return Figure{Method: results.Infinite}
	case low == nil || high == nil:
		return Figure{Value: *value, Low: *value, High: *value, Known: true}
	}
	return Figure{Value: *value, Low: *low, High: *high, Known: true, Bounded: true}
}

// Text writes the figure on a scale, or nothing if it does not apply.
func (f Figure) Text(scale text.Scale) string {
	switch {
	case f.Known:
		return scale.Amount(f.Value)
	case f.Method == results.Infinite:
		return NotFinite
	}
	return ""
}

// Interval writes how well the figure is known.
func (f Figure) Interval(scale text.Scale) string {
	switch {
	case f.Bounded && f.Method != results.Exact:
		return interval(scale.Amount(f.Low), scale.Amount(f.High))
	case f.Method == results.Exact:
		return "exact"
	}
	return ""
}

func interval(low, high string) string {
	return "[" + low + ", " + high + "]"
}

// Label names a measure as a reader would, with its level if it has one: "VaR 99.5%".
func Label(measure string, level *float64) string {
	switch measure {
	case results.VaR:
		measure = "VaR"
	case results.ES:
		measure = "ES"
	case results.VaROccurrence:
		measure = "OEP VaR"
	case results.ESOccurrence:
		measure = "OEP ES"
	}
	if level == nil {
		return measure
	}
	return measure + " " + text.Level(*level)
}

// Years writes a return period, in days where it is under a year.
func Years(years float64) string {
	const daysPerYear = 365.25
	count, unit := years, " year"
	if years < 0.9995 {
		count, unit = years*daysPerYear, " day"
	}
	if rounded := Round(count); rounded != "1" {
		return rounded + unit + "s"
	}
	return "1" + unit
}

// Round writes a ratio or a period to three digits, without idle zeros.
func Round(x float64) string {
	if math.Abs(x-math.Round(x)) < 5e-4*math.Abs(x) {
		return text.Fixed(x, 0)
	}
	return text.Significant(x, 3)
}

// Share writes part over whole as a percentage, or nothing unless whole is
// positive: of a gain, the parts that add to the loss would have negative shares.
func Share(part, whole float64) string {
	if whole <= 0 {
		return ""
	}
	share := part / whole
	if size := math.Abs(share); size > 5e-5 && size < 1e-3 {
		return text.Significant(100*share, 1) + "%"
	}
	return text.Fixed(100*share, 1) + "%"
}
