package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// parquetBatch is how many values are decoded from a column at a time.
const parquetBatch = 512

// readParquet reads a file with a flat schema. A row's line is its number from 1.
func (g *grid) readParquet(data []byte) (err error) {
	defer g.catchDamage("Parquet file", &err)
	reader, err := file.NewParquetReader(bytes.NewReader(data))
	if err != nil {
		return err
	}
	defer reader.Close()
	if err := g.checkParquetSize(reader); err != nil {
		return err
	}
	g.named = true
	columns := reader.MetaData().Schema
	for col := range columns.NumColumns() {
		c := columns.Column(col)
		if c.MaxRepetitionLevel() > 0 {
			return problem.At(g.name, 0, "column %s holds lists; a table needs one value in each cell", quote(c.ColumnPath()[0]))
		}
		name := c.Path()
		if name == "__index_level_0__" { // pandas' unnamed index
			name = "index"
		}
		g.add([]byte(name))
	}
	if err := g.closeRecord(0); err != nil {
		return err
	}
	line := 0
	for group := range reader.NumRowGroups() {
		if err := g.checkEncodings(reader.RowGroup(group).MetaData()); err != nil {
			return err
		}
		if line, err = g.readRowGroup(reader.RowGroup(group), line); err != nil {
			return err
		}
	}
	if int64(line) != reader.NumRows() {
		return fmt.Errorf("it declares %d rows and holds %d", reader.NumRows(), line)
	}
	return nil
}

func (g *grid) checkParquetSize(reader *file.Reader) error {
	var rows, unpacked int64
	for i := range reader.NumRowGroups() {
		group := reader.RowGroup(i)
		rows += max(0, min(group.NumRows(), maxRows+1))
		if unpacked += max(0, min(group.ByteSize(), maxFileBytes+1)); unpacked > maxFileBytes {
			return problem.At(g.name, 0, "the file unpacks to more than the limit of %d MiB", maxFileBytes>>20)
		}
	}
	columns := int64(reader.MetaData().Schema.NumColumns())
	return g.checkSize(0, rows, columns, rows*columns)
}

// checkEncodings refuses what the library cannot read, which it would report as damage.
func (g *grid) checkEncodings(group *metadata.RowGroupMetaData) error {
	for col := range group.NumColumns() {
		chunk, err := group.ColumnChunk(col)
		if err != nil {
			return err
		}
		if _, err := compress.GetCodec(chunk.Compression()); err != nil {
			return problem.At(g.name, 0, "%s compression is not supported; write the file with Snappy, zstd or gzip", chunk.Compression())
		}
		if slices.ContainsFunc(chunk.Encodings(), func(e parquet.Encoding) bool { return e.String() == "BYTE_STREAM_SPLIT" }) {
			return problem.At(g.name, 0, "the encoding BYTE_STREAM_SPLIT is not supported; write the file as Parquet version 1, or as CSV")
		}
	}
	return nil
}

func (g *grid) readRowGroup(group *file.RowGroupReader, line int) (int, error) {
	columns := make([]parquetColumn, group.NumColumns())
	for col := range columns {
		chunk, err := group.Column(col)
		if err != nil {
			return 0, err
		}
		columns[col] = newParquetColumn(chunk)
	}
	for range group.NumRows() {
		line++
		for _, addNext := range columns {
			if err := addNext(g); err != nil {
				return 0, err
			}
		}
		if err := g.closeRecord(line); err != nil {
			return 0, err
		}
	}
	return line, nil
}
