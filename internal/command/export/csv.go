package export

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
)

// byteOrderMark tells Excel that a file is UTF-8. Without it, Süd opens as SÃ¼d.
const byteOrderMark = "\uFEFF"

// excelColumns is how many columns a sheet has.
const excelColumns = 1 << 14

// writeFolder writes every table before it gives any file its name.
func (e *exporter) writeFolder(ctx context.Context) (paths []string, err error) {
	var files []*disk.File
	defer func() {
		for _, file := range files {
			file.Discard()
		}
	}()
	names := &nameGuard{written: map[string]string{}}
	for _, table := range e.tables {
		path := filepath.Join(e.Out, table.Name+".csv")
		file, err := create(path)
		if err != nil {
			return nil, err
		}
		files, paths = append(files, file), append(paths, path)
		if err := e.writeCSV(ctx, file, table, names); err != nil {
			return nil, err
		}
		if table.Rows > e.sheetRows || len(table.Fields) > excelColumns {
			e.Warn(fmt.Sprintf("%s has all its %s of %s, but a spreadsheet loads no more than %s of %s", path,
				text.Counted(table.Rows, "row"), text.Counted(len(table.Fields), "column"), text.Count(e.sheetRows), text.Count(excelColumns)))
		}
	}
	for ; len(files) > 0; files = files[1:] {
		if err := files[0].Commit(); err != nil {
			return nil, err
		}
	}
	if len(names.guarded) > 0 {
		e.Warn("an apostrophe stands before each name that a spreadsheet would take for a formula, a number or a date: " + text.List(names.guarded, 3))
	}
	return paths, nil
}

func (e *exporter) writeCSV(ctx context.Context, file io.Writer, table *store.Stored, names *nameGuard) error {
	if _, err := io.WriteString(file, byteOrderMark); err != nil {
		return err
	}
	w := csv.NewWriter(file)
	if w.UseCRLF = true; e.DecimalComma {
		w.Comma = ';'
	}
	record := make([]string, len(table.Fields))
	for i, field := range table.Fields {
		record[i] = names.guard(field.Name)
	}
	if err := w.Write(record); err != nil {
		return err
	}
	err := e.eachRow(ctx, table, func(batch columnar.Batch, row int) error {
		for i, field := range table.Fields {
			record[i] = e.csvCell(field, batch.Columns[i], row, names)
		}
		return w.Write(record)
	})
	if err != nil {
		return err
	}
	w.Flush()
	return w.Error()
}

func (e *exporter) csvCell(field columnar.Field, c columnar.Column, row int, names *nameGuard) string {
	switch {
	case c.IsNull(row):
		return ""
	case field.Type == columnar.Text && field.Name == "run_id": // It may look like a number, but never reads as one.
		return e.run.Manifest.RunID
	case field.Type == columnar.Text:
		return names.guard(c.Texts[row])
	case field.Type == columnar.Int64:
		return strconv.FormatInt(c.Ints[row], 10)
	case field.Type == columnar.Date:
		return dateOf(c.Ints[row]).Format(time.DateOnly)
	case field.Type == columnar.Bool:
		return strings.ToUpper(strconv.FormatBool(c.Ints[row] != 0))
	}
	x, form := c.Doubles[row], byte('f')
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		form = 'E'
	}
	number := strconv.FormatFloat(x, form, -1, 64)
	if e.DecimalComma {
		return strings.Replace(number, ".", ",", 1)
	}
	return number
}

func dateOf(days int64) time.Time { return time.Unix(0, 0).UTC().AddDate(0, 0, int(days)) }

// CSV has no types, and quotes do not help: a spreadsheet runs "=1+1", and turns "007" into 7
// and "MAR1" into a date. A leading apostrophe keeps such a name as text.
var (
	likeFormula = regexp.MustCompile(`(?i)^\s*([=+\-@'＝＋－＠]|#[a-z0/]+[!?]?$|(true|false)\s*$)`)
	likeValue   = regexp.MustCompile(`(?i)^([\d\s.,:/()%+\-\p{Sc}]|\d[et][+-]?\d|[ap]m|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)` +
		`(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?)*$`)
	// A whole number of up to 11 digits is shown as it was written, so a loan's id can still be looked up.
	plainWhole = regexp.MustCompile(`^(0|[1-9]\d{0,10})$`)
)

// nameGuard keeps names as text, and remembers those that needed it.
type nameGuard struct {
	written map[string]string
	guarded []string
}

func (g *nameGuard) guard(name string) string {
	written, known := g.written[name]
	if known {
		return written
	}
	written = name
	if likeFormula.MatchString(name) || strings.ContainsAny(name, "0123456789") && likeValue.MatchString(name) && !plainWhole.MatchString(name) {
		written, g.guarded = "'"+name, append(g.guarded, name)
	}
	g.written[name] = written
	return written
}
