package table

import (
	"github.com/riskagg/aggregate/internal/input/problem"
)

// Inline reads CSV text that stands inside another file, from firstLine on.
// Nothing is guessed or left out: commas separate the cells, numbers have a
// decimal point, the first row is the header and every other row is data.
func Inline(name string, firstLine int, text string) (*Table, error) {
	g := &grid{name: name, delimiter: ',', named: true}
	g.text.Grow(len(text))
	s := scanner{rest: []byte(text), delimiter: ',', line: firstLine}
	for len(s.rest) > 0 {
		if err := g.scanRecord(&s); err != nil {
			return nil, err
		}
	}
	if len(g.records) < 2 {
		return nil, problem.At(name, firstLine, "a table needs a header and at least one row")
	}
	header := g.records[0]
	t := &Table{Name: name, HeaderLine: int(header.line), options: Options{Name: name, Decimal: Point}, grid: g, rows: g.records[1:]}
	if err := g.checkWidths(header, t.rows); err != nil {
		return nil, err
	}
	if err := t.nameColumns(header); err != nil {
		return nil, err
	}
	t.settleDecimals()
	return t, nil
}
