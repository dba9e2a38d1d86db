package columnar

import (
	"fmt"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
)

// parquetReader reads a Parquet file by row groups.
type parquetReader struct {
	file    *file.Reader
	columns []int
}

func openParquet(source Source, fields []Field) (batchReader, error) {
	f, err := file.NewParquetReader(source)
	if err != nil {
		return nil, err
	}
	r := &parquetReader{file: f}
	for _, field := range fields {
		column := f.MetaData().Schema.ColumnIndexByName(field.Name)
		if column < 0 {
			return nil, missing(field)
		}
		r.columns = append(r.columns, column)
	}
	return r, nil
}

func (r *parquetReader) batches() int { return r.file.NumRowGroups() }

func (r *parquetReader) read(index int, into *Batch) error {
	group := r.file.RowGroup(index)
	if group.NumRows() > maxBatchRows {
		return fmt.Errorf("a row group claims %d rows", group.NumRows())
	}
	into.Rows = int(group.NumRows())
	for i, column := range r.columns {
		chunk, err := group.Column(column)
		if err != nil {
			return err
		}
		if into.Columns[i], err = readChunk(chunk, into.Rows); err != nil {
			return err
		}
	}
	return nil
}

func readChunk(chunk file.ColumnChunkReader, rows int) (c Column, err error) {
	var levels []int16
	if chunk.Descriptor().MaxDefinitionLevel() > 0 {
		levels = make([]int16, rows)
	}
	switch chunk := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		c.Doubles, err = readValues(chunk.ReadBatch, rows, levels, func(x float64) float64 { return x })
	case *file.Int64ColumnChunkReader:
		c.Ints, err = readValues(chunk.ReadBatch, rows, levels, func(n int64) int64 { return n })
	case *file.Int32ColumnChunkReader:
		c.Ints, err = readValues(chunk.ReadBatch, rows, levels, func(n int32) int64 { return int64(n) })
	case *file.BooleanColumnChunkReader:
		c.Ints, err = readValues(chunk.ReadBatch, rows, levels, Bit)
	case *file.ByteArrayColumnChunkReader:
		last := ""
		c.Texts, err = readValues(chunk.ReadBatch, rows, levels, func(text parquet.ByteArray) string {
			if string(text) != last {
				last = string(text)
			}
			return last
		})
	}
	for row, level := range levels {
		if level == 0 {
			c.SetNull(row, rows)
		}
	}
	return c, err
}

// readValues reads a whole column chunk and spreads its values over the rows that have one.
func readValues[Stored, T any](
	read func(rows int64, values []Stored, levels, repetitions []int16) (int64, int, error),
	rows int, levels []int16, convert func(Stored) T,
) ([]T, error) {
	stored := make([]Stored, rows)
	found, _, err := read(int64(rows), stored, levels, nil)
	if err != nil {
		return nil, err
	}
	if found != int64(rows) {
		return nil, fmt.Errorf("a column has %d of its %d rows", found, rows)
	}
	values := make([]T, rows)
	for row := range values {
		if levels == nil || levels[row] > 0 {
			values[row], stored = convert(stored[0]), stored[1:]
		}
	}
	return values, nil
}
