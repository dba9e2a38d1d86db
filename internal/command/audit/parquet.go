package audit

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/apache/thrift/lib/go/thrift"
	"github.com/xitongsys/parquet-go/layout"
	"github.com/xitongsys/parquet-go/parquet"
	"github.com/xitongsys/parquet-go/reader"
	"github.com/xitongsys/parquet-go/source"
)

// parquetFile is a flat Parquet file, read with a library that had no part in writing it.
type parquetFile struct {
	file    *os.File
	reader  *reader.ParquetReader
	columns []string
}

// readOnly fits a file to the library's interface.
type readOnly struct{ *os.File }

func (readOnly) Open(string) (source.ParquetFile, error)   { return nil, errors.ErrUnsupported }
func (readOnly) Create(string) (source.ParquetFile, error) { return nil, errors.ErrUnsupported }

// withParquet opens a file for the length of a call.
func withParquet(path string, use func(*parquetFile) error) (err error) {
	defer catchPanic(&err)
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	p := &parquetFile{file: file}
	if p.reader, err = reader.NewParquetColumnReader(readOnly{file}, 1); err != nil {
		return fmt.Errorf("not a Parquet file: %w", err)
	}
	for _, info := range p.reader.SchemaHandler.Infos[1:] {
		p.columns = append(p.columns, info.ExName)
	}
	return use(p)
}

// catchPanic turns the library's way of meeting a damaged file into an error.
func catchPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("damaged: %v", cause)
	}
}

func (p *parquetFile) groups() []*parquet.RowGroup { return p.reader.Footer.RowGroups }

// cells returns a column of a row group, with nil for nulls. It goes page by
// page because the library's column reader drops the errors that it meets.
func (p *parquetFile) cells(group *parquet.RowGroup, col int) (cells []any, err error) {
	defer catchPanic(&err)
	chunk := group.Columns[col].MetaData
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != nil {
		start = *chunk.DictionaryPageOffset
	}
	section := io.NewSectionReader(p.file, start, chunk.TotalCompressedSize)
	pages := thrift.NewTBufferedTransport(thrift.NewStreamTransportR(section), 4096)
	var dictionary *layout.Page
	for int64(len(cells)) < group.NumRows {
		page, _, _, err := layout.ReadPage(pages, p.reader.SchemaHandler, chunk)
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", p.columns[col], err)
		}
		if page.Header.GetType() == parquet.PageType_DICTIONARY_PAGE {
			dictionary = page
			continue
		}
		if page.Decode(dictionary); cells == nil {
			cells = page.DataTable.Values
		} else {
			cells = append(cells, page.DataTable.Values...)
		}
	}
	if int64(len(cells)) != group.NumRows {
		return nil, fmt.Errorf("column %s has %d values for %d rows", p.columns[col], len(cells), group.NumRows)
	}
	return cells, nil
}
