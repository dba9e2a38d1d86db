// Package chart draws the report's charts with gonum/plot, as SVG for use
// inside a page. Colours are CSS classes and text stays text, so the page
// decides on light, dark and print, and the browser finds a font for any name.
package chart

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Ink is a colour by its role. The page's style sheet has a class for each.
type Ink string

// The inks.
const (
	Main  Ink = "ink-main"
	Soft  Ink = "ink-soft"
	Warm  Ink = "ink-warm"
	Green Ink = "ink-green"
	Plum  Ink = "ink-plum"
	Gold  Ink = "ink-gold"
	Grey  Ink = "ink-grey"
	Wash  Ink = "ink-wash"
	Text  Ink = "ink-text"
	muted Ink = "ink-muted"
	grid  Ink = "ink-grid"
)

// RGBA lets an Ink pass through gonum/plot as a colour.
func (Ink) RGBA() (r, g, b, a uint32) { return color.Black.RGBA() }

// canvas is the part of vg.Canvas that plots use once their text goes through
// lettering. gonum's own SVG canvas fixes every colour, and places text by the
// widths of one Latin font.
type canvas struct {
	vg.Canvas

	height vg.Length
	out    []byte
	pen    pen
	open   *pen // that of the path being written, which later shapes may join
}

type pen struct {
	ink    Ink
	width  vg.Length // 0 fills
	dashed bool
	round  bool
}

// newChart starts an empty plot on a canvas of the given size in CSS pixels.
func newChart(width, height vg.Length, description string) (*plot.Plot, *canvas, draw.Canvas) {
	c := &canvas{height: height}
	c.out = fmt.Appendf(make([]byte, 0, 4096), `<svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`,
		width, height, template.HTMLEscapeString(description))
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.LineStyle, axis.Tick.Length, axis.Padding = draw.LineStyle{}, 0, 6
		axis.Label.TextStyle = c.style(muted, draw.XCenter, draw.YBottom)
		axis.Tick.Label = c.style(muted, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign)
		axis.Tick.Marker = plot.ConstantTicks{}
	}
	p.Title.TextStyle.Handler, p.Legend.TextStyle.Handler = lettering{c}, lettering{c}
	return p, c, draw.NewCanvas(c, width, height)
}

// finish draws the plot in an area and returns the SVG element.
func (c *canvas) finish(p *plot.Plot, area draw.Canvas) template.HTML {
	// gonum would centre these on the middle value, which on a logarithmic axis is near the end.
	across, up := p.X.Label.Text, p.Y.Label.Text
	p.X.Label.Text, p.Y.Label.Text = "", ""
	p.Add(layer(func(data draw.Canvas, _ *plot.Plot) {
		style := p.X.Label.TextStyle
		data.FillText(style, vg.Point{X: data.Center().X, Y: area.Min.Y + descent}, across)
		style.Rotation = math.Pi / 2
		data.FillText(style, vg.Point{X: area.Min.X + ascent, Y: data.Center().Y}, up)
	}))
	inner := draw.Crop(area, 0, 0, lineHeight, 0)
	if up != "" {
		inner.Min.X += lineHeight
	}
	p.Draw(inner)
	c.closePath()
	return template.HTML(append(c.out, "</svg>"...)) // all text in it was escaped as it was written
}

func (c *canvas) SetLineWidth(w vg.Length) { c.pen.width = w }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) { c.pen.dashed = len(pattern) > 0 }

func (c *canvas) SetColor(ink color.Color) { c.pen.ink, _ = ink.(Ink) }

func (c *canvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.trace(c.pen, path)
	}
}

func (c *canvas) Fill(path vg.Path) { c.trace(pen{ink: c.pen.ink}, path) }

// DrawGlyph makes the canvas a glyph shape: a dot, as a round-capped stroke of
// no length. That takes a fifth of the bytes of a circle, and there are thousands.
func (c *canvas) DrawGlyph(_ *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	c.openPath(pen{ink: c.pen.ink, width: 2 * style.Radius, round: true})
	c.point('M', at)
	c.out = append(c.out, "h0"...)
}

// trace takes straight segments only; no chart has others.
func (c *canvas) trace(with pen, path vg.Path) {
	c.openPath(with)
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.point('M', step.Pos)
		case vg.CloseComp:
			c.out = append(c.out, 'Z')
		default:
			c.point('L', step.Pos)
		}
	}
}

func (c *canvas) openPath(with pen) {
	if c.open != nil && *c.open == with {
		return
	}
	c.closePath()
	c.open = new(with)
	c.out = fmt.Appendf(c.out, `<path class="%s`, with.ink)
	if with.width > 0 {
		c.out = fmt.Appendf(c.out, ` stroke" stroke-width="%g`, with.width)
	}
	if with.dashed {
		c.out = append(c.out, `" stroke-dasharray="4 3`...)
	}
	if with.round {
		c.out = append(c.out, `" stroke-linecap="round`...)
	}
	c.out = append(c.out, `" d="`...)
}

func (c *canvas) closePath() {
	if c.open != nil {
		c.out, c.open = append(c.out, `"/>`...), nil
	}
}

func (c *canvas) point(command byte, at vg.Point) {
	c.out = appendTenths(append(c.out, command), at.X)
	c.out = appendTenths(append(c.out, ' '), c.height-at.Y)
}

// appendTenths is several times as fast as formatting a float.
func appendTenths(out []byte, x vg.Length) []byte {
	tenths := int64(math.Round(10 * float64(x)))
	if tenths < 0 {
		out, tenths = append(out, '-'), -tenths
	}
	out = strconv.AppendInt(out, tenths/10, 10)
	if tenths%10 == 0 {
		return out
	}
	return append(out, '.', byte('0'+tenths%10))
}
