package columnar

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"time"
)

type jsonWriter struct {
	out    *bufio.Writer
	fields []Field
	quoted map[string][]byte
	rows   int
}

// NewJSONWriter starts a JSON list, with an object on a line for each row.
func NewJSONWriter(out *bufio.Writer, fields []Field) Writer {
	return &jsonWriter{out: out, fields: fields, quoted: map[string][]byte{}}
}

func (w *jsonWriter) Write(batch Batch) error {
	for row := range batch.Rows {
		line := append(w.out.AvailableBuffer(), ",\n    {"...)
		if w.rows == 0 {
			line[0] = '['
		}
		w.rows++
		for i, field := range w.fields {
			if i > 0 {
				line = append(line, ", "...)
			}
			line = append(append(append(line, '"'), field.Name...), `": `...)
			var err error
			if line, err = w.appendValue(line, field.Type, batch.Columns[i], row); err != nil {
				return fmt.Errorf("column %s: %w", field.Name, err)
			}
		}
		if _, err := w.out.Write(append(line, '}')); err != nil {
			return err
		}
	}
	return nil
}

func (w *jsonWriter) appendValue(line []byte, t Type, c Column, row int) ([]byte, error) {
	if c.IsNull(row) {
		return append(line, "null"...), nil
	}
	switch t {
	case Int64:
		return strconv.AppendInt(line, at(c.Ints, row), 10), nil
	case Bool:
		return strconv.AppendBool(line, at(c.Ints, row) != 0), nil
	case Date:
		return time.Unix(at(c.Ints, row)*secondsPerDay, 0).UTC().AppendFormat(line, `"`+time.DateOnly+`"`), nil
	case Text:
		text := at(c.Texts, row)
		quoted, known := w.quoted[text]
		var err error
		if !known {
			quoted, err = json.Marshal(text)
			w.quoted[text] = quoted
		}
		return append(line, quoted...), err
	default:
		x := at(c.Doubles, row)
		if size := math.Abs(x); size >= 1e-6 && size < 1e21 {
			return strconv.AppendFloat(line, x, 'f', -1, 64), nil
		}
		number, err := json.Marshal(x)
		return append(line, number...), err
	}
}

func (w *jsonWriter) Close() error {
	end := "\n  ]"
	if w.rows == 0 {
		end = "[]"
	}
	_, err := w.out.WriteString(end)
	return err
}
