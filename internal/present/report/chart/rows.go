package chart

import (
	"html/template"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Rows is a chart of named rows of bars and dots along one horizontal axis.
type Rows struct {
	Description string
	Axis        Axis
	Rows        []Row
	Rule        *float64  // where a line runs through all rows
	Cover       []float64 // values that the axis must reach besides
}

// Row is one name's marks. Its bars lie one below the other, and its dots on them.
type Row struct {
	Name string
	Bars []Bar
	Dots []Dot
}

// Bar runs between two values, and has a label to its right.
type Bar struct {
	From, To float64
	Ink      Ink
	Label    string
}

// Dot marks a value.
type Dot struct {
	At  float64
	Ink Ink
}

const (
	barHeight, barGap, rowGap vg.Length = 14, 2, 12
	nameRoom                  vg.Length = 220
	labelGap                  vg.Length = 9
	axisHeight                          = 2*em + 12
)

func (r Row) height() vg.Length {
	return vg.Length(len(r.Bars))*(barHeight+barGap) - barGap + rowGap
}

// SVG draws the chart.
func (r Rows) SVG() template.HTML {
	var values span
	var height, nameWidth, labelWidth vg.Length
	values.cover(r.Cover...)
	if r.Rule != nil {
		values.cover(*r.Rule)
	}
	r.Rows = slices.Clone(r.Rows)
	for i := range r.Rows {
		row := &r.Rows[i]
		row.Name = fit(row.Name, nameRoom)
		height += row.height()
		nameWidth = max(nameWidth, widthOf(row.Name))
		for _, bar := range row.Bars {
			values.cover(bar.From, bar.To)
			labelWidth = max(labelWidth, widthOf(bar.Label))
		}
		for _, dot := range row.Dots {
			values.cover(dot.At)
		}
	}

	p, c, whole := newChart(Width, height+axisHeight, r.Description)
	area := draw.Crop(whole, nameWidth+labelGap, -labelWidth-labelGap, 0, 0)
	r.Axis.apply(&p.X, values, area.Size().X)
	p.Y.Min, p.Y.Max = 0, 1
	p.Add(gridLines(false), layer(func(data draw.Canvas, p *plot.Plot) { r.draw(c, data, p, nameWidth) }))
	return c.finish(p, inset(area, &p.X))
}

func (r Rows) draw(c *canvas, data draw.Canvas, p *plot.Plot, nameWidth vg.Length) {
	x, _ := p.Transforms(&data)
	if r.Rule != nil {
		data.StrokeLine2(hairline(muted), x(*r.Rule), data.Min.Y, x(*r.Rule), data.Max.Y)
	}
	top := data.Max.Y
	for _, row := range r.Rows {
		middle := top - row.height()/2
		c.label(Text, draw.XRight, vg.Point{X: nameWidth, Y: middle}, row.Name)
		for i, bar := range row.Bars {
			y := top - rowGap/2 - vg.Length(i)*(barHeight+barGap) - barHeight/2
			left, right := x(min(bar.From, bar.To)), x(max(bar.From, bar.To))
			half := barHeight / 2
			if len(row.Dots) > 0 {
				half = 2
			}
			box(data, bar.Ink, left, y-half, right, y+half)
			c.label(Text, draw.XLeft, vg.Point{X: right + labelGap, Y: y}, bar.Label)
		}
		for _, dot := range row.Dots {
			data.DrawGlyphNoClip(c.dot(dot.Ink, 5.5), vg.Point{X: x(dot.At), Y: middle})
		}
		top -= row.height()
	}
}
