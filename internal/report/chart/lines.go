package chart

import (
	"html/template"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is a chart of rising curves. The first one leads, and lies above the others.
type Lines struct {
	Description string
	X, Y        Axis
	Lines       []Line
	Points      []Point // on the first line, from left to right
}

// Line is one curve.
type Line struct {
	Ink Ink
	XYs plotter.XYs
}

// Point is a labelled place on a curve.
type Point struct {
	X, Y  float64
	Label string
}

// SVG draws the chart.
func (l Lines) SVG() template.HTML {
	const height = 320
	p, c, whole := newChart(Width, height, l.Description)
	p.Add(gridLines(true))
	var xs, ys span
	for i := len(l.Lines) - 1; i >= 0; i-- {
		line := &plotter.Line{XYs: l.Lines[i].XYs, LineStyle: draw.LineStyle{Color: l.Lines[i].Ink, Width: 1.5}}
		if i == 0 {
			line.Width = 2.5
		}
		for _, point := range line.XYs {
			xs.cover(point.X)
			ys.cover(point.Y)
		}
		p.Add(layer(line.Plot))
	}
	for _, point := range l.Points {
		xs.cover(point.X)
		ys.cover(point.Y)
	}
	if !l.Y.Log && ys.lo < ys.hi/2 {
		ys.cover(0)
	}
	l.X.apply(&p.X, xs, Width-100)
	l.Y.apply(&p.Y, ys, Width) // its ticks lie above one another, so their width is no matter
	p.Y.Label.Text = fit(l.Y.Label, height-axisHeight)
	p.Add(layer(func(data draw.Canvas, p *plot.Plot) { l.drawPoints(c, data, p) }))
	return c.finish(p, draw.Crop(whole, 0, -labelGap, 0, -markHeight))
}

// drawPoints puts each label up and to the left, where a rising curve leaves
// room, and leaves out one that would touch its neighbour's.
func (l Lines) drawPoints(c *canvas, data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	taken := vg.Point{X: 2 * Width}
	for i := len(l.Points) - 1; i >= 0; i-- {
		point := l.Points[i]
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		data.DrawGlyphNoClip(c.dot(l.Lines[0].Ink, 4.5), at)
		at = at.Add(vg.Point{X: -6, Y: 12})
		left := at.X - widthOf(point.Label)
		if left > data.Min.X && (at.X < taken.X || at.Y < taken.Y-1.3*em) {
			c.label(Text, draw.XRight, at, point.Label)
			taken = vg.Point{X: left, Y: at.Y}
		}
	}
}
