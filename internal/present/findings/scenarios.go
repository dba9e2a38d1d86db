package findings

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// NoChance stands for the probability of a condition that fixes one exact level, which has none.
const NoChance = "n/a"

// Stresses returns the scenarios other than base in the job's order or, if
// there are more than most, those that move VaR furthest.
func (r *Run) Stresses(most int) []Scenario {
	if len(r.Scenarios)-1 <= most {
		return r.Scenarios[1:]
	}
	base := r.Total(results.VaR).Value
	return Largest(r.Scenarios[1:], most, func(s Scenario) float64 {
		return math.Abs(s.Figure(results.VaR, r.Level).Value - base)
	})
}

// ScenarioSheet has the total under each scenario, with its change from base.
func (r *Run) ScenarioSheet(most int) Sheet {
	const aside = "change"
	sheet := Sheet{
		Title:   "Scenarios, at " + text.Level(r.Level),
		Subject: "scenario",
		Columns: []Column{
			{Heading: "mean", Spare: true},
			{Heading: "VaR", Aside: aside}, {Heading: "ES", Aside: aside}, {Heading: "capital", Aside: aside},
			{Heading: "VaR - base mean"}, {Heading: "chance"},
		},
		Note: `"VaR - base mean" is the capital that a scenario needs on top of today's expected loss.`,
	}
	stresses := r.Stresses(most)
	if len(stresses) == 0 {
		return sheet
	}
	for _, s := range slices.Concat(r.Scenarios[:1], stresses) {
		sheet.Rows = append(sheet.Rows, r.scenarioRow(s))
	}
	sheet.Rows[0].Style = Strong
	sheet.explainMarks("A mean marked " + SimulatedMark + " is simulated, as VaR, ES and capital are.")
	if slices.ContainsFunc(stresses, func(s Scenario) bool { return s.Probability != nil }) {
		sheet.Note += ` "Chance" is the probability of what it takes as given.`
	}
	if slices.ContainsFunc(stresses, func(s Scenario) bool { return s.Probability != nil && *s.Probability == 0 }) {
		sheet.Note += " It is " + NoChance + " where that is one exact level, not a range."
	}
	if note := leftOut(len(stresses), len(r.Scenarios)-1, "largest moves", "measures"); note != "" {
		sheet.Note += " " + note
	}
	return sheet
}

func (r *Run) scenarioRow(s Scenario) Row {
	row := Row{Name: s.Name, Detail: s.Description}
	row.Cells = append(row.Cells, Cell{Text: s.Figure(results.Mean, 0).Marked(r.Scale)})
	for _, measure := range []string{results.VaR, results.ES, results.Capital} {
		f := s.Figure(measure, r.Level)
		cell := Cell{Text: f.Text(r.Scale)}
		if f.Change != nil {
			cell.Aside = text.Signed(r.Scale.Amount(*f.Change))
		}
		row.Cells = append(row.Cells, cell)
	}
	row.Cells = append(row.Cells, Cell{Text: s.Figure(results.CapitalOverBase, r.Level).Text(r.Scale)})
	switch {
	case s.Probability == nil:
	case *s.Probability == 0:
		row.Cells = append(row.Cells, Cell{Text: NoChance})
	default:
		row.Cells = append(row.Cells, Cell{Text: text.Percent(*s.Probability)})
	}
	return row
}
