package findings

import (
	"math"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Drivers returns those that lie furthest from the middle in the total's
// tail, and the number of all drivers.
func (r *Run) Drivers(most int) (drivers []results.Driver, all int) {
	for _, row := range r.tables.Drivers {
		if row.Scenario == results.Base && row.Level == r.Level {
			drivers = append(drivers, row)
		}
	}
	return Largest(drivers, most, func(d results.Driver) float64 { return math.Abs(d.Score) }), len(drivers)
}

// AdverseEnd says which end of a driver raises the total: "low", "high", or
// nothing if its mean score in the tail could be noise.
func (r *Run) AdverseEnd(d results.Driver) string {
	// Four standard errors of a mean of unit scores: a t copula's mixing about
	// doubles the spread of an idle driver in the tail.
	noise := 4 / math.Sqrt(min(PlainDraws(r.manifest, d.Level)*(1-d.Level), float64(r.Draws())))
	switch {
	case d.Score < -noise:
		return "low"
	case d.Score > noise:
		return "high"
	}
	return ""
}

// DriverSheet is the reverse stress test: where the drivers are when the total
// is beyond its VaR.
func (r *Run) DriverSheet(most int) Sheet {
	drivers, all := r.Drivers(most)
	sheet := Sheet{
		Title:   "Drivers when the total is beyond its " + Label(results.VaR, &r.Level),
		Subject: "driver",
		Columns: []Column{{Heading: "mean score"}, {Heading: "percentile"}, {Heading: "raises the total", Words: true}},
		Note: strings.TrimSpace("A score is in standard deviations from the driver's median, and the percentile is that of the mean score. " +
			leftOut(len(drivers), all, "strongest", "drivers")),
	}
	for _, d := range drivers {
		effect := "at neither end clearly"
		if end := r.AdverseEnd(d); end != "" {
			effect = "when " + end
		}
		sheet.Rows = append(sheet.Rows, Row{Name: d.Driver, Cells: []Cell{
			{Text: text.Signed(text.Fixed(d.Score, 2))}, {Text: text.Percent(d.Percentile)}, {Text: effect},
		}})
	}
	return sheet
}
