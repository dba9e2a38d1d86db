package table

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/xitongsys/parquet-go/writer"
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
	}
	loans := parquetFile(t, []loan{{"Süd", new(1.125)}, {"Nord", nil}})
	check(t, []example{
		{name: "nulls", file: loans, options: Options{Decimal: Comma}, want: "name=Süd|Nord exposure=1.125|NaN"},
		{
			name: "logical types", file: parquetFile(t, []typed{{0.1, 12345, "\xfb\x1e", -1, 19754, 1706751000000, true}}),
			want: "single=0.1 cents=123.45 wide=-1.25 unsigned=4.294967295e+09 day=2024-02-01 at=2024-02-01 01:30:00 secured=TRUE",
		},
		{name: "lists", file: parquetFile(t, []nested{{[]int32{1, 2}}}), refusal: `column "claims" holds lists`},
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
