package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

func (r writer) events() section {
	sheet := r.EventSheet(mostEvents)
	if len(sheet.Rows) == 0 {
		return section{}
	}
	sheet.Title = ""
	s := section{ID: "events", Title: "Events", Tables: tables(sheet)}

	var joint []results.Exceedance
	for _, e := range r.Events(mostEvents) {
		for _, row := range slices.Concat([]results.Exceedance{e.Base}, e.Stressed) {
			// A logarithmic axis has no place for a probability of zero.
			if e.Joint(row) && row.Probability > 0 && *row.Independent > 1e-300 {
				joint = append(joint, row)
			}
		}
	}
	inBase := slices.DeleteFunc(slices.Clone(joint), func(e results.Exceedance) bool { return e.Scenario != results.Base })
	ratio := func(e results.Exceedance) float64 { return e.Probability / *e.Independent }
	if len(inBase) > 0 {
		s.Finding = eventFinding(findings.Largest(inBase, 1, ratio)[0])
	}
	if len(joint) > mostParts {
		joint = findings.Largest(inBase, mostParts, ratio)
	}
	if len(joint) > 0 {
		s.Title, s.Figures = "Joint events against independence", []figure{eventFigure(joint)}
	}
	return s
}

func eventFigure(joint []results.Exceedance) figure {
	rows := chart.Rows{
		Description: "Probability of each joint event, in the model and under independence",
		Axis:        chart.Axis{Label: "probability, logarithmic", Log: true, Format: oneIn},
	}
	for i, e := range joint {
		model, independent := e.Probability, *e.Independent
		rows.Cover = append(rows.Cover, math.Pow10(int(math.Floor(math.Log10(min(model, independent))+1e-9))),
			math.Pow10(int(math.Ceil(math.Log10(max(model, independent))))))
		if i > 0 && joint[i-1].Name == e.Name {
			e.Name = "in " + e.Scenario
		} else if e.Scenario != results.Base {
			e.Name += " in " + e.Scenario
		}
		rows.Rows = append(rows.Rows, chart.Row{
			Name: e.Name,
			Bars: []chart.Bar{{From: independent, To: model, Ink: chart.Soft, Label: findings.Ratio(e) + "x"}},
			Dots: []chart.Dot{{At: independent, Ink: chart.Grey}, {At: model, Ink: chart.Main}},
		})
	}
	return figure{Legend: []key{{chart.Grey, "if independent"}, {chart.Main, "in the model"}}, SVG: rows.SVG()}
}

func eventFinding(e results.Exceedance) string {
	finding := fmt.Sprintf("The event %s has a probability of %s, ", name(e.Name), text.Percent(e.Probability))
	switch {
	case e.Low > *e.Independent:
		return finding + findings.Ratio(e) + " times what it would be were its parts independent."
	case e.High < *e.Independent:
		return finding + "less than were its parts independent."
	}
	return finding + "about what it would be were its parts independent."
}

func oneIn(probability float64) string {
	odds := math.Round(1 / probability)
	if odds <= 1 {
		return "certain"
	}
	return "1 in " + text.ScaleOf(odds).Compact().Number(odds)
}
