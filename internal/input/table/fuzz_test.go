package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// exercise reads a file every way that a caller can. Only problems may come of it.
func exercise(t *testing.T, data []byte) {
	allow := func(err error) {
		if err != nil && !problem.Is(err) {
			t.Fatalf("not a problem: %v", err)
		}
	}
	table, err := parse(data, Options{Name: "f"})
	if allow(err); err != nil {
		return
	}
	if table.Rows() == 0 || len(table.Header) == 0 {
		t.Fatalf("a table of %d rows and %d columns", table.Rows(), len(table.Header))
	}
	for col := range table.Header {
		table.Kind(col)
		_, err := table.Dates(col)
		allow(err)
		values, err := table.Numbers(col)
		allow(err)
		for row, x := range values {
			if math.IsInf(x, 0) || math.IsNaN(x) != table.Missing(row, col) {
				t.Fatalf("%q was read as %v", table.Text(row, col), x)
			}
		}
	}
	matrix, err := table.Correlations(table.Header[1:min(len(table.Header), 5)])
	allow(err)
	for i := range matrix {
		for j, x := range matrix[i] {
			if x != matrix[j][i] || math.Abs(x) > 1 {
				t.Fatalf("not correlations: %v", matrix)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	for _, e := range slices.Concat(encodingExamples(), delimiterExamples(), headerExamples(), bodyExamples(), decimalExamples(), dateExamples(), matrixExamples()) {
		f.Add([]byte(e.file))
	}
	f.Fuzz(exercise)
}

func FuzzParquet(f *testing.F) {
	f.Add([]byte(parquetFile(f, []loan{{"a", new(1.5)}, {"b", nil}})))
	f.Fuzz(exercise)
}

// FuzzSheet edits the XML, since an edit of the archive only breaks its checksum.
func FuzzSheet(f *testing.F) {
	plain := book(f, unedited)
	rewritten(f, plain, func(xml string) string {
		f.Add(xml)
		return xml
	})
	f.Add(`<worksheet><sheetData><row><c t="inlineStr"><is><t>a</t></is></c></row><row r="3"><c r="B3" s="1"><f>1</f></c></row></sheetData><mergeCell ref="A1:A3"/></worksheet>`)
	f.Fuzz(func(t *testing.T, xml string) {
		exercise(t, []byte(rewritten(t, plain, func(string) string { return xml })))
	})
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1.5e-3", "(1,200.50)", "99.5%", "1_000", "５"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, err := ParseNumber(text)
		if plain, notPlain := strconv.ParseFloat(text, 64); err == nil && notPlain == nil && x != plain || math.IsInf(x, 0) || math.IsNaN(x) {
			t.Fatalf("%q was read as %v", text, x)
		}
	})
}

func BenchmarkMillionLoans(b *testing.B) {
	file := bytes.NewBufferString("name,group,family,pd,exposure,lgd,loading.a,loading.b\n")
	for i := range 1_000_000 {
		fmt.Fprintf(file, "loan%07d,sector_%d,default,0.0%d,%d.25,0.45,,0.4\n", i, i%20, 1+i%97, 100+i%9000)
	}
	b.SetBytes(int64(file.Len()))
	b.ReportAllocs()
	for b.Loop() {
		table, err := parse(file.Bytes(), Options{})
		for col := 3; err == nil && col < len(table.Header); col++ {
			_, err = table.Numbers(col)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
