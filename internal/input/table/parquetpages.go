package table

import (
	"bytes"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// pagesOf returns the bytes of a column's pages within one row group, and where they start in the file.
func pagesOf(data []byte, chunk *format.ColumnMetaData) (pages []byte, start int64) {
	start = chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	return data[start : start+chunk.TotalCompressedSize], start
}

func cutPage(pages []byte) (header format.PageHeader, body, rest []byte, err error) {
	reader := new(thrift.CompactProtocol).NewReaderFromBytes(pages)
	if err := thrift.NewDecoder(reader).Decode(&header); err != nil {
		return header, nil, nil, err
	}
	pages, size := pages[reader.BytesRead():], int(header.CompressedPageSize)
	if size < 0 || size > len(pages) {
		return header, nil, nil, errors.New("a page is cut short")
	}
	return header, pages[:size], pages[size:], nil
}

// pagesWithValues opens a column's pages, less those whose header says that they hold no value. The library fails
// on some of those, such as one with no bytes to decompress. nullsBefore counts the nulls that are left out
// before each data page that remains, and lastly those at the end.
func pagesWithValues(data []byte, chunk *parquet.FileColumnChunk, metadata *format.ColumnMetaData) (_ parquet.Pages, nullsBefore []int, err error) {
	pages, start := pagesOf(data, metadata)
	kept, nullsBefore := make([]byte, 0, len(pages)), []int{0}
	for len(pages) > 0 {
		header, _, rest, err := cutPage(pages)
		if err != nil {
			return nil, nil, err
		}
		page, v2 := pages[:len(pages)-len(rest)], header.DataPageHeaderV2.V
		switch pages = rest; {
		case header.Type == format.DictionaryPage:
			kept = append(kept, page...)
		case header.Type == format.DataPage && header.DataPageHeader.V.NumValues == 0,
			header.Type == format.DataPageV2 && v2.NumValues == v2.NumNulls:
			nullsBefore[len(nullsBefore)-1] += int(v2.NumNulls)
		default:
			kept, nullsBefore = append(kept, page...), append(nullsBefore, 0)
		}
	}
	// The library looks for the pages at their place in the file, so the reader shifts them there.
	return chunk.PagesFrom(io.NewSectionReader(bytes.NewReader(kept), -start, start+int64(len(kept)))), nullsBefore, nil
}
