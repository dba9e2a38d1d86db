package table

import (
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/riskagg/aggregate/internal/input/problem"
)

func parse(data []byte, o Options) (*Table, error) {
	g := newGrid(o)
	if err := g.fill(data, o); err != nil {
		return nil, err
	}
	return g.findTable(o)
}

// content reads every column as its kind says and writes the table on one line.
func content(t *Table) (string, error) {
	var columns []string
	for col, name := range t.Header {
		var cells []string
		switch t.Kind(col) {
		case Numeric:
			values, err := t.Numbers(col)
			if err != nil {
				return "", err
			}
			for _, x := range values {
				cells = append(cells, fmt.Sprint(x))
			}
		case Date:
			dates, err := t.Dates(col)
			if err != nil {
				return "", err
			}
			for _, at := range dates {
				cells = append(cells, string(appendTime(nil, at)))
			}
		default:
			for row := range t.Rows() {
				cells = append(cells, t.Text(row, col))
			}
		}
		columns = append(columns, name+"="+strings.Join(cells, "|"))
	}
	return strings.Join(columns, " "), nil
}

// example is a file and what must come of it: its content, or else an error.
// Warnings and errors are given in part. No warning means that there is none.
type example struct {
	name, file       string
	options          Options
	want             string
	warning, refusal string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			e.options.Name = "f"
			got := ""
			table, err := parse([]byte(e.file), e.options)
			if err == nil {
				got, err = content(table)
			}
			if e.refusal != "" {
				if !problem.Is(err) || !strings.Contains(err.Error(), e.refusal) {
					t.Fatalf("got %s, %v; want a problem with %q", got, err, e.refusal)
				}
				return
			}
			if err != nil || got != e.want {
				t.Fatalf("got  %s, %v\nwant %s", got, err, e.want)
			}
			warnings := strings.Join(table.Warnings(), "\n")
			if !strings.Contains(warnings, e.warning) || e.warning == "" && warnings != "" {
				t.Errorf("warnings are %q, want %q", warnings, e.warning)
			}
		})
	}
}

const (
	cleanFile = "name,family,mean,cv\nmotor,lognormal,12500.5,0.15\nSturm Süd,gamma,830.25,0.9\nfire,lognormal,4100,0.3\n"
	clean     = "name=motor|Sturm Süd|fire family=lognormal|gamma|lognormal mean=12500.5|830.25|4100 cv=0.15|0.9|0.3"
)

func encoded(e encoding.Encoding, text string) string {
	data, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return data
}

func gzipped(text string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		panic(err)
	}
	return packed.String()
}

func with(replacements ...string) string {
	return strings.NewReplacer(replacements...).Replace(cleanFile)
}

func encodingExamples() []example {
	utf16 := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t", "\n", "\r\n"))
	return []example{
		{name: "plain", file: cleanFile, want: clean},
		{name: "byte-order mark", file: byteOrderMark + cleanFile, want: clean},
		{name: "CRLF", file: with("\n", "\r\n"), want: clean},
		{name: "CR", file: with("\n", "\r"), want: clean},
		{name: "CR CR LF", file: with("\n", "\r\r\n"), want: clean},
		{name: "DOS end of file", file: cleanFile + dosEndOfFile, want: clean},
		{name: "Excel's Unicode text", file: utf16, want: clean},
		{name: "UTF-16 without a mark", file: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanFile), want: clean},
		{name: "UTF-32", file: encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), cleanFile), want: clean},
		{name: "Windows-1252", file: encoded(charmap.Windows1252, cleanFile), want: clean},
		{name: "a stray byte in UTF-8", file: "name,x\nSüd,1\ncaf\xe9,2\n", want: "name=Süd|café x=1|2", warning: "f:3: the file has bytes that are not UTF-8"},
		{name: "another code page", file: encoded(charmap.Windows1251, "name,x\nДом,1\n"), want: "name=Äîì x=1", warning: "f:2: the file has bytes"},
		{name: "one Chinese character in GBK", file: "name,x\nA\xb9\xc9,1\n", want: "name=A¹É x=1", warning: "f:2: the file has bytes"},
		{name: "Polish", file: encoded(charmap.Windows1250, "name,x\nŁódź,1\n"), want: "name=£ódŸ x=1", warning: "f:2: the file has bytes"},
		{name: "Western signs", file: encoded(charmap.Windows1252, "name,x\nLloyd’s Größe m²,£1\n"), want: "name=Lloyd’s Größe m² x=1"},
		{name: "a web page", file: byteOrderMark + "\n<HTML><table><tr><td>1", refusal: "this is HTML or XML"},
		{name: "PDF", file: "%PDF-1.7\n", refusal: "this is a PDF"},
		{name: "UTF-16 cut short", file: utf16[:len(utf16)-7], refusal: "cut short"},
		{name: "binary", file: "a,b\n1,\x002\n", refusal: "f:2: the file holds a zero byte"},
		{name: "old workbook", file: "\xd0\xcf\x11\xe0\xa1\xb1", refusal: "save it as .xlsx"},
		{name: "gzip", file: gzipped(cleanFile), want: clean},
		{name: "gzip cut short", file: gzipped(cleanFile)[:40], refusal: "cut short or damaged"},
		{name: "zstd", file: "\x28\xb5\x2f\xfd", refusal: "unpack it"},
		{name: "a code page by name", file: encoded(charmap.Windows1250, "name,x\nŁódź,1\n"), options: Options{Encoding: "CP1250"}, want: "name=Łódź x=1"},
		{name: "a code page of DOS", file: encoded(charmap.CodePage850, cleanFile), options: Options{Encoding: "cp850"}, want: clean},
		{name: "a delimiter inside a character", file: "name|x\n\x83|a|1\n", options: Options{Encoding: "cp932"}, want: "name=ポa x=1"},
		{name: "a byte-order mark against the setting", file: byteOrderMark + cleanFile, options: Options{Encoding: "gbk"}, want: clean},
		{name: "UTF-8 against the setting", file: "name,x\nü,1\n", options: Options{Encoding: "latin-1"}, want: "name=Ã¼ x=1", warning: "looks like UTF-8"},
		{name: "bytes against the setting", file: "name,x\n\xfc,1\n", options: Options{Encoding: "utf-8"}, refusal: "f:2: this line has bytes"},
		{name: "an unknown code page", file: cleanFile, options: Options{Encoding: "ansi"}, refusal: `the encoding "ansi" is unknown`},
		{name: "accents in two ways", file: "g,x\ne\u0301/a,1\n\u00e9/b,2\n\u00e9,7\n", want: "g=e\u0301/a|e\u0301/b|e\u0301 x=1|2|7"},
		{name: "empty", file: " \n,,\n", refusal: "the file is empty"},
		{name: "a sheet of a text file", file: cleanFile, options: Options{Sheet: "Loans", Flags: true}, refusal: "`--sheet Loans` is given"},
	}
}

func TestEveryEncodingGivesTheSameTable(t *testing.T) { check(t, encodingExamples()) }

func TestReadGivesTheDigestOfTheFilesBytes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "risks.csv")
	data := []byte(byteOrderMark + with("\n", "\r\n"))
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("%x", sha256.Sum256(data))
	table, err := Read(path, Options{})
	if err != nil || table.SHA256 != want || table.Name != path {
		t.Errorf("Read gave %+v, %v", table, err)
	}
	document, err := ReadText(path, "job", 1<<20)
	if err != nil || document.SHA256 != want || document.Text != cleanFile {
		t.Errorf("ReadText gave %+v, %v", document, err)
	}
}

func TestUnreadableAndOversizedFilesAreProblems(t *testing.T) {
	dir := t.TempDir()
	huge := filepath.Join(dir, "huge.csv")
	if err := os.WriteFile(huge, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(huge, maxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		t.TempDir(): "f: this is a folder", filepath.Join(dir, "absent"): "f: no such file", huge: "limit of 1024 MiB",
	} {
		if _, err := Read(path, Options{Name: "f"}); !problem.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	check(t, []example{
		{name: "columns", file: strings.Repeat("a,", maxColumns+5) + "\n1,2\n", refusal: "f:1: the table has more than 16384 columns"},
		{name: "cell", file: "a,b\n1," + strings.Repeat("x", maxCellBytes+1), refusal: "f:2: a cell is longer"},
		{name: "reported problems", file: "a\n" + strings.Repeat("1\n2\n#REF!\n", 50), refusal: "f: and 30 more problems"},
	})
}

func TestColumnsAreFoundInAnyCaseButNeverByGuess(t *testing.T) {
	table, err := parse([]byte("Loss,a,A,Gross  Pre\u0301mium\n1,2,3,4\n"), Options{Name: "f"})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"LOSS": 0, "a": 1, "A": 2, "gross prémium": 3} {
		if col, err := table.Column(name); col != want || err != nil {
			t.Errorf("%q is column %d, %v; want %d", name, col, err, want)
		}
	}
	for name, want := range map[string]string{"lsos": `did you mean "Loss"?`, " a": `both "a" and "A"`} {
		if _, err := table.Column(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", name, err, want)
		}
	}
}
