package columnar

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/xitongsys/parquet-go-source/buffer"
	"github.com/xitongsys/parquet-go/reader"
)

type memorySink struct{ bytes.Buffer }

func (s *memorySink) Tell() int64 { return int64(s.Len()) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t *testing.T, w Writer, batches ...Batch) {
	t.Helper()
	for _, batch := range batches {
		if err := w.Write(batch); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}

// cells returns each column's values as text, with "null" for a null.
func cells(fields []Field, batches ...Batch) [][]string {
	columns := make([][]string, len(fields))
	for _, batch := range batches {
		for i, c := range batch.Columns {
			for row := range batch.Rows {
				var cell string
				switch {
				case c.IsNull(row):
					cell = "null"
				case fields[i].Type == Double:
					cell = strconv.FormatFloat(at(c.Doubles, row), 'x', -1, 64)
				case fields[i].Type == Text:
					cell = strconv.Quote(at(c.Texts, row))
				default:
					cell = strconv.FormatInt(at(c.Ints, row), 10)
				}
				columns[i] = append(columns[i], cell)
			}
		}
	}
	return columns
}

func readBack(t *testing.T, file []byte, fields []Field) [][]string {
	t.Helper()
	columns := make([][]string, len(fields))
	err := Read(bytes.NewReader(file), fields, func(batch Batch) error {
		for i, column := range cells(fields, batch) {
			columns[i] = append(columns[i], column...)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return columns
}

func readWithSecondLibrary(file []byte, columns int) [][]string {
	r := must(reader.NewParquetColumnReader(must(buffer.NewBufferFile(file)), 1))
	read := make([][]string, columns)
	for i := 0; i < columns && r.GetNumRows() > 0; i++ {
		values, _, _, _ := r.ReadColumnByIndex(int64(i), r.GetNumRows())
		for _, value := range values {
			cell := "null"
			switch value := value.(type) {
			case float64:
				cell = strconv.FormatFloat(value, 'x', -1, 64)
			case string:
				cell = strconv.Quote(value)
			case int64:
				cell = strconv.FormatInt(value, 10)
			case int32:
				cell = strconv.Itoa(int(value))
			case bool:
				cell = strconv.FormatInt(Bit(value), 10)
			}
			read[i] = append(read[i], cell)
		}
	}
	return read
}

// randomColumn has runs and nulls, and up to so many different values.
func randomColumn(r *rand.Rand, field Field, rows, different int) (c Column) {
	if r.IntN(5) == 0 {
		rows = 1
	}
	nulls := []float64{0, 0.3, 1}[r.IntN(3)]
	n := 0
	for row := range rows {
		if r.IntN(4) > 0 {
			n = r.IntN(different)
		}
		switch field.Type {
		case Double:
			c.Doubles = append(c.Doubles, r.NormFloat64())
		case Text:
			c.Texts = append(c.Texts, "é\x00"+strconv.Itoa(n))
		case Bool:
			c.Ints = append(c.Ints, int64(n%2))
		default:
			c.Ints = append(c.Ints, int64(n-5))
		}
		if field.Nullable && r.Float64() < nulls {
			c.SetNull(row, rows)
		}
	}
	return c
}

func TestBothParquetLibrariesReadWhatWasWritten(t *testing.T) {
	var fields []Field
	for kind := Double; kind <= Text; kind++ {
		name := "c" + strconv.Itoa(int(kind))
		fields = append(fields, Field{name, kind, false}, Field{name + "n", kind, true})
	}
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		batches := make([]Batch, trial%4)
		for b := range batches {
			batches[b].Rows = []int{1, 7, 8, 9, 130, 2000}[r.IntN(6)]
			for _, field := range fields {
				batches[b].Columns = append(batches[b].Columns, randomColumn(r, field, batches[b].Rows, []int{1, 2, 3, 256, 5000}[r.IntN(5)]))
			}
		}
		var file memorySink
		write(t, must(NewParquetWriter(&file, fields, trial%8 < 4)), batches...)
		want := cells(fields, batches...)
		for library, got := range map[string][][]string{"Arrow": readBack(t, file.Bytes(), fields), "parquet-go": readWithSecondLibrary(file.Bytes(), len(fields))} {
			for i, field := range fields {
				if !slices.Equal(got[i], want[i]) {
					t.Fatalf("trial %d: %s reads %v as %.8v, want %.8v", trial, library, field, got[i], want[i])
				}
			}
		}
	}
}

var drawFields = []Field{{"scenario", Text, false}, {"draw", Int64, false}, {"total", Double, false}, {"driver_a", Double, true}}

func drawBatches() []Batch {
	return []Batch{
		{3, []Column{Repeat("base"), {Ints: []int64{0, 1, 2}}, {Doubles: []float64{1.5, -2, 0}}, {Doubles: []float64{3, 4, 5}}}},
		{2, []Column{Repeat("base"), {Ints: []int64{3, 1 << 40}}, {Doubles: []float64{7, 8}}, NullDoubles()}},
	}
}

func TestArrowFilesReadBack(t *testing.T) {
	var file memorySink
	write(t, must(NewArrowWriter(&file, drawFields)), drawBatches()...)
	if got, want := readBack(t, file.Bytes(), drawFields), cells(drawFields, drawBatches()...); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAFileCutShortOrWithOtherColumnsIsAnError(t *testing.T) {
	var parquet, arrow memorySink
	write(t, must(NewParquetWriter(&parquet, drawFields, false)), drawBatches()...)
	write(t, must(NewArrowWriter(&arrow, drawFields)), drawBatches()...)
	ignore := func(Batch) error { return nil }
	for _, file := range [][]byte{parquet.Bytes(), arrow.Bytes()} {
		for size := range file {
			if Read(bytes.NewReader(file[:size]), drawFields, ignore) == nil {
				t.Fatalf("%.4s cut to %d of %d bytes was read", file, size, len(file))
			}
		}
		for _, field := range []Field{{Name: "other", Type: Double}, {Name: "draw", Type: Double}} {
			if Read(bytes.NewReader(file), []Field{field}, ignore) == nil {
				t.Errorf("%.4s gave the column %v", file, field)
			}
		}
	}
}

func TestJSONKeepsEveryBitAndCharacter(t *testing.T) {
	numbers := []float64{0, 0.1, 1e-7, -1.0 / 3, 1e21, math.MaxFloat64, math.SmallestNonzeroFloat64}
	const name = "\"</script>\\\n\x01風"
	fields := []Field{{"x", Double, false}, {"name", Text, false}, {"day", Date, false}, {"ok", Bool, false}, {"none", Double, true}}
	var text bytes.Buffer
	out := bufio.NewWriter(&text)
	write(t, NewJSONWriter(out, fields), Batch{len(numbers), []Column{{Doubles: numbers}, Repeat(name), {Ints: []int64{365}}, {Ints: []int64{1}}, NullDoubles()}})
	type row struct {
		X         float64
		Name, Day string
		OK        bool
		None      *float64
	}
	var rows []row
	if out.Flush() != nil || json.Unmarshal(text.Bytes(), &rows) != nil || len(rows) != len(numbers) {
		t.Fatalf("not a list of %d rows: %s", len(numbers), &text)
	}
	for i, got := range rows {
		if want := (row{numbers[i], name, "1971-01-01", true, nil}); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
