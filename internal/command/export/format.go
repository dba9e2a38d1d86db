package export

import (
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/text"
)

// A cell always holds the whole number. Its format only says how much of it is shown.
const (
	textFormat  = "@"
	countFormat = "#,##0"
	dateFormat  = "yyyy-mm-dd"
	// mostDecimals is where a row of zeros becomes harder to read than an exponent.
	mostDecimals = 8
)

// format returns a spreadsheet's number format for a value.
type format func(x float64) string

// decimalsFor returns the decimals that show so many significant digits of x.
func decimalsFor(x float64, digits int) int {
	if x == 0 {
		return 0
	}
	return max(0, digits-1-int(math.Floor(math.Log10(math.Abs(x)))))
}

func withDecimals(decimals int, suffix string) string {
	if decimals > mostDecimals {
		return "0.00E+00"
	}
	return strings.TrimSuffix("#,##0."+strings.Repeat("0", decimals), ".") + suffix
}

// amountFormat gives all amounts the decimals that show four digits of size, so that they line up.
// One that would be left with less than two digits gets more, unless it is mere rounding error.
func amountFormat(size float64) format {
	return func(x float64) string {
		if math.Abs(x) < 1e-9*size {
			x = 0
		}
		return withDecimals(max(decimalsFor(size, 4), decimalsFor(x, 2)), "")
	}
}

func probabilityFormat(p float64) string { return withDecimals(max(2, decimalsFor(100*p, 3)), "%") }
func shareFormat(float64) string         { return withDecimals(1, "%") }
func ratioFormat(x float64) string       { return withDecimals(decimalsFor(x, 3), "") }

// levelFormat shows a level as it was typed: 99%, 99.5%, 99.97%.
func levelFormat(level float64) string {
	_, decimals, _ := strings.Cut(strings.TrimSuffix(text.Level(level), "%"), ".")
	return withDecimals(len(decimals), "%")
}

// formatOf chooses by a column's name. A number that it does not know is an amount.
func formatOf(name string, fields []columnar.Field, amount format) format {
	hasValue := slices.ContainsFunc(fields, func(f columnar.Field) bool { return f.Name == "value" })
	switch {
	case name == "level":
		return levelFormat
	case name == "share":
		return shareFormat
	case name == "return_period", name == "score":
		return ratioFormat
	case strings.HasSuffix(name, "probability"), name == "independent", name == "conditional", name == "percentile",
		(name == "low" || name == "high") && !hasValue:
		return probabilityFormat
	}
	return amount
}

// look is how a cell is set.
type look struct {
	format string
	role   role
	right  bool // for a heading above numbers
	indent int
}

type role int

const (
	plain role = iota
	strong
	title
	section
	heading
	note
	paragraph
	link
	alarm
)

// The colours are the report's.
const (
	mainColour   = "1D5AA3"
	mutedColour  = "5A6575"
	breachColour = "B3261E"
)

func (l look) style() *excelize.Style {
	s := &excelize.Style{Font: &excelize.Font{Family: "Calibri", Size: 11}, Alignment: &excelize.Alignment{Indent: l.indent}}
	if l.format != "" {
		s.CustomNumFmt = &l.format
	}
	if l.right {
		s.Alignment.Horizontal = "right"
	} else if l.format == textFormat {
		s.Alignment.Horizontal = "left"
	}
	switch font := s.Font; l.role {
	case strong:
		font.Bold = true
	case title:
		font.Bold, font.Size = true, 18
	case section:
		font.Bold, font.Size, font.Color = true, 13, mainColour
	case heading:
		font.Bold, font.Color = true, "FFFFFF"
		s.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{mainColour}}
	case note:
		font.Color = mutedColour
	case paragraph:
		s.Alignment.WrapText, s.Alignment.Vertical = true, "top"
	case link:
		font.Color, font.Underline = mainColour, "single"
	case alarm:
		font.Bold, font.Color = true, breachColour
	}
	return s
}
