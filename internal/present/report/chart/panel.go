package chart

import (
	"html/template"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel sets observations against a model. Two fit side by side.
type Panel struct {
	Description string
	X, Y        Axis
	FromZero    bool // Y reaches down to 0
	Dots        plotter.XYs
	Lines       []Line // the first lies above the others
	Ranges      []Range
}

// Range is a vertical bar behind the dots.
type Range struct{ X, Low, High float64 }

// SVG draws the chart.
func (l Panel) SVG() template.HTML {
	const width, height = Width/2 - 12, 270
	p, c, whole := newChart(width, height, l.Description)
	var xs, ys span
	cover := func(points plotter.XYs) {
		for _, point := range points {
			xs.cover(point.X)
			ys.cover(point.Y)
		}
	}
	cover(l.Dots)
	for _, line := range l.Lines {
		cover(line.XYs)
	}
	for _, r := range l.Ranges {
		cover(plotter.XYs{{X: r.X, Y: r.Low}, {X: r.X, Y: r.High}})
	}
	if l.FromZero {
		ys.cover(0)
	}
	if margin := (xs.hi - xs.lo) / 30; !l.X.Log && l.Ranges != nil {
		xs.cover(xs.lo-margin, xs.hi+margin)
	}
	l.X.apply(&p.X, xs, width-90)
	l.Y.apply(&p.Y, ys, width) // Its ticks lie above one another, so their width is no matter.
	p.Y.Label.Text = fit(l.Y.Label, height-axisHeight)
	p.Add(gridLines(true), layer(func(data draw.Canvas, p *plot.Plot) { l.draw(c, data, p) }))
	return c.finish(p, draw.Crop(whole, 0, -labelGap, 0, -lineHeight))
}

func (l Panel) draw(c *canvas, data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	bar := draw.LineStyle{Color: Soft, Width: max(1, min(8, data.Size().X/vg.Length(2*len(l.Ranges)+1)))}
	for _, r := range l.Ranges {
		data.StrokeLine2(bar, x(r.X), y(r.Low), x(r.X), y(r.High))
	}
	radius := vg.Length(1.75)
	if len(l.Dots) <= 40 {
		radius = 3
	}
	for i, line := range slices.Backward(l.Lines) {
		style := draw.LineStyle{Color: line.Ink, Width: 1}
		if i == 0 {
			style.Width = 2
		}
		(&plotter.Line{XYs: line.XYs, LineStyle: style}).Plot(data, p)
	}
	for _, dot := range l.Dots {
		data.DrawGlyphNoClip(c.dot(Main, radius), vg.Point{X: x(dot.X), Y: y(dot.Y)})
	}
}
