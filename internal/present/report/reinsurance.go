package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

const mostTreaties = 30

func (r writer) reinsurance() section {
	if !r.Reinsured() {
		return section{}
	}
	nodes := r.GrossAndNetSheet(mostNodes)
	nodes.Note = strings.TrimPrefix(nodes.Note, r.SavingInWords(r.Scale.Amount)+" ") // The finding says it.
	s := section{
		ID: "reinsurance", Title: "What the treaties do", Finding: r.SavingInWords(r.money),
		Figures: []figure{r.grossAndNetBars()},
		Tables:  tables(nodes, r.TreatySheet(mostTreaties), findings.ProgrammeSheet(r.Job, mostTreaties)),
	}
	curves := curveChart{writer: r}
	for _, view := range r.Views() {
		_, aep := r.ExceedanceCurves(view, job.Total)
		curves.add(aep, map[string]chart.Ink{results.Gross: chart.Grey, results.Base: chart.Main}[view], r.ViewName(view))
	}
	s.Figures = append(s.Figures, curves.figure("The total against return period, gross and net",
		"The total loss that is exceeded once in so many years. The gap is what the treaties take off at that rarity.")...)
	return s
}

func (r writer) grossAndNetBars() figure {
	basis, _, _ := r.Saved()
	nodes := []*findings.Node{&r.Nodes[0]}
	if parts := slices.DeleteFunc(r.Parts(), func(n *findings.Node) bool { return n.Kind == results.Layer }); len(parts) > 1 {
		nodes = append(nodes, findings.LargestBy(r.Basis(), parts, mostParts/2)...)
	}
	rows := chart.Rows{Description: "Gross against net " + r.label(basis), Axis: r.amounts(r.label(basis)), Rule: new(0.0)}
	gross := r.FiguresIn(results.Gross, nodes...)
	for _, n := range nodes {
		before, after := gross.Of(n.Path(), basis), n.Own(basis)
		change := ""
		if before.Known && after.Known && before.Value != after.Value {
			change = findings.Growth(after.Value-before.Value, before.Value)
		}
		rows.Rows = append(rows.Rows, chart.Row{Name: n.Path(), Bars: []chart.Bar{
			{To: before.Value, Ink: chart.Grey, Label: before.Text(r.Scale)},
			{To: after.Value, Ink: chart.Main, Label: withAside(after.Text(r.Scale), change)},
		}})
	}
	f := figure{Legend: []key{{chart.Grey, "gross"}, {chart.Main, "net"}}, SVG: rows.SVG()}
	if len(nodes) > 1 {
		f.Caption = "Each part is on its own, so the parts do not add up to the total."
	}
	return f
}

func (r writer) occurrences() section {
	nodes := r.OccurrenceSheet(mostNodes)
	if len(nodes.Rows) == 0 {
		return section{}
	}
	s := section{ID: "occurrences", Title: "One occurrence against the whole year", Tables: tables(nodes)}
	n := r.LargestOfOccurrences()
	if n == nil {
		return s
	}
	subject := name(n.Path())
	if n.Kind == results.Total {
		subject = "the total"
	}
	curves, inks := curveChart{writer: r}, []chart.Ink{chart.Warm, chart.Gold, chart.Main, chart.Green}
	var clauses []string
	for i, view := range r.Views() {
		oep, aep := r.ExceedanceCurves(view, n.Path())
		curves.add(aep, inks[2*i], strings.TrimSpace(r.ViewName(view)+" AEP"))
		curves.add(oep, inks[2*i+1], strings.TrimSpace(r.ViewName(view)+" OEP"))
		f := r.FiguresIn(view, n)
		clauses = append(clauses, r.money(f.Of(n.Path(), results.VaROccurrence).Value), r.money(f.Of(n.Path(), results.VaR).Value))
	}
	s.Finding = fmt.Sprintf("Once in %s, the largest occurrence in %s exceeds %s, and its year exceeds %s.", findings.Years(r.ReturnPeriod(r.Level)), subject, clauses[0], clauses[1])
	if r.Reinsured() {
		s.Finding += fmt.Sprintf(" Net of treaties those are %s and %s.", clauses[2], clauses[3])
	}
	s.Figures = curves.figure("OEP and AEP against return period", "The curves of "+subject+": OEP is the year's largest claim or event, and AEP the sum of them all.")
	s.Tables = tables(r.ReturnPeriodSheet(n), nodes)
	return s
}

// curveChart gathers exceedance curves on one pair of axes.
type curveChart struct {
	writer
	lines  []chart.Line
	legend []key
}

func (c *curveChart) add(curve []results.CurvePoint, ink chart.Ink, name string) {
	if points := c.settled(curve); len(points) >= 2 {
		c.lines, c.legend = append(c.lines, chart.Line{Ink: ink, XYs: points}), append(c.legend, key{ink, name})
	}
}

// figure returns the chart, or nothing if no curve has points enough.
func (c *curveChart) figure(description, caption string) []figure {
	if c.lines == nil {
		return nil
	}
	lines := chart.Lines{Description: description, X: chart.Axis{Label: "return period (years), logarithmic", Log: true}, Y: c.amounts("loss"), Lines: c.lines}
	return []figure{{Legend: c.legend, SVG: lines.SVG(), Caption: caption}}
}
