package table

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/parquet-go/parquet-go"
	"github.com/xitongsys/parquet-go/writer"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// parquetFile writes rows with a library other than the one that reads them.
func parquetFile[Row any](t testing.TB, rows []Row) string {
	t.Helper()
	var data bytes.Buffer
	w, err := writer.NewParquetWriterFromWriter(&data, new(Row), 1)
	if err != nil {
		t.Fatal(err)
	}
	w.PageSize, w.RowGroupSize = 1<<10, 1<<14
	for _, row := range rows {
		if err := w.Write(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.WriteStop(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

type loan struct {
	Name     string   `parquet:"name=name, type=BYTE_ARRAY, convertedtype=UTF8"`
	Exposure *float64 `parquet:"name=exposure, type=DOUBLE, repetitiontype=OPTIONAL"`
}

func TestParquetTypes(t *testing.T) {
	type typed struct {
		Single   float32 `parquet:"name=single, type=FLOAT"`
		Cents    int64   `parquet:"name=cents, type=INT64, convertedtype=DECIMAL, scale=2, precision=18"`
		Wide     string  `parquet:"name=wide, type=FIXED_LEN_BYTE_ARRAY, convertedtype=DECIMAL, scale=3, precision=4, length=2"`
		Unsigned int32   `parquet:"name=unsigned, type=INT32, convertedtype=UINT_32"`
		Day      int32   `parquet:"name=day, type=INT32, convertedtype=DATE"`
		At       int64   `parquet:"name=at, type=INT64, convertedtype=TIMESTAMP_MILLIS"`
		Secured  bool    `parquet:"name=secured, type=BOOLEAN"`
	}
	type nested struct {
		Claims []int32 `parquet:"name=claims, type=INT32, repetitiontype=REPEATED"`
		X      float64 `parquet:"name=x, type=DOUBLE"`
	}
	loans := parquetFile(t, []loan{{"Süd", new(1.125)}, {"Nord", nil}})
	check(t, []example{
		{name: "nulls", file: loans, options: Options{Decimal: Comma}, want: "name=Süd|Nord exposure=1.125|NaN"},
		{
			name: "logical types", file: parquetFile(t, []typed{{0.1, 12345, "\xfb\x1e", -1, 19754, 1706751000000, true}}),
			want: "single=0.1 cents=123.45 wide=-1.25 unsigned=4.294967295e+09 day=2024-02-01 at=2024-02-01 01:30:00 secured=TRUE",
		},
		{name: "lists", file: parquetFile(t, []nested{{[]int32{1, 2}, 5}}), refusal: `column "claims" holds lists`},
		{name: "ignored lists", file: parquetFile(t, []nested{{[]int32{1, 2}, 5}}), options: Options{Ignore: func(h string) bool { return h == "claims" }}, want: "x=5"},
		{name: "gzip around it", file: gzipped(loans), want: "name=Süd|Nord exposure=1.125|NaN"},
		{name: "cut short", file: loans[:len(loans)-9], refusal: "damaged"},
	})
}

func TestParquetKeepsEveryRowAcrossPagesAndGroups(t *testing.T) {
	loans := make([]loan, 5000)
	for i := range loans {
		loans[i].Name = fmt.Sprint("loan ", i)
		if i%7 != 0 {
			loans[i].Exposure = new(float64(i) / 3)
		}
	}
	table, err := parse([]byte(parquetFile(t, loans)), Options{})
	if err != nil || table.Rows() != len(loans) {
		t.Fatalf("got %v, %v", table, err)
	}
	for i, want := range loans {
		x, _ := table.Number(i, 1)
		if table.Text(i, 0) != want.Name || table.Line(i) != i+1 || table.Missing(i, 1) != (want.Exposure == nil) || want.Exposure != nil && x != *want.Exposure {
			t.Fatalf("row %d is %q, %q", i, table.Text(i, 0), table.Text(i, 1))
		}
	}
}

// The files are written by testdata/duckdb.sql.
func TestParquetAsDuckDBWritesIt(t *testing.T) {
	for _, name := range []string{"version2.parquet", "lz4.parquet", "parts"} {
		table, err := Read(filepath.Join("testdata", name), Options{Ignore: func(h string) bool { return h == "payments" }})
		if err != nil {
			t.Fatal(err)
		}
		id, _ := table.Column("id")
		exposure, _ := table.Column("exposure")
		country, _ := table.Column("country")
		for row := range table.Rows() {
			i, _ := table.Number(row, id)
			if x, err := table.Number(row, exposure); err != nil || x != 100+i/4 || table.Text(row, country) != []string{"IT", "a/b", ""}[int(i)%3] {
				t.Fatalf("%s: loan %v has %v in %q: %v", name, i, x, table.Text(row, country), err)
			}
		}
		if table.Rows() != 300 {
			t.Errorf("%s has %d rows", name, table.Rows())
		}
	}
}

func TestADamagedParquetPageIsRefused(t *testing.T) {
	var checksummed bytes.Buffer
	if err := parquet.Write(&checksummed, []struct{ Loss float64 }{{1.5}, {3}, {2.5}}); err != nil {
		t.Fatal(err)
	}
	const three, six = "\x00\x00\x00\x00\x00\x00\x08\x40\x00", "\x00\x00\x00\x00\x00\x00\x18\x40\x00"
	at := strings.Index(checksummed.String(), "\xf8\x3f"+three+"\x00\x00\x00\x00\x00\x04") + 2
	check(t, []example{
		{name: "whole", file: checksummed.String(), want: "Loss=1.5|3|2.5"},
		{name: "one bit", file: checksummed.String()[:at] + six + checksummed.String()[at+len(six):], refusal: "does not match its checksum"},
	})
	// Without checksums damage may pass, but it must not take the process down.
	data, err := os.ReadFile(filepath.Join("testdata", "lz4.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	for at := 4; at < len(data); at += 7 {
		damaged := bytes.Clone(data)
		copy(damaged[at:], "\xfc\xff\xff\xff\x07")
		if _, err := parse(damaged, Options{Ignore: func(string) bool { return true }}); err != nil && !problem.Is(err) {
			t.Fatalf("damage at %d gave %v", at, err)
		}
	}
}

func TestAFolderOfPartsIsOneTableOrAnError(t *testing.T) {
	type reversed struct {
		Exposure float64 `parquet:"name=exposure, type=DOUBLE"`
		Name     string  `parquet:"name=name, type=BYTE_ARRAY, convertedtype=UTF8"`
	}
	type narrow struct {
		Name string `parquet:"name=name, type=BYTE_ARRAY, convertedtype=UTF8"`
	}
	for _, c := range []struct{ path, file, want string }{
		{"b.parquet", parquetFile(t, []reversed{{7, "b"}}), "name=a|b exposure=1.5|7"},
		{"b.parquet", parquetFile(t, []loan{}), "name=a exposure=1.5"},
		{"_SUCCESS", "", "name=a exposure=1.5"},
		{".a.parquet.crc", "crc", "name=a exposure=1.5"},
		{"b.parquet", parquetFile(t, []narrow{{"b"}}), `b.parquet: this part lacks the column "exposure"`},
		{"b.csv", cleanFile, `"b.csv" in it is not a Parquet file`},
		{"_delta_log/0.json", "{}", "rows that were replaced"},
		{"_temporary/0", "", "still being written"},
	} {
		folder := t.TempDir()
		if err := os.CopyFS(folder, fstest.MapFS{"a.parquet": {Data: []byte(parquetFile(t, []loan{{"a", new(1.5)}}))}, c.path: {Data: []byte(c.file)}}); err != nil {
			t.Fatal(err)
		}
		got := ""
		table, err := Read(folder, Options{})
		if err == nil {
			got, err = content(table)
		}
		if got != c.want && (!problem.Is(err) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("with %s: got %s, %v; want %s", c.path, got, err, c.want)
		}
	}
}
