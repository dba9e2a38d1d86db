package table

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// parquetColumn adds its next cell to a grid.
type parquetColumn func(*grid) error

// batchReader is what the library's readers of each physical type have in common.
type batchReader[T any] interface {
	file.ColumnChunkReader
	ReadBatch(size int64, values []T, definitions, repetitions []int16) (rows int64, present int, err error)
}

func newParquetColumn(chunk file.ColumnChunkReader) parquetColumn {
	logical := chunk.Descriptor().LogicalType()
	switch r := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		return columnOf(r, true, func(text []byte, x float64) []byte { return appendFloat(text, x, 64) })
	case *file.Float32ColumnChunkReader:
		return columnOf(r, true, func(text []byte, x float32) []byte { return appendFloat(text, float64(x), 32) })
	case *file.Int64ColumnChunkReader:
		return columnOf(r, true, func(text []byte, x int64) []byte { return appendInteger(text, x, uint64(x), logical) })
	case *file.Int32ColumnChunkReader:
		return columnOf(r, true, func(text []byte, x int32) []byte { return appendInteger(text, int64(x), uint64(uint32(x)), logical) })
	case *file.Int96ColumnChunkReader:
		return columnOf(r, false, func(text []byte, x parquet.Int96) []byte { return appendTime(text, x.ToTime().UTC()) })
	case *file.BooleanColumnChunkReader:
		return columnOf(r, false, func(text []byte, x bool) []byte { return append(text, strings.ToUpper(strconv.FormatBool(x))...) })
	case *file.ByteArrayColumnChunkReader:
		return bytesColumnOf[parquet.ByteArray](r, logical)
	case *file.FixedLenByteArrayColumnChunkReader:
		return bytesColumnOf[parquet.FixedLenByteArray](r, logical)
	}
	return func(*grid) error {
		return fmt.Errorf("column %s has an unknown type", quote(chunk.Descriptor().Path()))
	}
}

func columnOf[T any](r batchReader[T], isNumber bool, format func([]byte, T) []byte) parquetColumn {
	valueBuffer, levelBuffer := make([]T, parquetBatch), make([]int16, parquetBatch)
	var values []T
	var levels []int16
	var text []byte
	defined := r.Descriptor().MaxDefinitionLevel()
	return func(g *grid) error {
		if len(levels) == 0 {
			rows, present, err := r.ReadBatch(parquetBatch, valueBuffer, levelBuffer, nil)
			if err != nil || rows == 0 {
				return cmp.Or(err, r.Err(), io.ErrUnexpectedEOF)
			}
			values, levels = valueBuffer[:present], levelBuffer[:rows]
		}
		text = text[:0]
		if levels[0] == defined {
			text, values = format(text, values[0]), values[1:]
		}
		levels = levels[1:]
		if len(text) > maxCellBytes {
			return problem.At(g.name, 0, "a cell is longer than the limit of %d KiB: %s", maxCellBytes>>10, quote(string(text)))
		}
		if isNumber {
			g.addNumber(text)
		} else {
			g.add(text)
		}
		return nil
	}
}

func bytesColumnOf[T ~[]byte](r batchReader[T], logical schema.LogicalType) parquetColumn {
	decimal, isDecimal := logical.(*schema.DecimalLogicalType)
	_, isUUID := logical.(schema.UUIDLogicalType)
	return columnOf(r, isDecimal, func(text []byte, value T) []byte {
		if isUUID {
			return fmt.Appendf(text, "%x-%x-%x-%x-%x", value[:4], value[4:6], value[6:8], value[8:10], value[10:])
		}
		if !isDecimal {
			return append(text, bytes.ToValidUTF8(value, []byte("\ufffd"))...)
		}
		// Decimals are big-endian two's complement.
		x := new(big.Int).SetBytes(value)
		if len(value) > 0 && value[0] >= 0x80 {
			x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		return appendScale(x.Append(text, 10), decimal.Scale())
	})
}

func appendScale(text []byte, scale int32) []byte {
	if scale == 0 {
		return text
	}
	x, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", text, -scale), 64) // an overflow gives Inf, which no caller accepts
	return appendFloat(text[:0], x, 64)
}

// appendInteger writes what an integer stands for under its logical type.
func appendInteger(text []byte, x int64, unsigned uint64, logical schema.LogicalType) []byte {
	switch logical := logical.(type) {
	case *schema.DecimalLogicalType:
		return appendScale(strconv.AppendInt(text, x, 10), logical.Scale())
	case schema.DateLogicalType:
		return appendTime(text, time.Unix(x*24*60*60, 0).UTC())
	case *schema.TimestampLogicalType:
		at := time.Unix(0, x)
		if logical.TimeUnit() == schema.TimeUnitMillis {
			at = time.UnixMilli(x)
		} else if logical.TimeUnit() == schema.TimeUnitMicros {
			at = time.UnixMicro(x)
		}
		return appendTime(text, at.UTC())
	case *schema.IntLogicalType:
		if !logical.IsSigned() {
			return strconv.AppendUint(text, unsigned, 10)
		}
	}
	return strconv.AppendInt(text, x, 10)
}
