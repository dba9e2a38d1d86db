package chart

import (
	"html/template"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Ranks is a scatter plot of two sets of ranks between 0 and 1. Three fit side by side.
type Ranks struct {
	Description  string
	XName, YName string
	X, Y         []float64
	Corner       float64 // points above this in both stand out
}

// SVG draws the chart.
func (r Ranks) SVG() template.HTML {
	const side = 264
	p, c, whole := newChart(side, side, r.Description)
	p.X.Min, p.X.Max, p.X.Label.Text = 0, 1, fit(r.XName, side-3*em)
	p.Y.Min, p.Y.Max, p.Y.Label.Text = 0, 1, fit(r.YName, side-3*em)
	p.X.Padding, p.Y.Padding = 2, 2

	body := &plotter.Scatter{GlyphStyle: c.dot(Soft, 1.25), XYs: make(plotter.XYs, 0, len(r.X))}
	corner := &plotter.Scatter{GlyphStyle: c.dot(Warm, 1.25)}
	for i, x := range r.X {
		points := body
		if min(x, r.Y[i]) > r.Corner {
			points = corner
		}
		points.XYs = append(points.XYs, plotter.XY{X: x, Y: r.Y[i]})
	}
	frame := &plotter.Line{LineStyle: hairline(grid), XYs: plotter.XYs{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}, {}}}
	p.Add(layer(func(data draw.Canvas, _ *plot.Plot) {
		box(data, Wash, data.X(r.Corner), data.Y(r.Corner), data.Max.X, data.Max.Y)
	}), layer(frame.Plot), layer(body.Plot), layer(corner.Plot))
	return c.finish(p, draw.Crop(whole, 0, -2, 0, -2))
}
