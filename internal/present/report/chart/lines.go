package chart

import (
	"html/template"
	"slices"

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
	return c.finish(p, draw.Crop(whole, 0, -labelGap, 0, -lineHeight))
}

// drawPoints puts each label where a rising curve leaves room: up and to the
// left or, failing that, down and to the right. One with no room is left out.
func (l Lines) drawPoints(c *canvas, data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	var taken []vg.Rectangle
	for _, point := range slices.Backward(l.Points) {
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		data.DrawGlyphNoClip(c.dot(l.Lines[0].Ink, 4.5), at)
		size := vg.Point{X: widthOf(point.Label), Y: 1.3 * em}
		for _, side := range []draw.XAlignment{draw.XRight, draw.XLeft} {
			anchor := at.Add(vg.Point{X: -6, Y: 12})
			if side == draw.XLeft {
				anchor = at.Add(vg.Point{X: 6, Y: -12})
			}
			room := vg.Rectangle{Max: size}.Add(anchor.Add(vg.Point{X: vg.Length(side) * size.X, Y: -size.Y / 2}))
			if data.Contains(room.Min) && room.Max.X < Width && !slices.ContainsFunc(taken, func(other vg.Rectangle) bool {
				return room.Min.X < other.Max.X && other.Min.X < room.Max.X && room.Min.Y < other.Max.Y && other.Min.Y < room.Max.Y
			}) {
				c.label(Text, side, anchor, point.Label)
				taken = append(taken, room)
				break
			}
		}
	}
}
