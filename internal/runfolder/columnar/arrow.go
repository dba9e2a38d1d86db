package columnar

import (
	"errors"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// Arrow serves the draws, so it takes only what they hold: integers, doubles
// that are all there or all null, and text that is the same in every row.

// ArrowSchema returns the fields as Arrow describes them.
func ArrowSchema(fields []Field) *arrow.Schema {
	described := make([]arrow.Field, len(fields))
	for i, field := range fields {
		described[i] = arrow.Field{Name: field.Name, Nullable: field.Nullable}
		switch field.Type {
		case Int64:
			described[i].Type = arrow.PrimitiveTypes.Int64
		case Text:
			described[i].Type = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}
		default:
			described[i].Type = arrow.PrimitiveTypes.Float64
		}
	}
	return arrow.NewSchema(described, nil)
}

// Record returns a batch as an Arrow record that shares its numbers.
func Record(schema *arrow.Schema, batch Batch) arrow.Record {
	arrays := make([]arrow.Array, len(batch.Columns))
	for i, c := range batch.Columns {
		arrays[i] = arrowArray(schema.Field(i).Type, c, batch.Rows)
		defer arrays[i].Release()
	}
	return array.NewRecord(schema, arrays, int64(batch.Rows))
}

func arrowArray(t arrow.DataType, c Column, rows int) arrow.Array {
	over := func(t arrow.DataType, values []byte) arrow.Array {
		return array.MakeFromData(array.NewData(t, rows, []*memory.Buffer{nil, memory.NewBufferBytes(values)}, nil, 0, 0))
	}
	switch {
	case c.IsNull(0):
		return array.MakeArrayOfNull(memory.DefaultAllocator, t, rows)
	case c.Texts != nil:
		texts := array.NewStringBuilder(memory.DefaultAllocator)
		texts.Append(c.Texts[0])
		return array.NewDictionaryArray(t, over(arrow.PrimitiveTypes.Int8, make([]byte, rows)), texts.NewArray())
	case c.Ints != nil:
		return over(t, arrow.Int64Traits.CastToBytes(c.Ints))
	default:
		return over(t, arrow.Float64Traits.CastToBytes(c.Doubles))
	}
}

type arrowWriter struct {
	file   *ipc.FileWriter
	schema *arrow.Schema
}

// NewArrowWriter starts an Arrow IPC file.
func NewArrowWriter(sink Sink, fields []Field) (Writer, error) {
	schema := ArrowSchema(fields)
	file, err := ipc.NewFileWriter(position{sink}, ipc.WithSchema(schema))
	return &arrowWriter{file, schema}, err
}

func (w *arrowWriter) Write(batch Batch) error {
	record := Record(w.schema, batch)
	defer record.Release()
	return w.file.Write(record)
}

func (w *arrowWriter) Close() error { return w.file.Close() }

// position answers the only seek that Arrow's writer makes, which asks where it is.
type position struct{ Sink }

func (p position) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.Tell(), nil
}

type arrowReader struct {
	file    *ipc.FileReader
	columns []int
}

func openArrow(source Source, fields []Field) (batchReader, error) {
	f, err := ipc.NewFileReader(source)
	if err != nil {
		return nil, err
	}
	r := &arrowReader{file: f}
	for _, field := range fields {
		found := f.Schema().FieldIndices(field.Name)
		if len(found) == 0 {
			return nil, missing(field)
		}
		r.columns = append(r.columns, found[0])
	}
	return r, nil
}

func (r *arrowReader) batches() int { return r.file.NumRecords() }

func (r *arrowReader) read(index int, into *Batch) error {
	record, err := r.file.Record(index)
	if err != nil {
		return err
	}
	into.Rows = int(record.NumRows())
	for i, column := range r.columns {
		c := &into.Columns[i]
		switch values := record.Column(column).(type) {
		case *array.Float64:
			c.Doubles = values.Float64Values()
			for row := 0; values.NullN() > 0 && row < into.Rows; row++ {
				if values.IsNull(row) {
					c.SetNull(row, into.Rows)
				}
			}
		case *array.Int64:
			c.Ints = values.Int64Values()
		case *array.Dictionary:
			for row := range into.Rows {
				c.Texts = append(c.Texts, values.ValueStr(row))
			}
		}
	}
	return nil
}
