package columnar

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/endian"
)

// pages lays out one column of a batch as Parquet stores it. The layouts are
// those of Encodings.md in apache/parquet-format. Of its hybrid of runs and
// packed bits only the runs are used, which suits columns that mostly repeat.
type pages struct {
	data       []byte
	dictionary []byte // empty unless the column is text with a value in some row
	entries    int    // of the dictionary
	buffer     []byte // behind data, unless that is the column's own memory
}

func (p *pages) encode(field Field, c Column, rows int) {
	p.dictionary, p.entries = p.dictionary[:0], 0
	numbers := plainBytes(field, c, rows)
	if numbers != nil && !field.Nullable {
		p.data = numbers
		return
	}
	out := p.buffer[:0]
	if field.Nullable {
		out = appendLevels(out, c.Null, rows)
	}
	switch {
	case numbers != nil:
		out = append(out, numbers...)
	case field.Type == Text:
		out = p.appendTexts(out, c, rows)
	default:
		out = appendNumbers(out, field.Type, c, rows)
	}
	p.data, p.buffer = out, out
}

// plainBytes returns the column's own memory if that is already its plain encoding.
func plainBytes(field Field, c Column, rows int) []byte {
	switch {
	case c.Null != nil || endian.IsBigEndian:
		return nil
	case field.Type == Double && len(c.Doubles) == rows:
		return arrow.Float64Traits.CastToBytes(c.Doubles)
	case field.Type == Int64 && len(c.Ints) == rows:
		return arrow.Int64Traits.CastToBytes(c.Ints)
	}
	return nil
}

// appendRun appends n copies of a value that takes width bits.
func appendRun(out []byte, n, value, width int) []byte {
	out = binary.AppendUvarint(out, uint64(n)<<1)
	for shift := 0; shift < width; shift += 8 {
		out = append(out, byte(value>>shift))
	}
	return out
}

// appendLevels appends the definition levels, 1 for a value and 0 for a null, after their length.
func appendLevels(out []byte, null []bool, rows int) []byte {
	if null == nil {
		null = []bool{false}
	}
	start := len(out)
	out = append(out, 0, 0, 0, 0)
	for row := 0; row < rows; {
		n := run(null, row, rows)
		out = appendRun(out, n, int(Bit(!at(null, row))), 1)
		row += n
	}
	binary.LittleEndian.PutUint32(out[start:], uint32(len(out)-start-4))
	return out
}

func appendNumbers(out []byte, t Type, c Column, rows int) []byte {
	written := 0
	for row := range rows {
		if c.IsNull(row) {
			continue
		}
		switch t {
		case Double:
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(at(c.Doubles, row)))
		case Int64:
			out = binary.LittleEndian.AppendUint64(out, uint64(at(c.Ints, row)))
		case Date:
			out = binary.LittleEndian.AppendUint32(out, uint32(at(c.Ints, row)))
		default:
			if written%8 == 0 {
				out = append(out, 0)
			}
			out[len(out)-1] |= byte(at(c.Ints, row)) << (written % 8)
		}
		written++
	}
	return out
}

// appendTexts fills the dictionary and appends each row's place in it.
func (p *pages) appendTexts(out []byte, c Column, rows int) []byte {
	type repeat struct{ entry, n int }
	var repeats []repeat
	entries := map[string]int{}
	for row := 0; row < rows; {
		if c.IsNull(row) {
			row++
			continue
		}
		text, n := at(c.Texts, row), run(c.Texts, row, rows)
		if c.Null != nil {
			n = run(c.Null, row, row+n)
		}
		row += n
		entry, known := entries[text]
		if !known {
			entry = len(entries)
			entries[text] = entry
			p.dictionary = binary.LittleEndian.AppendUint32(p.dictionary, uint32(len(text)))
			p.dictionary = append(p.dictionary, text...)
		}
		repeats = append(repeats, repeat{entry, n})
	}
	if p.entries = len(entries); p.entries == 0 {
		return out
	}
	width := max(bits.Len(uint(p.entries-1)), 1)
	out = append(out, byte(width))
	for _, r := range repeats {
		out = appendRun(out, r.n, r.entry, width)
	}
	return out
}
