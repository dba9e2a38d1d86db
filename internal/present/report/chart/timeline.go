package chart

import (
	"html/template"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Timeline is a chart of figures by date.
type Timeline struct {
	Description string
	Y           Axis
	Series      []Series
}

// Series is one figure over time.
type Series struct {
	Name     string
	Ink      Ink
	Readings []Reading // by date
	Bound    bool      // It is a limit, and so drawn dashed and without dots.
}

// Reading is a figure on one date. Low and High are its interval, and equal if it has none.
type Reading struct {
	Date             time.Time
	Value, Low, High float64
}

const secondsPerDay = 24 * 60 * 60

func (r Reading) day() float64 { return float64(r.Date.Unix() / secondsPerDay) }

// SVG draws the chart.
func (l Timeline) SVG() template.HTML {
	const height = 280
	p, c, whole := newChart(Width, height, l.Description)
	var days []float64
	var ys span
	for _, series := range l.Series {
		for _, r := range series.Readings {
			days = append(days, r.day())
			ys.cover(r.Value, r.Low, r.High)
		}
	}
	if len(days) == 0 {
		return ""
	}
	margin := (ys.hi - ys.lo) / 12
	ys.cover(ys.lo-margin, ys.hi+margin)
	l.Y.apply(&p.Y, ys, Width) // Its ticks lie above one another, so their width is no matter.
	p.Y.Label.Text = fit(l.Y.Label, height-axisHeight)
	applyDates(&p.X, days, Width-100)
	p.Add(gridLines(true))
	for _, series := range slices.Backward(l.Series) {
		p.Add(layer(func(data draw.Canvas, p *plot.Plot) { series.draw(c, data, p) }))
	}
	return c.finish(p, draw.Crop(whole, 0, -labelGap, 0, -lineHeight))
}

// applyDates puts ticks on the dates that have readings: the latest, and as many before it as there is room for.
func applyDates(axis *plot.Axis, days []float64, length vg.Length) {
	slices.Sort(days)
	margin := max((days[len(days)-1]-days[0])/20, 0.5)
	axis.Min, axis.Max = days[0]-margin, days[len(days)-1]+margin
	room := float64((widthOf(time.DateOnly)+em)/length) * (axis.Max - axis.Min)
	var ticks plot.ConstantTicks
	for _, day := range slices.Backward(days) {
		if len(ticks) == 0 || ticks[len(ticks)-1].Value-day >= room {
			ticks = append(ticks, plot.Tick{Value: day, Label: time.Unix(int64(day)*secondsPerDay, 0).UTC().Format(time.DateOnly)})
		}
	}
	axis.Tick.Marker = ticks
}

func (s Series) draw(c *canvas, data draw.Canvas, p *plot.Plot) {
	const mostDots = 60 // More would run together.
	x, y := p.Transforms(&data)
	var line []vg.Point
	for _, r := range s.Readings {
		line = append(line, vg.Point{X: x(r.day()), Y: y(r.Value)})
		if r.Low < r.High {
			data.StrokeLine2(draw.LineStyle{Color: Soft, Width: 3}, x(r.day()), y(r.Low), x(r.day()), y(r.High))
		}
	}
	style := draw.LineStyle{Color: s.Ink, Width: 2}
	if s.Bound && len(line) > 0 {
		// It reaches a little past its dates, so that it shows even if it has only one.
		reach := vg.Point{X: em}
		line = slices.Concat([]vg.Point{line[0].Sub(reach)}, line, []vg.Point{line[len(line)-1].Add(reach)})
		style.Width, style.Dashes = 1.5, []vg.Length{4, 3}
	}
	data.StrokeLines(style, line)
	if !s.Bound && len(line) <= mostDots {
		for _, at := range line {
			data.DrawGlyphNoClip(c.dot(s.Ink, 3.5), at)
		}
	}
}
