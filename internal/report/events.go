package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/findings"
	"github.com/riskagg/aggregate/internal/report/chart"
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

	// A logarithmic axis has no place for a probability of zero.
	joint := slices.DeleteFunc(r.Events(mostEvents), func(e findings.Event) bool {
		return !e.Joint(e.Base) || e.Base.Probability == 0 || *e.Base.Independent == 0
	})
	if len(joint) == 0 {
		return s
	}
	joint = findings.Largest(joint, mostParts, func(e findings.Event) float64 { return e.Base.Probability / *e.Base.Independent })
	rows := chart.Rows{
		Description: "Probability of each joint event, in the model and under independence",
		Axis:        chart.Axis{Label: "probability, logarithmic", Log: true, Format: oneIn},
	}
	for _, e := range joint {
		model, independent := e.Base.Probability, *e.Base.Independent
		rows.Cover = append(rows.Cover, math.Pow10(int(math.Floor(math.Log10(max(1e-300, min(model, independent)))))),
			math.Pow10(int(math.Ceil(math.Log10(max(model, independent))))))
		rows.Rows = append(rows.Rows, chart.Row{
			Name: e.Name,
			Bars: []chart.Bar{{From: independent, To: model, Ink: chart.Soft, Label: findings.Ratio(e.Base)}},
			Dots: []chart.Dot{{At: independent, Ink: chart.Grey}, {At: model, Ink: chart.Main}},
		})
	}
	s.Title, s.Finding = "Joint events against independence", eventFinding(joint[0].Base)
	s.Figures = []figure{{Legend: []key{{chart.Grey, "if independent"}, {chart.Main, "this model"}}, SVG: rows.SVG()}}
	return s
}

func eventFinding(e results.Exceedance) string {
	finding := fmt.Sprintf("The event %s has a probability of %s, ", name(e.Name), text.Percent(e.Probability))
	switch {
	case e.Low > *e.Independent:
		return finding + text.Significant(e.Probability / *e.Independent, 2) + " times what it would be were its parts independent."
	case e.High < *e.Independent:
		return finding + "less than were its parts independent."
	}
	return finding + "about what it would be were its parts independent."
}

func oneIn(probability float64) string {
	if probability > 0.99 {
		return "certain"
	}
	return "1 in " + text.Number(math.Round(1/probability))
}
