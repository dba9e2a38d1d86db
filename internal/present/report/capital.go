package report

import (
	"fmt"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

func (r writer) capital() section {
	nodes := r.NodeSheet(mostNodes)
	if len(nodes.Rows) == 0 {
		return section{}
	}
	nodes.Title = "Node by node, at " + text.Level(r.Level)
	s := section{ID: "capital", Title: "Where the risk lies", Tables: tables(nodes)}
	if parts := r.Parts(); len(parts) > 1 {
		largest := findings.LargestBy(r.Basis(), parts, mostParts)
		s.Figures = append(s.Figures, r.partsFigure(parts, largest))
		allocated := largest[0].Allocated(r.Basis()).Value
		if share := r.ShareOf(r.Basis(), allocated); allocated > 0 && share != "" {
			s.Finding = fmt.Sprintf("The largest part is %s, with %s of the %s. ",
				name(largest[0].Path()), share, findings.Label(r.Basis(), nil))
			if largest[0].Allocated(r.Basis()).Overlaps(largest[1].Allocated(r.Basis())) {
				s.Finding += "The draws cannot tell it apart from " + name(largest[1].Path()) + ". "
			}
		}
	}
	if saved := r.Total(results.Diversification); saved.Known && len(r.Job.Risks) > 1 {
		s.Figures = append(s.Figures, r.diversificationFigure(saved.Value))
		s.Finding += r.diversificationFinding(saved)
	}
	return s
}

func (r writer) partsFigure(parts, largest []*findings.Node) figure {
	basis := r.Basis()
	rows := chart.Rows{
		Description: "Stand-alone against allocated " + r.label(basis) + " of each part",
		Axis:        r.amounts(r.label(basis)),
		Rule:        new(0.0),
	}
	for _, part := range largest {
		row := chart.Row{Name: part.Path() + " (ceded)"}
		// A ceded layer's own figure is that of its payout, which is no loss.
		if own := part.Own(basis); part.Kind != results.Layer {
			row = chart.Row{Name: part.Path(), Bars: []chart.Bar{{To: own.Value, Ink: chart.Grey, Label: own.Marked(r.Scale)}}}
		}
		row.Bars = append(row.Bars, r.allocatedBar(part.Allocated(basis)))
		rows.Rows = append(rows.Rows, row)
	}
	caption := "The allocated amounts add up to the total's. Where a part needs more on its own, the gap is what it gains from diversification. " +
		findings.SimulatedMark + " marks a simulated amount."
	if others := len(parts) - len(largest); others > 0 {
		// As a bar, thousands of small parts together would dwarf the largest.
		caption += fmt.Sprintf(" Not shown: %s, with %s between them.",
			text.Counted(others, "smaller part"), r.allocatedBar(r.Rest(basis, parts, largest)).Label)
	}
	return figure{
		Legend:  []key{{chart.Grey, "on its own"}, {chart.Main, "allocated"}},
		SVG:     rows.SVG(),
		Caption: caption,
	}
}

func (r writer) diversificationFigure(saved float64) figure {
	together := r.Total(r.Basis()).Value
	apart := together + saved
	ink := chart.Green
	if saved < 0 {
		ink = chart.Warm
	}
	caption := ""
	if len(r.Select(results.Group)) > 0 {
		caption = "This starts from single risks, so it also counts the diversification within each group."
	}
	return figure{Caption: caption, SVG: chart.Rows{
		Description: "From the risks on their own to the total, by diversification",
		Axis:        r.amounts(r.label(r.Basis())),
		Rule:        new(0.0),
		Rows: []chart.Row{
			{Name: "the risks one by one", Bars: []chart.Bar{{To: apart, Ink: chart.Grey, Label: r.Scale.Amount(apart)}}},
			{Name: "diversification", Bars: []chart.Bar{{From: apart, To: together, Ink: ink, Label: text.Signed(r.Scale.Amount(-saved))}}},
			{Name: "total", Bars: []chart.Bar{{To: together, Ink: chart.Main, Label: r.Scale.Amount(together)}}},
		},
	}.SVG()}
}

func (r writer) diversificationFinding(saved findings.Figure) string {
	total, apart := r.Total(results.VaR), r.Total(results.VaRComonotonic).Value
	switch {
	case total.Low <= apart && apart <= total.High:
		return "There is no diversification to speak of."
	case saved.Value < 0:
		return fmt.Sprintf("Together the risks need %s more than the sum of their own VaRs, as happens with very heavy tails and with rare losses.",
			r.money(-saved.Value))
	}
	finding := "Diversification saves " + r.money(saved.Value)
	if together := r.Total(r.Basis()).Value; together >= 0 {
		finding += ", or " + findings.Share(saved.Value, together+saved.Value) + " of what the risks would need one by one"
	}
	return finding + "."
}

// allocatedBar draws a part's share of the total, which is always simulated.
func (r writer) allocatedBar(f findings.Figure) chart.Bar {
	if f.Known {
		f.Method = results.Simulated
	}
	return chart.Bar{To: f.Value, Ink: chart.Main, Label: withAside(f.Marked(r.Scale), r.ShareOf(r.Basis(), f.Value))}
}
