package table

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// These tests put files together page by page, as no library can be asked to write them.

// rawPage is a data page of version 2. Its nulls come before its values.
type rawPage struct {
	nulls  int
	values []float64
	// A page without values may hold no bytes for them, or the codec's form of nothing. Writers differ.
	noBytes bool
}

func marshalThrift[T any](t *testing.T, v *T) []byte {
	t.Helper()
	data, err := thrift.Marshal(new(thrift.CompactProtocol), v)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (p rawPage) encode(t *testing.T, codec format.CompressionCodec) []byte {
	t.Helper()
	// A run of definition levels is twice its length, then 0 for nulls or 1 for values.
	var levels, plain, packed []byte
	for level, length := range []int{p.nulls, len(p.values)} {
		if length > 0 {
			levels = append(binary.AppendUvarint(levels, uint64(2*length)), byte(level))
		}
	}
	for _, x := range p.values {
		plain = binary.LittleEndian.AppendUint64(plain, math.Float64bits(x))
	}
	if !p.noBytes {
		var err error
		if packed, err = parquet.LookupCompressionCodec(codec).Encode(nil, plain); err != nil {
			t.Fatal(err)
		}
	}
	rows := int32(p.nulls + len(p.values))
	return slices.Concat(marshalThrift(t, &format.PageHeader{
		Type: format.DataPageV2, UncompressedPageSize: int32(len(levels) + len(plain)), CompressedPageSize: int32(len(levels) + len(packed)),
		DataPageHeaderV2: thrift.New(format.DataPageHeaderV2{NumValues: rows, NumNulls: int32(p.nulls), NumRows: rows, DefinitionLevelsByteLength: int32(len(levels))}),
	}), levels, packed)
}

// rawParquet makes a file with the one column "loss". Its logical type is given in Thrift's compact form, or is empty.
func rawParquet(t *testing.T, codec format.CompressionCodec, logicalType string, pages ...rawPage) string {
	t.Helper()
	var body []byte
	var rows int64
	for _, p := range pages {
		body, rows = append(body, p.encode(t, codec)...), rows+int64(p.nulls+len(p.values))
	}
	footer := string(marshalThrift(t, &format.FileMetaData{
		Version: 2, NumRows: rows,
		Schema: []format.SchemaElement{
			{Name: "schema", NumChildren: thrift.New[int32](1)},
			{Name: "loss", Type: thrift.New(format.Double), RepetitionType: thrift.New(format.Optional)},
		},
		RowGroups: []format.RowGroup{{NumRows: rows, Columns: []format.ColumnChunk{{MetaData: format.ColumnMetaData{
			Type: format.Double, Encoding: []format.Encoding{format.Plain}, PathInSchema: []string{"loss"}, Codec: codec,
			NumValues: rows, TotalCompressedSize: int64(len(body)), DataPageOffset: int64(len("PAR1")),
		}}}}},
	}))
	// The name is the last field of the schema's element, so the logical type goes right after it.
	footer = strings.Replace(footer, "loss", "loss"+logicalType, 1)
	return "PAR1" + string(body) + footer + string(binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))) + "PAR1"
}

func TestParquetPagesWithoutValuesLoseNoRow(t *testing.T) {
	for _, codec := range []format.CompressionCodec{format.Uncompressed, format.Snappy, format.Gzip, format.Zstd, format.Brotli, format.Lz4Raw} {
		for _, empty := range []rawPage{{}, {noBytes: true}, {nulls: 1}, {nulls: 1, noBytes: true}, {nulls: parquetBatch + 1, noBytes: true}} {
			file := rawParquet(t, codec, "", empty, rawPage{values: []float64{1.5, 2}}, empty, empty, rawPage{nulls: 1, values: []float64{3}}, empty)
			table, err := parse([]byte(file), Options{})
			if err != nil {
				t.Fatalf("%v, %+v: %v", codec, empty, err)
			}
			// Blank rows are dropped, but the others keep their numbers.
			var got []string
			for row := range table.Rows() {
				got = append(got, fmt.Sprint(table.Line(row), ": ", table.Text(row, 0)))
			}
			n := empty.nulls
			if want := []string{fmt.Sprint(n+1, ": 1.5"), fmt.Sprint(n+2, ": 2"), fmt.Sprint(3*n+4, ": 3")}; !slices.Equal(got, want) {
				t.Errorf("%v, %+v: got %q, want %q", codec, empty, got, want)
			}
		}
	}
}

func TestAParquetColumnOfAnUnknownLogicalTypeIsReadAsStored(t *testing.T) {
	// This is field 10 of a schema's element, with an empty member number 2555, which the format does not define.
	const unknownType = "\x6c" + "\x0c\xf6\x27\x00" + "\x00"
	check(t, []example{{name: "double", file: rawParquet(t, format.Snappy, unknownType, rawPage{values: []float64{1.5, 2}}), want: "loss=1.5|2"}})
}
