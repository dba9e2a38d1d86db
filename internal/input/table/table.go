// Package table reads the tables that users bring: CSV, TSV, XLSX and Parquet.
//
// A reader for each format fills a grid of cells. The rest is shared: finding
// the header and the end of the table, and reading cells as numbers and dates.
// Whatever is left out or decided without proof is a warning, and whatever
// could move a figure either way is an error that names the cell.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Options settle what a file cannot say for itself.
type Options struct {
	Name    string  // the file as messages show it; the path if empty
	Sheet   string  // of a workbook; the first visible one with numbers if empty
	Decimal Decimal // worked out from the cells if empty
	Flags   bool    // the settings come from the command line, so advice names flags
}

// setting spells a setting the way the user would give it.
func (o Options) setting(key, value string) string {
	if o.Flags {
		return fmt.Sprintf("`--%s %s`", key, value)
	}
	return fmt.Sprintf("`%s: %s`", key, value)
}

// Table is a header and at least one row. Rows and columns count from 0.
// It is safe for concurrent use.
type Table struct {
	Name       string   // the file as messages show it
	SHA256     string   // of the file's bytes, in hexadecimal
	Header     []string // trimmed and without exact repeats; "" for an unnamed column
	HeaderLine int      // 0 if the header has no line

	options Options
	grid    *grid
	rows    []record
	columns []*column
	// suspected has the lines that were taken for totals.
	suspected map[int32]bool
}

// Read reads a file, telling its format from its content. Every error is a
// problem.Problem or a problem.List.
func Read(path string, o Options) (*Table, error) {
	o.Name = cmp.Or(o.Name, path)
	data, digest, err := readFile(path, o.Name, maxFileBytes)
	if err != nil {
		return nil, err
	}
	t, err := parse(data, o)
	if err != nil {
		return nil, err
	}
	t.SHA256 = digest
	return t, nil
}

func parse(data []byte, o Options) (*Table, error) {
	g := &grid{name: o.Name}
	if err := g.fill(data, o); err != nil {
		return nil, err
	}
	if len(g.records) == 0 {
		return nil, problem.At(o.Name, 0, "the file is empty; a table needs a header and at least one row")
	}
	t := &Table{Name: o.Name, options: o, grid: g}
	header, below := g.findHeader()
	t.HeaderLine = int(header.line)
	t.rows = g.findBody(header, below)
	if len(t.rows) == 0 {
		return nil, problem.At(o.Name, t.HeaderLine, "the table has a header and no rows")
	}
	header = g.restoreCorner(header, t.rows)
	if err := g.checkWidths(header, t.rows); err != nil {
		return nil, err
	}
	if err := t.nameColumns(header); err != nil {
		return nil, err
	}
	t.settleDecimals()
	t.dropTotals()
	return t, nil
}

// fill reads the cells with the reader that the first bytes call for.
func (g *grid) fill(data []byte, o Options) error {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"):
		return g.readWorkbook(data, o)
	case starts("\xd0\xcf\x11\xe0"):
		return problem.At(g.name, 0, "this is an old (.xls) or password-protected workbook; save it as .xlsx or CSV, without a password")
	case starts("\x1f\x8b"):
		return problem.At(g.name, 0, "the file is compressed with gzip; unpack it first")
	case starts("%PDF-"):
		return problem.At(g.name, 0, "this is a PDF; export the table as .xlsx or CSV")
	case isMarkup(data):
		return problem.At(g.name, 0, "this is HTML or XML, whatever its name says; open it in a spreadsheet and save it as .xlsx or CSV")
	case o.Sheet != "":
		return problem.At(g.name, 0, "%s is given, but the file is not an XLSX workbook", o.setting("sheet", o.Sheet))
	case starts("PAR1\x15") || starts("PAR1") && bytes.HasSuffix(data, []byte("PAR1")):
		return g.readParquet(data)
	default:
		return g.readDelimited(data)
	}
}

// isMarkup recognises the web pages that reporting systems export under the name .xls.
func isMarkup(data []byte) bool {
	head := strings.ToLower(strings.TrimLeftFunc(string(data[:min(len(data), 256)]), isPadding))
	return slices.ContainsFunc([]string{"<html", "<!doctype", "<?xml", "<table"}, func(tag string) bool { return strings.HasPrefix(head, tag) })
}

// Warnings lists what was left out or assumed, each with its file and line.
// Call it after reading the cells: a doubt about a column counts only once the
// column has been used.
func (t *Table) Warnings() []string {
	warnings := slices.Clone(t.grid.warnings)
	for _, c := range t.columns {
		warnings = append(warnings, c.warnings()...)
	}
	return capWarnings(t.Name, warnings)
}
