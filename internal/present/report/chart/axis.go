package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskagg/aggregate/internal/text"
)

// Width is that of the page's column of text, in CSS pixels.
const Width = 840

// Axis describes a numeric axis.
type Axis struct {
	Label  string
	Log    bool                 // then all values are positive
	Format func(float64) string // of the ticks; nil for plain numbers
}

// span is the range of the values that it was shown.
type span struct {
	lo, hi float64
	seen   bool
}

func (s *span) cover(values ...float64) {
	for _, x := range values {
		if !s.seen {
			*s = span{x, x, true}
		}
		s.lo, s.hi = min(s.lo, x), max(s.hi, x)
	}
}

// apply sets a gonum axis to a range, with round ticks that fit its length.
func (a Axis) apply(axis *plot.Axis, s span, length vg.Length) {
	// Ticks have ten digits, so a narrower range than this is a point.
	if size := max(math.Abs(s.lo), math.Abs(s.hi)); s.hi-s.lo <= 1e-8*size {
		if s.cover(s.lo-size/2, s.hi+size/2); size == 0 {
			s.cover(1)
		}
	}
	axis.Min, axis.Max, axis.Label.Text = s.lo, s.hi, fit(a.Label, length)
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
	format := a.Format
	if format == nil {
		format = text.Number
	}
	for most := 9; ; most-- {
		var ticks plot.ConstantTicks
		var widest vg.Length
		for _, x := range a.round(s, most) {
			ticks = append(ticks, plot.Tick{Value: x, Label: format(x)})
			axis.Min, axis.Max = min(axis.Min, x), max(axis.Max, x) // a rounding error outside, it would get no margin
			widest = max(widest, widthOf(format(x)))
		}
		if most == 2 || vg.Length(len(ticks))*(widest+em) <= length {
			axis.Tick.Marker = ticks
			return
		}
	}
}

// inset takes from an area's left what the first tick's label would overhang
// the chart by. gonum allows for that on the right only.
func inset(area draw.Canvas, axis *plot.Axis) draw.Canvas {
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		area.Min.X += max(0, widthOf(tick.Label)/2-area.X(axis.Norm(tick.Value)))
	}
	return area
}

// round returns about so many round values within a range.
func (a Axis) round(s span, most int) []float64 {
	if !a.Log || s.hi < 9*s.lo {
		return multiples(s.lo, s.hi, roundStep((s.hi/float64(most-1))-(s.lo/float64(most-1))))
	}
	// The slack keeps 999.9999999, which 1/(1 - 0.999) gives, from losing its tick.
	lo, hi := math.Log10(s.lo)-1e-9, math.Log10(s.hi)+1e-9
	ticks := multiples(lo, hi, math.Ceil((hi-lo)/float64(most-1)))
	for i, power := range ticks {
		ticks[i] = math.Pow10(int(power))
	}
	if 3*len(ticks) > most {
		return ticks
	}
	ticks = nil
	for power := math.Floor(lo); power <= hi; power++ {
		for _, factor := range []float64{1, 2, 5} {
			if x := factor * math.Pow10(int(power)); math.Log10(x) >= lo && math.Log10(x) <= hi {
				ticks = append(ticks, x)
			}
		}
	}
	return ticks
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

func multiples(lo, hi, step float64) []float64 {
	var values []float64
	for k := math.Ceil(lo / step); step > 0 && k*step <= hi; k++ {
		values = append(values, k*step)
	}
	return values
}

func hairline(ink Ink) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: 1}
}

// gridLines rules the plot at the ticks of x, and of y too if both is set.
func gridLines(both bool) plot.Plotter {
	lines := &plotter.Grid{Vertical: hairline(grid)}
	if both {
		lines.Horizontal = hairline(grid)
	}
	return lines
}

// layer draws on a plot without a say in its ranges or margins. A gonum
// plotter's Plot method is one, and so skips measuring each of its points.
type layer func(draw.Canvas, *plot.Plot)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) { l(c, p) }

func box(area draw.Canvas, ink Ink, x0, y0, x1, y1 vg.Length) {
	area.FillPolygon(ink, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}

func (c *canvas) dot(ink Ink, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: ink, Radius: radius, Shape: c}
}
