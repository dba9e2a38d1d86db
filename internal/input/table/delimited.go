package table

import (
	"bytes"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// readDelimited reads CSV and its relatives.
func (g *grid) readDelimited(data []byte, o Options) error {
	text, warnings, err := decode(data, o, "give the code page, as in "+o.setting("encoding", "windows-1250")+", or save it as UTF-8")
	if err != nil {
		return err
	}
	g.warnings = warnings
	s := scanner{rest: text, line: 1}
	if s.delimiter = declaredDelimiter(text); s.delimiter != 0 {
		_, s.rest, _ = bytes.Cut(text, []byte("\n"))
		s.line++
	} else {
		s.delimiter = findDelimiter(text)
	}
	g.delimiter = s.delimiter
	lines := bytes.Count(text, []byte("\n")) + 1
	g.text.Grow(len(text))
	g.records = make([]record, 0, min(lines, maxRows))
	g.ends = make([]uint32, 0, min(lines+bytes.Count(text, []byte{s.delimiter}), maxCells))
	for len(s.rest) > 0 {
		if err := g.scanRecord(&s); err != nil {
			return err
		}
	}
	return nil
}

func (g *grid) scanRecord(s *scanner) error {
	line := s.line
	for more := true; more && g.open.fields <= maxColumns; {
		var field []byte
		at := s.line
		field, more = s.field()
		switch {
		case s.unclosed:
			return problem.At(g.name, at, "the quotation mark before %s is not closed; inside quotes, write one as two", quote(string(field)))
		case len(field) > maxCellBytes:
			return problem.At(g.name, at, "a cell is longer than the limit of %d KiB: %s", maxCellBytes>>10, quote(string(field)))
		case s.line > at && g.holdsRows(field):
			g.warn(int32(at), "a quoted cell runs over several lines and seems to hold whole rows: %s; check the quotation marks", quote(string(field)))
		}
		g.add(field)
	}
	return g.closeRecord(line)
}

// holdsRows reports whether a quoted cell has as many separators as a row,
// which is what two stray quotation marks on different lines leave.
func (g *grid) holdsRows(field []byte) bool {
	if len(g.records) == 0 || !bytes.Contains(field, []byte("\n")) {
		return false
	}
	return bytes.Count(field, []byte{g.delimiter}) >= max(1, int(g.records[len(g.records)-1].fields)-1)
}

// scanner splits text into fields. encoding/csv does not serve: its strict mode
// refuses padding around quotes and the inch mark in 5" pipe, and its lazy mode
// lets an unclosed quote swallow the rest of the file without a word.
type scanner struct {
	rest      []byte
	delimiter byte
	line      int
	unclosed  bool // the last field opened a quote that does not close
}

// field returns the next field and whether its record goes on.
func (s *scanner) field() (field []byte, more bool) {
	field, quoted := s.quoted()
	if !quoted {
		end := 0
		for end < len(s.rest) && !s.ends(s.rest[end]) {
			end++
		}
		field, s.rest = s.rest[:end], s.rest[end:]
	}
	if len(s.rest) == 0 {
		return field, false
	}
	if more = s.rest[0] != '\n'; !more {
		s.line++
	}
	s.rest = s.rest[1:]
	return field, more
}

func (s *scanner) ends(b byte) bool { return b == s.delimiter || b == '\n' }

func (s *scanner) skipPadding(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t') && text[0] != s.delimiter {
		text = text[1:]
	}
	return text
}

// quoted reads a field in quotes, if one comes next.
func (s *scanner) quoted() (field []byte, ok bool) {
	text := s.skipPadding(s.rest)
	// Exporters write ="007" to keep Excel from dropping the zeros.
	if len(text) > 1 && text[0] == '=' {
		text = text[1:]
	}
	if len(text) == 0 || text[0] != '"' {
		return nil, false
	}
	text = text[1:]
	end, doubled := closingQuote(text)
	field = text[:end]
	breaks := bytes.Count(field, []byte("\n"))
	after := s.skipPadding(text[min(end+1, len(text)):])
	closed := end < len(text) && (len(after) == 0 || s.ends(after[0]))
	if !closed && end < len(text) && breaks == 0 && bytes.IndexByte(field, s.delimiter) < 0 {
		return nil, false // plain text that starts with a quotation, as in "Best" estimate
	}
	s.rest, s.line, s.unclosed = after, s.line+breaks, !closed
	if doubled {
		field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
	}
	return field, true
}

// closingQuote finds the first quote that is not doubled, or the end of text.
func closingQuote(text []byte) (end int, doubled bool) {
	for {
		next := bytes.IndexByte(text[end:], '"')
		if next < 0 {
			return len(text), doubled
		}
		end += next
		if end+1 == len(text) || text[end+1] != '"' {
			return end, doubled
		}
		end, doubled = end+2, true
	}
}
