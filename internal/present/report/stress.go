package report

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

func (r writer) scenarios() section {
	if len(r.Scenarios) < 2 {
		return section{}
	}
	base := r.Total(results.VaR).Value
	change := func(s findings.Scenario) float64 { return s.Figure(results.VaR, r.Level).Value - base }
	worded := func(s findings.Scenario) string {
		return withAside(text.Signed(r.Scale.Amount(change(s))), r.Growth(change(s)))
	}
	rows := chart.Rows{
		Description: "Change of VaR in each scenario",
		Axis:        r.amounts("change in " + r.label(results.VaR) + " from the base of " + r.Scale.Amount(base)),
		Rule:        new(0.0),
	}
	for _, s := range findings.Largest(r.Stresses(mostParts), mostParts, change) {
		bar := chart.Bar{To: change(s), Ink: chart.Warm, Label: worded(s)}
		if bar.To < 0 {
			bar.Ink = chart.Green
		}
		rows.Rows = append(rows.Rows, chart.Row{Name: s.Name, Bars: []chart.Bar{bar}})
	}
	finding := "No scenario raises " + r.label(results.VaR) + "."
	if worst := findings.Largest(r.Scenarios[1:], 1, change)[0]; change(worst) > 0 {
		subject := "The scenario " + name(worst.Name)
		if len(r.Scenarios) > 2 {
			subject = "The most severe scenario is " + name(worst.Name) + ", which"
		}
		finding = fmt.Sprintf("%s takes %s from %s to %s.",
			subject, r.label(results.VaR), r.Scale.Amount(base), r.money(base+change(worst)))
	}
	caption := "Every scenario uses the same random numbers, so a change comes from the stress and not from fresh noise."
	if len(r.Scenarios)-1 > mostParts {
		caption += fmt.Sprintf(" These are the %d largest moves.", mostParts)
	}
	sheet := r.ScenarioSheet(mostScenarios)
	sheet.Title = "The total in each scenario, at " + text.Level(r.Level)
	return section{
		ID: "scenarios", Title: "Scenarios against base", Finding: finding,
		Figures: []figure{{SVG: rows.SVG(), Caption: caption}},
		Tables:  tables(sheet),
	}
}

// drivers is the reverse stress test.
func (r writer) drivers() section {
	drivers, all := r.Drivers(mostDrivers)
	if all == 0 {
		return section{}
	}
	reach := math.Max(1, math.Abs(drivers[0].Score))
	rows := chart.Rows{
		Description: "Mean score of each driver in the tail of the total",
		Axis:        chart.Axis{Label: "mean score in the tail, in standard deviations from the usual"},
		Rule:        new(0.0),
		Cover:       []float64{-reach, reach},
	}
	inks := map[string]chart.Ink{"low": chart.Main, "high": chart.Warm, "": chart.Grey}
	for _, d := range drivers {
		label := withAside(text.Signed(text.Fixed(d.Score, 2)), "percentile "+text.Percent(d.Percentile))
		rows.Rows = append(rows.Rows, chart.Row{Name: d.Driver, Bars: []chart.Bar{{To: d.Score, Ink: inks[r.AdverseEnd(d)], Label: label}}})
	}
	finding := "No driver stands out when the total is beyond its VaR."
	if end := r.AdverseEnd(drivers[0]); end != "" {
		finding = fmt.Sprintf("When the total is beyond its %s, the driver furthest from usual is %s: on average it is %s, by %s standard deviations.",
			r.label(results.VaR), name(drivers[0].Driver), end, text.Fixed(math.Abs(drivers[0].Score), 1))
	}
	return section{
		ID: "drivers", Title: "What takes the total to its VaR", Finding: finding,
		Figures: []figure{{
			Legend:  []key{{chart.Main, "raises the total when low"}, {chart.Warm, "when high"}, {chart.Grey, "no clear effect"}},
			SVG:     rows.SVG(),
			Caption: r.DriverSheet(mostDrivers).Note,
		}},
	}
}

func (r writer) modelRisk() section {
	alternatives := r.Alternatives()
	if len(alternatives) == 0 {
		return section{}
	}
	model := r.Total(results.VaR).Value
	rows := chart.Rows{
		Description: "VaR under other assumptions about dependence",
		Axis:        r.amounts(r.label(results.VaR)),
		Rule:        &model,
	}
	for _, a := range alternatives {
		ink, label := chart.Main, a.Text(r.Scale)
		if a.Measure != results.VaR {
			ink, label = chart.Grey, withAside(label, r.Growth(a.Value-model))
		}
		rows.Rows = append(rows.Rows, chart.Row{
			Name: a.Name,
			Bars: []chart.Bar{{From: model, To: a.Value, Ink: chart.Soft, Label: label}},
			Dots: []chart.Dot{{At: a.Value, Ink: ink}},
		})
	}
	finding := fmt.Sprintf("If all the risks moved in lockstep, with no diversification, %s would be %s. This model gives %s.",
		r.label(results.VaR), r.money(r.Total(results.VaRComonotonic).Value), r.Scale.Amount(model))
	caption := "The best and worst VaR over every possible dependence were not worked out; a job asks for them with measures.bounds: true."
	if best, worst := r.Total(results.VaRBest), r.Total(results.VaRWorst); best.Known && worst.Known {
		finding = fmt.Sprintf("With the same risks, dependence alone could put %s anywhere from %s to %s. This model gives %s.",
			r.label(results.VaR), best.Text(r.Scale), r.money(worst.Value), r.Scale.Amount(model))
		caption = "The best and worst cases come from the rearrangement algorithm."
	}
	if r.Total(results.VaRVarCov).Known {
		caption += " The square-root formula joins the risks' own capital through their correlations."
	}
	return section{
		ID: "model-risk", Title: "How much rests on the dependence", Finding: finding,
		Figures: []figure{{SVG: rows.SVG(), Caption: caption}},
	}
}
