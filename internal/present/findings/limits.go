package findings

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Limits returns every check of a limit, and the breaches, worst first.
func (r *Run) Limits() (all, breached []results.Limit) {
	for _, limit := range r.tables.Limits {
		if limit.Breached {
			breached = append(breached, limit)
		}
	}
	sortFalling(breached, Excess)
	return r.tables.Limits, breached
}

// Breach says in one line how a limit is breached.
func Breach(l results.Limit) string {
	subject := Label(l.Measure, l.Level) + " of " + text.Safe(l.Node)
	if l.Scenario != results.Base {
		subject += " in scenario " + text.Safe(l.Scenario)
	}
	if l.Value == nil {
		return fmt.Sprintf("%s is %s, which breaches its limit of %s", subject, NotFinite, text.Number(l.Max))
	}
	return fmt.Sprintf("%s is %s, above its limit of %s", subject, limitValue(l), text.Number(l.Max))
}

// limitValue keeps enough digits to tell the figure from its limit.
func limitValue(l results.Limit) string {
	if l.Value == nil {
		return NotFinite
	}
	digits := 4
	if !l.Breached && *l.Value > l.Max { // by rounding alone
		return text.Significant(l.Max, digits)
	}
	for digits < 17 && *l.Value != l.Max && text.Significant(*l.Value, digits) == text.Significant(l.Max, digits) {
		digits++
	}
	return text.Significant(*l.Value, digits)
}

// LimitSheet has the breaches, and then the limits that come nearest to one.
func (r *Run) LimitSheet(most int) Sheet {
	all, breached := r.Limits()
	sheet := Sheet{
		Title:   "Limits: none breached",
		Subject: "node",
		Columns: []Column{
			{Heading: "measure", Words: true}, {Heading: "scenario", Words: true},
			{Heading: "value"}, {Heading: "limit"}, {Heading: "used"}, {Heading: "status", Words: true},
		},
	}
	if len(breached) > 0 {
		sheet.Title = fmt.Sprintf("Limits: %s of %s breached", text.Count(len(breached)), text.Count(len(all)))
	}
	stressed := slices.ContainsFunc(all, func(l results.Limit) bool { return l.Scenario != results.Base })
	for _, l := range Largest(all, most, Excess) {
		var scenario, used string
		if stressed {
			scenario = l.Scenario
		}
		if l.Value != nil {
			used = Share(*l.Value, l.Max)
		}
		status, style := "within", Ordinary
		if l.Breached {
			status, style = "BREACHED", Alarming
		}
		sheet.Rows = append(sheet.Rows, Row{Name: l.Node, Style: style, Cells: []Cell{
			{Text: Label(l.Measure, l.Level)}, {Text: scenario},
			{Text: limitValue(l)}, {Text: text.Number(l.Max)}, {Text: used}, {Text: status},
		}})
	}
	sheet.Note = leftOut(len(sheet.Rows), len(all), "worst", "limits")
	return sheet
}

// Excess is how far a figure is above its limit, relative to the limit.
func Excess(l results.Limit) float64 {
	switch {
	case l.Value == nil:
		return math.Inf(1)
	case l.Max == 0:
		return *l.Value
	}
	return (*l.Value - l.Max) / math.Abs(l.Max)
}
