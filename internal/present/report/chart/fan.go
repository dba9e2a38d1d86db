package chart

import (
	"cmp"
	"html/template"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskagg/aggregate/internal/text"
)

// Fan is a chart of amounts that start at 0 and spread out through the periods.
type Fan struct {
	Description string
	Y           Axis
	// Bands are drawn in order, so the widest comes first.
	Bands []Band
	Paths []Path
}

// Band shades the area between two paths.
type Band struct {
	Ink      Ink
	From, To []float64
}

// Path is an amount after each period, with a label at its end.
type Path struct {
	Ink           Ink
	Values        []float64
	Label         string
	Leads, Dashed bool
}

// SVG draws the chart.
func (f Fan) SVG() template.HTML {
	const height = 340
	p, c, whole := newChart(Width, height, f.Description)
	p.Add(gridLines(true), layer(f.drawBands))
	periods, widest := len(f.Paths[0].Values), vg.Length(0)
	var ys span
	ys.cover(0)
	for _, path := range f.Paths {
		line := &plotter.Line{XYs: fromZero(path.Values), LineStyle: draw.LineStyle{Color: path.Ink, Width: 1.5}}
		if path.Leads {
			line.Width = 2.5
		}
		if path.Dashed {
			line.Dashes = []vg.Length{4, 3}
		}
		p.Add(layer(line.Plot))
		ys.cover(path.Values...)
		widest = max(widest, widthOf(path.Label))
	}
	Axis{Label: "period"}.apply(&p.X, span{0, float64(periods), true}, Width-100-widest)
	var ticks plot.ConstantTicks
	for _, period := range multiples(0, float64(periods), math.Max(1, roundStep(float64(periods)/10))) {
		ticks = append(ticks, plot.Tick{Value: period, Label: text.Number(period)})
	}
	p.X.Tick.Marker = ticks
	f.Y.apply(&p.Y, ys, Width) // its ticks lie above one another, so their width is no matter
	p.Y.Label.Text = fit(f.Y.Label, height-axisHeight)
	p.Add(layer(func(data draw.Canvas, p *plot.Plot) { f.drawLabels(c, data, p) }))
	return c.finish(p, draw.Crop(whole, 0, -widest-2*labelGap, 0, -lineHeight))
}

func fromZero(values []float64) plotter.XYs {
	points := plotter.XYs{{}}
	for i, y := range values {
		points = append(points, plotter.XY{X: float64(i + 1), Y: y})
	}
	return points
}

func (f Fan) drawBands(data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	for _, band := range f.Bands {
		back := fromZero(band.To)
		slices.Reverse(back)
		var outline []vg.Point
		for _, point := range append(fromZero(band.From), back...) {
			outline = append(outline, vg.Point{X: x(point.X), Y: y(point.Y)})
		}
		data.FillPolygon(band.Ink, outline)
	}
}

// drawLabels writes each path's label beside its end. From the top down, one that would touch the one above moves below it.
func (f Fan) drawLabels(c *canvas, data draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&data)
	last := len(f.Paths[0].Values) - 1
	paths := slices.SortedStableFunc(slices.Values(f.Paths), func(a, b Path) int { return cmp.Compare(b.Values[last], a.Values[last]) })
	free := data.Max.Y + lineHeight
	for _, path := range paths {
		free = min(y(path.Values[last]), free-1.2*em)
		c.label(Text, draw.XLeft, vg.Point{X: x(float64(last+1)) + labelGap, Y: free}, path.Label)
	}
}
