// Package table reads the tables that users bring: CSV, TSV, XLSX and Parquet,
// plain or compressed with gzip.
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
	"os"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Options settle what a file cannot say for itself.
type Options struct {
	Name     string  // the file as messages show it; the path if empty
	Sheet    string  // of a workbook; the first visible one with numbers if empty
	Decimal  Decimal // worked out from the cells if empty
	Encoding string  // of a text file, such as windows-1250; worked out from the bytes if empty
	Flags    bool    // the settings come from the command line, so advice names flags

	// Ignore, if set, tells the headers that the caller will not read. Such a column
	// is no error for holding lists or repeating a name: it is left out instead.
	Ignore func(header string) bool
	// Spellings, if set, is shared with the other files whose names must match this one's.
	Spellings Spellings
}

func (o Options) ignores(header string) bool { return o.Ignore != nil && o.Ignore(header) }

// remedy completes the advice for a column that is at fault.
func (o Options) remedy(inFile string) string {
	switch {
	case o.Ignore == nil:
		return inFile
	case o.Flags:
		return inFile + ", or choose others with --columns"
	}
	return inFile + ", or list it under ignore"
}

// refuseSettings returns a problem if a setting is given that a format has no use for.
func (o Options) refuseSettings(format string, takesSheet, takesEncoding bool) error {
	switch {
	case o.Sheet != "" && !takesSheet:
		return problem.At(o.Name, 0, "%s is given, but this is %s, not an XLSX workbook", o.setting("sheet", o.Sheet), format)
	case o.Encoding != "" && !takesEncoding:
		return problem.At(o.Name, 0, "%s is given, but this is %s, which is always Unicode", o.setting("encoding", o.Encoding), format)
	}
	return nil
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

// Read reads a file, telling its format from its content, or a folder of Parquet
// files. Every error is a problem.Problem or a problem.List.
func Read(path string, o Options) (*Table, error) {
	o.Name = cmp.Or(o.Name, path)
	g := newGrid(o)
	digest, err := g.read(path, o)
	if err != nil {
		return nil, err
	}
	t, err := g.findTable(o)
	if err != nil {
		return nil, err
	}
	t.SHA256 = digest
	return t, nil
}

func (g *grid) read(path string, o Options) (digest string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return g.readFolder(path, o)
	}
	data, digest, err := readFile(path, o.Name, maxFileBytes)
	if err != nil {
		return "", err
	}
	return digest, g.fill(data, o)
}

// findTable finds the header and the rows among a grid's cells.
func (g *grid) findTable(o Options) (*Table, error) {
	if !g.named {
		g.dropComments()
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
	if starts("\x1f\x8b") {
		var err error
		if data, err = gunzip(data, g.name); err != nil {
			return err
		}
	}
	switch {
	case starts("PK\x03\x04"):
		return cmp.Or(o.refuseSettings("a workbook", true, false), g.readWorkbook(data, o))
	case starts("\xd0\xcf\x11\xe0"):
		return problem.At(g.name, 0, "this is an old (.xls) or password-protected workbook; save it as .xlsx or CSV, without a password")
	case starts("%PDF-"):
		return problem.At(g.name, 0, "this is a PDF; export the table as .xlsx or CSV")
	case starts("\x28\xb5\x2f\xfd"), starts("\xfd7zXZ"), starts("BZh91AY"), starts("\x1f\x8b"):
		return problem.At(g.name, 0, "the file is compressed with zstd, xz or bzip2, or twice; unpack it, or compress it once with gzip")
	case isMarkup(data):
		return problem.At(g.name, 0, "this is HTML or XML, whatever its name says; open it in a spreadsheet and save it as .xlsx or CSV")
	case isParquet(data):
		return cmp.Or(o.refuseSettings("a Parquet file", false, false), g.readParquet(data, nil, o))
	default:
		return cmp.Or(o.refuseSettings("a text file", false, true), g.readDelimited(data, o))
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
