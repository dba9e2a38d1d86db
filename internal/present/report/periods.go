package report

import (
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func (r writer) returnPeriods() section {
	inks := []chart.Ink{chart.Main, chart.Warm, chart.Green, chart.Plum, chart.Gold}
	nodes := []string{job.Total}
	if parts := r.Parts(); len(parts) > 1 {
		for _, part := range findings.LargestBy(r.Basis(), parts, len(inks)-1) {
			if part.Kind != results.Layer {
				nodes = append(nodes, part.Path())
			}
		}
	}
	lines := chart.Lines{
		Description: "Loss against return period",
		X:           chart.Axis{Label: "return period (years), logarithmic", Log: true},
		Y:           r.amounts("loss"),
	}
	var legend []key
	for i, curve := range r.Curves(nodes...) {
		points := r.settled(curve)
		if len(points) < 2 && i == 0 {
			return section{}
		}
		if len(points) >= 2 {
			lines.Lines = append(lines.Lines, chart.Line{Ink: inks[i], XYs: points})
			legend = append(legend, key{inks[i], name(nodes[i])})
		}
	}
	for _, level := range r.Job.Levels {
		f := r.Scenarios[0].Figure(results.VaR, level)
		lines.Points = append(lines.Points, chart.Point{
			X: r.ReturnPeriod(level), Y: f.Value, Label: findings.Label(results.VaR, &level) + ": " + f.Text(r.Scale),
		})
	}
	total := lines.Lines[0].XYs
	if lines.Y.Log = positive(lines) && total[len(total)-1].Y > stretched*total[0].Y; lines.Y.Log {
		lines.Y.Label += ", logarithmic"
	}
	caption := "The loss that is exceeded once in so many years, on average."
	if len(legend) > 1 {
		caption += " Each part is shown on its own: their curves do not add up to the total's."
	} else {
		legend = nil
	}
	return section{
		ID:      "periods",
		Title:   "How rare is a loss of each size",
		Figures: []figure{{Legend: legend, SVG: lines.SVG(), Caption: caption}},
	}
}

// settled keeps a curve from its median to 50 times as far out as the highest
// level, or to where few draws are left and it begins to wander.
func (r writer) settled(curve []results.CurvePoint) plotter.XYs {
	highest := r.Job.Levels[len(r.Job.Levels)-1]
	beyond := 1 - highest
	rarest := min(beyond, max(beyond/50, 50/findings.PlainDraws(r.in.Manifest, highest)))
	var points plotter.XYs
	for _, point := range curve {
		if point.Probability <= 0.501 && point.Probability >= 0.999*rarest {
			points = append(points, plotter.XY{X: point.ReturnPeriod, Y: point.Loss})
		}
	}
	return points
}

func positive(lines chart.Lines) bool {
	return !slices.ContainsFunc(lines.Lines, func(l chart.Line) bool { return l.XYs[0].Y <= 0 }) && lines.Points[0].Y > 0
}
