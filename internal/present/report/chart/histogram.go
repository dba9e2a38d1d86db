package chart

import (
	"cmp"
	"html/template"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskagg/aggregate/internal/text"
)

// Histogram is a distribution with some of its values marked.
type Histogram struct {
	Description string
	Axis        Axis
	Edges       []float64 // rising; one more than the masses
	Masses      []float64 // probabilities
	Tail        float64   // the bars from here on stand out
	Marks       []Mark
}

// Mark is a labelled value.
type Mark struct {
	At    float64
	Ink   Ink
	Label string
}

const (
	barsHeight vg.Length = 190
	cutDepth   vg.Length = 20
	// A bar this many times as tall as any other is cut short, lest a mass at
	// one value flatten the rest.
	towering = 3
)

// SVG draws the chart.
func (h Histogram) SVG() template.HTML {
	h.Marks = slices.SortedStableFunc(slices.Values(h.Marks), func(a, b Mark) int { return cmp.Compare(a.At, b.At) })
	headroom := vg.Length(len(h.Marks))*lineHeight + 4
	p, c, whole := newChart(Width, headroom+barsHeight+axisHeight, h.Description)
	var labelWidth vg.Length
	for _, mark := range h.Marks {
		labelWidth = max(labelWidth, widthOf(mark.Label))
	}
	// The edges run a little past the last mark, which gives its label the rest of its room.
	area := draw.Crop(whole, 0, -max(0, labelWidth-Width/16), 0, -headroom)
	h.Axis.apply(&p.X, span{h.Edges[0], h.Edges[len(h.Masses)], true}, area.Size().X)
	p.X.Tick.Length, p.X.Tick.LineStyle, p.X.LineStyle, p.X.Padding = 7, hairline(Grey), hairline(Grey), 0

	sorted := slices.Sorted(slices.Values(h.Masses))
	tallest, next := sorted[len(sorted)-1], sorted[max(0, len(sorted)-2)]
	if p.Y.Min, p.Y.Max = 0, tallest; next > 0 && tallest > towering*next {
		p.Y.Max = 1.5 * next
	}
	p.Add(layer(func(data draw.Canvas, p *plot.Plot) {
		h.drawBars(data, p)
		h.drawMarks(c, data, p)
		h.labelCut(c, data, p)
	}))
	return c.finish(p, inset(area, &p.X))
}

func (h Histogram) drawBars(data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	box(data, Wash, x(h.Tail), data.Min.Y, data.Max.X, data.Max.Y)
	for i, mass := range h.Masses {
		if mass <= 0 {
			continue
		}
		ink := Soft
		if h.Edges[i] >= h.Tail {
			ink = Warm
		}
		left, right := x(h.Edges[i])+0.5, x(h.Edges[i+1])-0.5
		top := max(y(min(mass, p.Y.Max)), data.Min.Y+1)
		if mass > p.Y.Max {
			box(data, ink, left, top-cutDepth+2, right, top)
			top -= cutDepth + 2
		}
		box(data, ink, left, data.Min.Y, right, top)
	}
}

func (h Histogram) labelCut(c *canvas, data draw.Canvas, p *plot.Plot) {
	i := slices.IndexFunc(h.Masses, func(mass float64) bool { return mass > p.Y.Max })
	if i < 0 {
		return
	}
	x, _ := p.Transforms(&data)
	at, align := vg.Point{X: x(h.Edges[i+1]) + labelGap, Y: data.Max.Y - cutDepth}, draw.XLeft
	if at.X > data.Center().X {
		at.X, align = x(h.Edges[i])-labelGap, draw.XRight
	}
	share := "about " + text.Fixed(100*h.Masses[i], 0) + "%"
	if h.Masses[i] > 0.99 {
		share = "over 99%"
	}
	c.label(Text, align, at, share+" of outcomes (bar cut short)")
}

// drawMarks steps the labels down from left to right, so no line crosses one.
func (h Histogram) drawMarks(c *canvas, data draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&data)
	for i, mark := range h.Marks {
		top := data.Max.Y + vg.Length(len(h.Marks)-i)*lineHeight
		data.StrokeLine2(draw.LineStyle{Color: mark.Ink, Width: 1.5}, x(mark.At), data.Min.Y, x(mark.At), top)
		c.label(Text, draw.XLeft, vg.Point{X: x(mark.At) + 6, Y: top - em/2}, mark.Label)
	}
}
