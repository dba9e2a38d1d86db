package columnar

import (
	"fmt"
	"io"

	"github.com/apache/arrow/go/v15/arrow/ipc"
)

// maxBatchRows is far above any batch that is written here. It keeps a damaged
// file from asking for all the memory there is.
const maxBatchRows = 1 << 24

// Source is an open file.
type Source interface {
	io.ReaderAt
	io.ReadSeeker
}

type batchReader interface {
	batches() int
	read(index int, into *Batch) error
}

// Read visits the batches of a Parquet or Arrow IPC file, with the given
// fields as their columns. A batch is valid until visit returns.
func Read(source Source, fields []Field, visit func(Batch) error) error {
	open := openParquet
	if isArrow(source) {
		open = openArrow
	}
	var reader batchReader
	err := guard(func() (err error) {
		reader, err = open(source, fields)
		return err
	})
	if err != nil {
		return err
	}
	for index := range reader.batches() {
		batch := Batch{Columns: make([]Column, len(fields))}
		if err := guard(func() error { return reader.read(index, &batch) }); err != nil {
			return err
		}
		for i, field := range fields {
			if !batch.Columns[i].holds(field.Type, batch.Rows) {
				return fmt.Errorf("column %s has the wrong type", field.Name)
			}
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}

func isArrow(source Source) bool {
	magic := make([]byte, len(ipc.Magic))
	_, err := source.ReadAt(magic, 0)
	return err == nil && string(magic) == string(ipc.Magic)
}

// guard turns the panics with which Arrow meets a damaged file into errors.
func guard(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("damaged file: %v", cause)
		}
	}()
	return read()
}

func missing(field Field) error { return fmt.Errorf("no column %s", field.Name) }

func (c Column) holds(t Type, rows int) bool {
	switch t {
	case Double:
		return len(c.Doubles) == rows
	case Text:
		return len(c.Texts) == rows
	default:
		return len(c.Ints) == rows
	}
}
