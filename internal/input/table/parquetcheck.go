package table

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	apache "github.com/apache/thrift/lib/go/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// The Parquet library allocates whatever a file declares, and running out of
// memory cannot be caught. So a file's sizes are checked here before it sees them.

// checkFooter walks the footer without storing it, which proves that its lists are as long as they say.
func checkFooter(data []byte) error {
	end := len(data) - len("sizePAR1")
	if end < 0 || !bytes.HasSuffix(data, []byte("PAR1")) {
		return errors.New("its end is missing")
	}
	size := int(binary.LittleEndian.Uint32(data[end:]))
	footer := &apache.TMemoryBuffer{Buffer: bytes.NewBuffer(data[max(0, end-size):end])}
	protocol := apache.NewTCompactProtocolConf(footer, &apache.TConfiguration{MaxMessageSize: maxFileBytes})
	return apache.SkipDefaultDepth(context.Background(), protocol, apache.STRUCT)
}

// checkPages holds the columns to be read against the limits, and their pages against their checksums.
func (g *grid) checkPages(data []byte, file *format.FileMetaData, columns []parquetColumn) error {
	rows, unpacked := int64(g.parquetRows), 0
	for _, group := range file.RowGroups {
		rows += max(0, min(group.NumRows, maxRows+1))
		if err := g.checkSize(0, rows, int64(len(columns)), rows*int64(len(columns))); err != nil {
			return err
		}
		for _, c := range columns {
			if c.leaf == nil || group.NumRows == 0 {
				continue
			}
			chunk := group.Columns[c.leaf.Index()].MetaData
			if chunk.Codec == format.LZO || chunk.Codec == format.Lz4 {
				return problem.At(g.name, 0, "Hadoop's %s compression is not supported; write the file with Snappy, zstd, gzip or LZ4_RAW", chunk.Codec)
			}
			for pages, _ := pagesOf(data, &chunk); len(pages) > 0; {
				header, body, rest, err := cutPage(pages)
				if unpacked += max(0, int(header.UncompressedPageSize)); err == nil && unpacked > maxFileBytes {
					return problem.At(g.name, 0, "the file unpacks to more than the limit of %d MiB", maxFileBytes>>20)
				}
				if err == nil {
					err = checkPage(&header, body, chunk.Codec)
				}
				if err != nil {
					return fmt.Errorf("column %s: %w", quote(c.name), err)
				}
				pages = rest
			}
		}
	}
	return nil
}

func checkPage(header *format.PageHeader, body []byte, codec format.CompressionCodec) error {
	v2 := header.DataPageHeaderV2.V
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body) {
		return errors.New("a page does not match its checksum")
	}
	if max(header.DataPageHeader.V.NumValues, header.DictionaryPageHeader.V.NumValues, v2.NumValues) > maxRows {
		return errors.New("a page declares too many values")
	}
	// The library answers a bad LZ4 block by doubling its buffer without end.
	if codec == format.Lz4Raw && (!v2.IsCompressed.Valid || v2.IsCompressed.V) {
		levels := v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength
		_, err := lz4.UncompressBlock(body[levels:], make([]byte, header.UncompressedPageSize))
		return err
	}
	return nil
}
