package columnar

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

const parquetMagic = "PAR1"

// parquetWriter hands whole pages to Arrow's page writer. Arrow's column
// writers would copy every number twice more and hash every repeat of a text,
// which together cost more than simulating the draws does.
type parquetWriter struct {
	sink   Sink
	fields []Field
	codec  compress.Compression
	footer *metadata.FileMetaDataBuilder
	groups int

	pages      pages
	compressed bytes.Buffer
}

// NewParquetWriter starts a Parquet file. Snappy shrinks tables of figures, but not draws.
func NewParquetWriter(sink Sink, fields []Field, snappy bool) (Writer, error) {
	nodes := make(schema.FieldList, len(fields))
	for i, field := range fields {
		var err error
		if nodes[i], err = parquetNode(field); err != nil {
			return nil, err
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
	if err != nil {
		return nil, err
	}
	w := &parquetWriter{sink: sink, fields: fields, codec: compress.Codecs.Uncompressed}
	if snappy {
		w.codec = compress.Codecs.Snappy
	}
	properties := parquet.NewWriterProperties(parquet.WithVersion(parquet.V1_0), parquet.WithCompression(w.codec))
	w.footer = metadata.NewFileMetadataBuilder(schema.NewSchema(root), properties, nil)
	_, err = io.WriteString(sink, parquetMagic)
	return w, err
}

func parquetNode(field Field) (schema.Node, error) {
	repetition := parquet.Repetitions.Required
	if field.Nullable {
		repetition = parquet.Repetitions.Optional
	}
	var logical schema.LogicalType = schema.NoLogicalType{}
	var physical parquet.Type
	switch field.Type {
	case Double:
		physical = parquet.Types.Double
	case Int64:
		physical = parquet.Types.Int64
	case Date:
		physical, logical = parquet.Types.Int32, schema.DateLogicalType{}
	case Bool:
		physical = parquet.Types.Boolean
	case Text:
		physical, logical = parquet.Types.ByteArray, schema.StringLogicalType{}
	}
	return schema.NewPrimitiveNodeLogical(field.Name, repetition, logical, physical, -1, -1)
}

func (w *parquetWriter) Write(batch Batch) error {
	if batch.Rows == 0 {
		return nil
	}
	group := w.footer.AppendRowGroup()
	group.SetNumRows(batch.Rows)
	var size int64
	for i, field := range w.fields {
		chunk := group.NextColumnChunk()
		if err := w.writeChunk(chunk, field, batch.Columns[i], batch.Rows); err != nil {
			return err
		}
		size += chunk.Contents().MetaData.TotalUncompressedSize
	}
	w.groups++
	return group.Finish(size, int16(w.groups-1))
}

func (w *parquetWriter) writeChunk(chunk *metadata.ColumnChunkMetaDataBuilder, field Field, c Column, rows int) error {
	w.pages.encode(field, c, rows)
	if max(len(w.pages.data), len(w.pages.dictionary)) > math.MaxInt32/2 {
		return fmt.Errorf("column %s has more text than a Parquet page holds", field.Name)
	}
	pager, err := file.NewPageWriter(w.sink, w.codec, compress.DefaultCompressionLevel, chunk, -1, -1, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	encoding := parquet.Encodings.Plain
	if w.pages.entries > 0 {
		encoding = parquet.Encodings.PlainDict
		dictionary := file.NewDictionaryPage(memory.NewBufferBytes(w.pages.dictionary), int32(w.pages.entries), encoding)
		if _, err := pager.WriteDictionaryPage(dictionary); err != nil {
			return err
		}
	}
	if w.pages.entries == 1 && c.Null == nil {
		// With these, a query for one run or scenario skips the others' files.
		only := []byte(c.Texts[0])
		chunk.SetStats(metadata.EncodedStatistics{HasMin: true, Min: only, HasMax: true, Max: only, HasNullCount: true})
	}
	data := w.pages.data
	if pager.HasCompressor() {
		data = pager.Compress(&w.compressed, data)
	}
	levels := parquet.Encodings.RLE
	page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(rows), encoding, levels, levels, int32(len(w.pages.data)))
	if _, err := pager.WriteDataPage(page); err != nil {
		return err
	}
	return pager.Close(w.pages.entries > 0, false)
}

func (w *parquetWriter) Close() error {
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	size, err := footer.WriteTo(w.sink, nil)
	if err != nil {
		return err
	}
	_, err = w.sink.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), parquetMagic...))
	return err
}
