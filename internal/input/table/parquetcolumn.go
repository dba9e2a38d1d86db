package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// parquetBatch is how many values are decoded from a column at a time.
const parquetBatch = 256

// parquetColumn is a column of a file, or else one whose only value is in a folder's name.
type parquetColumn struct {
	name     string
	leaf     *parquet.Column
	constant string
}

// parquetCursor reads a column's cells within one row group.
type parquetCursor struct {
	logical        format.LogicalTypeValue
	pages          parquet.Pages // nil if every cell is text
	nullsBefore    []int         // for each page still to be read; see pagesWithValues
	page           parquet.ValueReader
	release        func()
	batch, waiting []parquet.Value
	text           []byte
}

func (c parquetColumn) open(data []byte, group parquet.RowGroup, metadata *format.RowGroup) (parquetCursor, error) {
	if c.leaf == nil {
		return parquetCursor{text: []byte(c.constant)}, nil
	}
	chunk := group.ColumnChunks()[c.leaf.Index()].(*parquet.FileColumnChunk)
	pages, nullsBefore, err := pagesWithValues(data, chunk, &metadata.Columns[c.leaf.Index()].MetaData)
	if err != nil {
		return parquetCursor{}, err
	}
	cursor := parquetCursor{pages: pages, nullsBefore: nullsBefore, release: func() {}, batch: make([]parquet.Value, parquetBatch)}
	if logical := c.leaf.Type().LogicalType(); logical != nil {
		cursor.logical = logical.Value
	}
	return cursor, nil
}

func (c *parquetCursor) Close() error {
	if c.pages == nil {
		return nil
	}
	c.release()
	return c.pages.Close()
}

// refill decodes the next batch.
func (c *parquetCursor) refill() error {
	for {
		if c.page != nil {
			n, err := c.page.ReadValues(c.batch)
			if c.waiting = c.batch[:n]; err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			if n > 0 {
				return nil
			}
		}
		if nulls := min(c.nullsBefore[0], len(c.batch)); nulls > 0 {
			c.waiting, c.nullsBefore[0] = c.batch[:nulls], c.nullsBefore[0]-nulls
			clear(c.waiting) // The zero Value is a null.
			return nil
		}
		page, err := c.pages.ReadPage()
		if err != nil {
			return err
		}
		c.release()
		c.page, c.release, c.nullsBefore = page.Values(), func() { parquet.Release(page) }, c.nullsBefore[1:]
	}
}

// addNext adds the column's next cell to a grid.
func (c *parquetCursor) addNext(g *grid) error {
	isNumber := false
	if c.pages != nil {
		if len(c.waiting) == 0 {
			if err := c.refill(); err != nil {
				return err
			}
		}
		c.text, isNumber = appendValue(c.text[:0], c.waiting[0], c.logical)
		c.waiting = c.waiting[1:]
	}
	if len(c.text) > maxCellBytes {
		return problem.At(g.name, 0, "a cell is longer than the limit of %d KiB: %s", maxCellBytes>>10, quote(string(c.text)))
	}
	if isNumber {
		g.addNumber(c.text)
	} else {
		g.add(c.text)
	}
	return nil
}

// appendValue writes what a value stands for under its logical type. Under an unknown type it writes the value as stored.
func appendValue(text []byte, v parquet.Value, logical format.LogicalTypeValue) (_ []byte, isNumber bool) {
	switch {
	case v.IsNull():
		return text, false
	case v.Kind() == parquet.Boolean:
		return appendTruth(text, v.Boolean()), false
	case v.Kind() == parquet.Double:
		return appendFloat(text, v.Double(), 64), true
	case v.Kind() == parquet.Float:
		return appendFloat(text, float64(v.Float()), 32), true
	case v.Kind() == parquet.Int32:
		return appendInteger(text, int64(v.Int32()), uint64(v.Uint32()), logical), true
	case v.Kind() == parquet.Int64:
		return appendInteger(text, v.Int64(), v.Uint64(), logical), true
	case v.Kind() == parquet.Int96:
		// Spark's timestamp: nanoseconds in two words, then the Julian day.
		const julianDayOf1970 = 2_440_588
		words := v.Int96()
		return appendTime(text, time.Unix((int64(words[2])-julianDayOf1970)*secondsPerDay, int64(words[1])<<32|int64(words[0])).UTC()), false
	}
	value := v.ByteArray()
	switch logical := logical.(type) {
	case *format.UUIDType:
		return fmt.Appendf(text, "%x-%x-%x-%x-%x", value[:4], value[4:6], value[6:8], value[8:10], value[10:]), false
	case *format.DecimalType:
		// Decimals are big-endian two's complement.
		x := new(big.Int).SetBytes(value)
		if len(value) > 0 && value[0] >= 0x80 {
			x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		return appendScale(x.Append(text, 10), logical.Scale), true
	case *format.StringType, *format.EnumType, *format.JsonType:
	default:
		// Two binary keys must not become one name by losing their invalid bytes.
		if !utf8.Valid(value) {
			return fmt.Appendf(text, "0x%x", value), false
		}
	}
	return append(text, bytes.ToValidUTF8(value, []byte("\ufffd"))...), false
}

const secondsPerDay = 24 * 60 * 60

func appendScale(text []byte, scale int32) []byte {
	if scale == 0 {
		return text
	}
	x, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", text, -scale), 64) // an overflow gives Inf, which no caller accepts
	return appendFloat(text[:0], x, 64)
}

func appendInteger(text []byte, x int64, unsigned uint64, logical format.LogicalTypeValue) []byte {
	switch logical := logical.(type) {
	case *format.DecimalType:
		return appendScale(strconv.AppendInt(text, x, 10), logical.Scale)
	case *format.DateType:
		return appendTime(text, time.Unix(x*secondsPerDay, 0).UTC())
	case *format.TimestampType:
		at := time.Unix(0, x)
		switch logical.Unit.Value.(type) {
		case *format.MilliSeconds:
			at = time.UnixMilli(x)
		case *format.MicroSeconds:
			at = time.UnixMicro(x)
		}
		return appendTime(text, at.UTC())
	case *format.IntType:
		if !logical.IsSigned {
			return strconv.AppendUint(text, unsigned, 10)
		}
	}
	return strconv.AppendInt(text, x, 10)
}
