package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// grid holds every cell of a file that is not blank padding. The cells lie end
// to end in one string, so a cell costs four bytes beside its text and the
// garbage collector has nothing to follow.
type grid struct {
	name      string
	text      strings.Builder
	ends      []uint32 // where each cell ends in text, plus the storedNumber flag
	records   []record
	delimiter byte      // 0 if the file is not text or has one column
	named     bool      // the format itself says that the first record is the header
	spellings Spellings // nil if cells are taken as they are
	warnings  []string

	open record // the record being added
	gap  bool   // a blank row came last

	parquetNames []string // of the first part's columns
	parquetRows  int      // in the parts so far
}

func newGrid(o Options) *grid {
	if o.Spellings == nil {
		o.Spellings = Spellings{}
	}
	return &grid{name: o.Name, spellings: o.Spellings}
}

// storedNumber flags a cell that the file holds as a number. Its text has a
// decimal point whatever the user's locale.
const storedNumber = 1 << 31

// record is a row that is not blank.
type record struct {
	first    uint32 // index in ends
	line     int32
	cells    int32 // up to the last that is not empty
	fields   int32 // as written, counting empty ones at the end
	afterGap bool  // a blank row comes before it
}

func (g *grid) cell(r record, col int) string {
	if col >= int(r.cells) {
		return ""
	}
	i := int(r.first) + col
	start := uint32(0)
	if i > 0 {
		start = g.ends[i-1] &^ storedNumber
	}
	return g.text.String()[start : g.ends[i]&^storedNumber]
}

func (g *grid) isStored(r record, col int) bool {
	return col < int(r.cells) && g.ends[int(r.first)+col]&storedNumber != 0
}

// filled returns a record's cells that are not empty.
func (g *grid) filled(r record) []string {
	var cells []string
	for col := range int(r.cells) {
		if cell := g.cell(r, col); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// excerpt shows a record in a message.
func (g *grid) excerpt(r record) string {
	return quote(strings.Join(g.filled(r), ", "))
}

func (g *grid) warn(line int32, format string, args ...any) {
	g.warnings = append(g.warnings, problem.At(g.name, int(line), format, args...).Error())
}

// add appends a cell to the open record.
func (g *grid) add(cell []byte) {
	cell = bytes.TrimFunc(cell, isPadding)
	if g.spellings != nil && slices.ContainsFunc(cell, func(b byte) bool { return b >= utf8.RuneSelf }) {
		cell = []byte(g.spellings.Of(string(cell)))
	}
	g.text.Write(cell)
	g.ends = append(g.ends, uint32(g.text.Len()))
	g.open.fields++
	if len(cell) > 0 {
		g.open.cells = g.open.fields
	}
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b'
}

// addNumber appends a cell that the file holds as a number.
func (g *grid) addNumber(text []byte) {
	g.add(text)
	g.ends[len(g.ends)-1] |= storedNumber
}

// closeRecord ends the open record and checks the limits.
func (g *grid) closeRecord(line int) error {
	r := g.open
	g.ends = g.ends[:int(r.first)+int(r.cells)]
	g.open = record{first: uint32(len(g.ends))}
	r.line, r.afterGap = int32(line), g.gap
	if g.gap = r.cells == 0; g.gap {
		return nil
	}
	g.records = append(g.records, r)
	return g.checkSize(line, int64(len(g.records)), int64(r.fields), int64(len(g.ends)))
}

// newHeader stores a header that the file does not have as one row.
func (g *grid) newHeader(line int32, names []string) record {
	for _, name := range names {
		g.add([]byte(name))
	}
	header := g.open
	header.line, g.open = line, record{first: uint32(len(g.ends))}
	return header
}

func (g *grid) checkSize(line int, rows, columns, cells int64) error {
	switch {
	case columns > maxColumns:
		return problem.At(g.name, line, "the table has more than %d columns, which is the limit", maxColumns)
	case rows > maxRows:
		return problem.At(g.name, line, "the table has more than %d million rows, which is the limit", maxRows/1_000_000)
	case cells > maxCells:
		return problem.At(g.name, line, "the table has more than %d million cells, which is the limit", maxCells/1_000_000)
	case g.text.Len() > maxFileBytes:
		return problem.At(g.name, line, "the table holds more than %d MiB of text, which is the limit", maxFileBytes>>20)
	}
	return nil
}

// appendFloat writes the shortest text that reads back as x, and identifiers
// such as loan numbers without an exponent.
func appendFloat(text []byte, x float64, bits int) []byte {
	if size := math.Abs(x); size >= 1e-5 && size < 1e21 {
		return strconv.AppendFloat(text, x, 'f', -1, bits)
	}
	return strconv.AppendFloat(text, x, 'g', -1, bits)
}

func appendTruth(text []byte, truth bool) []byte {
	return append(text, strings.ToUpper(strconv.FormatBool(truth))...)
}

// appendTime writes a date, with its time unless that is midnight.
func appendTime(text []byte, at time.Time) []byte {
	if at.Equal(at.Truncate(24 * time.Hour)) {
		return at.AppendFormat(text, time.DateOnly)
	}
	return at.AppendFormat(text, "2006-01-02 15:04:05.999999999")
}
