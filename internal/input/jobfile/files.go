package jobfile

import (
	"path/filepath"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
)

// source names a table: a file, or CSV text inside the job.
type source struct {
	file, sheet, decimal, encoding string
	csv                            *doc.Node
}

func sourceKeys() []string { return []string{"file", "sheet", "decimal", "encoding", "csv"} }

// sourceFields are the keys that name a table. The value of file may again be such a mapping.
func sourceFields() []doc.Field[source] {
	csv := doc.Then(doc.Text(), func(_ *doc.Reader, n *doc.Node, _ string) *doc.Node { return n })
	encoding := doc.Then(doc.Text(), func(r *doc.Reader, n *doc.Node, name string) string {
		r.Add(n, table.CheckEncoding(name))
		return name
	})
	const path = "A CSV, TSV, XLSX or Parquet file, or a folder of Parquet parts, relative to the job file."
	fields := []doc.Field[source]{
		doc.Key("file", path, doc.Text(), func(s *source) *string { return &s.file }),
		doc.Key("sheet", "The workbook's sheet.", doc.Text(), func(s *source) *string { return &s.sheet }),
		doc.Key("decimal", "The decimal mark, where the numbers leave it open.", doc.Choice("point", "comma"), func(s *source) *string { return &s.decimal }),
		doc.Key("encoding", "The code page of a text file that is not Unicode, such as windows-1250 or gbk.", encoding, func(s *source) *string { return &s.encoding }),
		doc.Key("csv", "The table itself, in place of a file: commas, decimal points, the header first.", csv, func(s *source) **doc.Node { return &s.csv }),
	}
	nested := doc.Either(pathType(), doc.Is(doc.Mapping), doc.Object(slices.Clone(fields)...))
	fields[0] = doc.KeyFunc("file", path, nested, func(s *source, inner source) { *s = inner })
	return fields
}

func pathType() doc.Type[source] {
	path := doc.Convert(doc.Text(), func(file string) source { return source{file: file} })
	path.Wants = "a file's name"
	return path
}

// files reads the tables that a job names, and puts what was used of each into
// the job's tree in place of its name. That makes the resolved job self-contained.
type files struct {
	folder    string
	inputs    []Input
	inlined   int
	tables    map[source]*table.Table
	spellings table.Spellings
	marginal  map[marginalUse]*doc.Type[marginalKeys]
}

// open returns the table that the node at names, or nil after a problem.
func (f *files) open(r *doc.Reader, at *doc.Node, s source) *table.Table {
	t := f.tables[s]
	if t == nil {
		t = f.read(r, at, s, nil)
		f.tables[s] = t
	}
	return t
}

// read is open for a table that is used once. The columns that ignore tells cannot be at fault.
func (f *files) read(r *doc.Reader, at *doc.Node, s source, ignore func(header string) bool) *table.Table {
	if (s.file == "") == (s.csv == nil) {
		r.Fail(at, "a table needs either file, with a file's name, or csv, with its text")
		return nil
	}
	if s.csv != nil {
		if s.sheet != "" || s.decimal == "comma" || s.encoding != "" {
			r.Fail(at, "sheet, decimal and encoding go with file; the text of csv has commas between cells, and decimal points")
			return nil
		}
		t, err := table.Inline(s.csv.File, s.csv.Line+1, s.csv.Text)
		r.Add(at, err)
		return t
	}
	path := filepath.FromSlash(strings.ReplaceAll(s.file, `\`, "/")) // a job written on Windows runs on the cluster too
	if !filepath.IsAbs(path) {
		path = filepath.Join(f.folder, path)
	}
	decimal, err := table.ParseDecimal(s.decimal)
	r.Add(at, err)
	t, err := table.Read(path, table.Options{Sheet: s.sheet, Decimal: decimal, Encoding: s.encoding, Ignore: ignore, Spellings: f.spellings})
	if err != nil {
		addTableError(r, at, err)
		return nil
	}
	if input := (Input{path, t.SHA256}); !slices.Contains(f.inputs, input) {
		f.inputs = append(f.inputs, input)
	}
	return t
}

// addTableError gives a problem with a whole file, such as its absence, the line of the job that names it.
func addTableError(r *doc.Reader, at *doc.Node, err error) {
	if hasLine(err) {
		r.Add(at, err)
	} else {
		r.Fail(at.Near("file"), "%v", err)
	}
}

// inline replaces the name of a table by its text, and takes the table's warnings.
func (f *files) inline(r *doc.Reader, at *doc.Node, t *table.Table, text *csvText) {
	for _, warning := range t.Warnings() {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
	f.inlined += len(text.bytes)
	at.Delete(sourceKeys()...)
	at.Put("csv", string(text.bytes))
}

// csvText writes a table that reads back to the same text and the same bits.
type csvText struct {
	bytes []byte
	cells int // in the open row
}

func (c *csvText) next() {
	if c.cells++; c.cells > 1 {
		c.bytes = append(c.bytes, ',')
	}
}

func (c *csvText) text(cell string) {
	c.next()
	if strings.ContainsAny(cell, ",\"\r\n") {
		cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	c.bytes = append(c.bytes, cell...)
}

func (c *csvText) number(x float64) {
	c.next()
	c.bytes = doc.AppendNumber(c.bytes, x)
}

func (c *csvText) endRow() {
	c.bytes, c.cells = append(c.bytes, '\n'), 0
}
