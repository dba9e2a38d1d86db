package fit

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/internal/command/fit/annual"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

// annualFigure names the figure by which a cell is judged.
var annualFigure = "annual " + text.Level(annual.Level)

// rough writes a figure to three digits, which is more than a far quantile is known to.
func rough(x float64) string {
	switch {
	case math.IsNaN(x):
		return "out of reach"
	case math.IsInf(x, 0):
		return "infinite"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	return text.Significant(rounded, 3)
}

func (r risk) interval() string {
	if math.IsNaN(r.year.Low) {
		return "none"
	}
	return rough(r.year.Low) + " to " + rough(r.year.High)
}

func (m *Model) describeList() string {
	count := 0
	for _, r := range m.risks {
		count += r.count()
	}
	return fmt.Sprintf("%s dated %s", lossCount(count), m.calendar)
}

// lessSmallLosses ends a sentence on what a year's loss covers.
func (m *Model) lessSmallLosses() string {
	if slices.ContainsFunc(m.risks, func(r risk) bool { return r.threshold > 0 }) {
		return ", without the losses below the threshold"
	}
	return ""
}

// frequency says how many losses a cell has in a year.
func (r risk) frequency() string {
	rate := r.rates[0]
	sentence := rate.Family + ", " + listParameters(rate.Parameters) + runnerUp(r.rates)
	// A Pareto or a splice says nothing of what lies below its start.
	whole := r.best().Spec
	if _, truncated := whole.Numbers["truncate.min"]; !truncated || whole.Family == "pareto" || r.best().Splice != nil {
		return sentence
	}
	whole.Numbers = maps.Clone(whole.Numbers)
	delete(whole.Numbers, "truncate.min")
	if loss, err := margin.LossOf(whole); err == nil {
		sentence += fmt.Sprintf("; with those below the threshold, the %s implies %s", whole.Family, rough(rate.Loss.Mean()/loss.Above(r.threshold)))
	}
	return sentence
}

// cellSheet is the table of each cell's year.
func (m *Model) cellSheet() findings.Sheet {
	sheet := findings.Sheet{
		Title: "Each cell's loss in a year", Subject: "cell",
		Columns: []findings.Column{
			{Heading: "losses a year"}, {Heading: "severity", Words: true}, {Heading: "mean"}, {Heading: annualFigure}, {Heading: "95% interval"},
		},
		Note: "The interval is from a bootstrap, and holds only if the family is right. More draws in a run do not narrow it.",
	}
	for _, r := range m.risks {
		sheet.Rows = append(sheet.Rows, rowOf(r.Name, text.Amount(r.rates[0].Loss.Mean()), r.best().Family, rough(r.year.Mean), rough(r.year.VaR), r.interval()))
	}
	return sheet
}
