package chart

import (
	"fmt"
	"html/template"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskagg/aggregate/internal/text"
)

// The style sheet sets chart text at this size.
const (
	em         vg.Length = 12.5
	ascent               = 0.78 * em
	lineHeight           = em + 6
	descent              = 0.22 * em
)

// lettering is a gonum text handler that leaves fonts to the browser. It only
// estimates widths, for margins, and anchors text so that an error in them
// does not move it.
type lettering struct {
	c *canvas
}

func (c *canvas) style(ink Ink, x draw.XAlignment, y draw.YAlignment) draw.TextStyle {
	return draw.TextStyle{Color: ink, XAlign: x, YAlign: y, Handler: lettering{c}}
}

// label writes text centred on a height, to the right of a point, about it or
// to its left.
func (c *canvas) label(ink Ink, x draw.XAlignment, at vg.Point, words string) {
	lettering{c}.Draw(c, words, c.style(ink, x, draw.YCenter), vg.Point{X: at.X, Y: at.Y + descent})
}

func (lettering) Cache() *font.Cache { return nil }

func (lettering) Extents(font.Font) font.Extents {
	return font.Extents{Ascent: ascent, Descent: descent, Height: em}
}

func (lettering) Lines(words string) []string { return []string{words} }

func (lettering) Box(words string, _ font.Font) (width, height, depth vg.Length) {
	return widthOf(words), ascent, descent
}

func (l lettering) Draw(_ vg.Canvas, words string, style draw.TextStyle, at vg.Point) {
	if words == "" {
		return
	}
	c := l.c
	c.closePath()
	c.out = fmt.Appendf(c.out, `<text class="%s`, style.Color)
	switch style.XAlign {
	case draw.XCenter:
		c.out = append(c.out, `" text-anchor="middle`...)
	case draw.XRight:
		c.out = append(c.out, `" text-anchor="end`...)
	default:
	}
	x, y := at.X, c.height-at.Y
	if style.Rotation == 0 {
		y -= vg.Length(style.YAlign) * em
	} else {
		c.out = fmt.Appendf(c.out, `" transform="rotate(%.0f %.1f %.1f)`, -style.Rotation*180/math.Pi, x, y)
	}
	c.out = appendTenths(append(c.out, `" x="`...), x)
	c.out = appendTenths(append(c.out, `" y="`...), y)
	c.out = fmt.Appendf(c.out, `">%s</text>`, template.HTMLEscapeString(text.Safe(words)))
}

// widthOf errs on the wide side of the usual system fonts.
func widthOf(words string) vg.Length {
	var ems vg.Length
	for _, r := range words {
		switch {
		case strings.ContainsRune(" ,.:'()/ijlftrI", r):
			ems += 0.38
		case strings.ContainsRune("mwMW%@…", r):
			ems++
		case unicode.IsUpper(r) || strings.ContainsRune("+<>&#=", r):
			ems += 0.76
		case r > unicode.MaxASCII:
			ems += min(0.7*vg.Length(text.Width(string(r))), 1.2)
		default:
			ems += 0.64
		}
	}
	return ems * em
}

// fit shortens a name until it has room.
func fit(name string, room vg.Length) string {
	name = text.Shorten(text.Safe(name), int(room/(0.38*em)))
	fitted := name
	for columns := text.Width(name); columns > 1 && widthOf(fitted) > room; columns-- {
		fitted = text.Shorten(name, columns-1)
	}
	return fitted
}
