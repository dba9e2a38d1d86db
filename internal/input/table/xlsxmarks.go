package table

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// cellKind is how a sheet stores a cell.
type cellKind byte

const (
	textCell cellKind = iota
	numberCell
	dateCell
	booleanCell
)

type sheetCell struct {
	value string
	kind  cellKind
}

// sheetMarks holds what excelize's streaming reader does not tell, and its
// other reader tells only with the whole sheet in memory. Without it the text
// 1.250 would pass for a number, and a formula never calculated, a merged cell
// or the lost end of a damaged sheet for empty cells.
type sheetMarks struct {
	kinds    map[int][]cellKind     // by line
	formulas map[int]map[int]string // those without a result, by line and column
	merges   map[int][]merge        // by first line
	running  []merge                // those that reach the current line
}

// merge is a cell that spans several rows.
type merge struct {
	col, lastLine int
	cell          sheetCell
}

// cells joins a row's values to their marks. Call it for each line in turn.
func (m *sheetMarks) cells(line int, values []string) []sheetCell {
	cells := make([]sheetCell, 0, len(values))
	at := func(col int) *sheetCell {
		cells = append(cells, make([]sheetCell, max(0, col+1-len(cells)))...)
		return &cells[col]
	}
	kinds := m.kinds[line]
	for col, value := range values {
		at(col).value = value
		if col < len(kinds) {
			cells[col].kind = kinds[col]
		}
	}
	for col, formula := range m.formulas[line] {
		*at(col) = sheetCell{value: "=" + formula}
	}
	running := m.running[:0]
	for _, above := range m.running {
		if len(values) > 0 {
			*at(above.col) = above.cell
		}
		if above.lastLine > line {
			running = append(running, above)
		}
	}
	// A merged label holds for each of its rows. A merged amount might be their
	// sum, so it is made unreadable as a number instead of being repeated.
	for _, started := range m.merges[line] {
		if started.cell = *at(started.col); started.cell.kind == numberCell && started.cell.value != "" {
			started.cell = sheetCell{value: started.cell.value + " (merged with the cell above)"}
		}
		running = append(running, started)
	}
	m.running = running
	return cells
}

// sheetScan is the state of one pass over a sheet's XML.
type sheetScan struct {
	*sheetMarks
	workbook
	line, col, cells int
	kinds            []cellKind
	element          string // the innermost open one
	formula          *strings.Builder
	hasResult        bool
	givesText        bool // the cell is a formula of text, whose result may be empty
}

func (w workbook) scanSheet(sheet string, g *grid) (*sheetMarks, error) {
	name, err := w.sheetPart(sheet)
	if err != nil {
		return nil, err
	}
	part, err := w.archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer part.Close()
	s := sheetScan{workbook: w, sheetMarks: &sheetMarks{kinds: map[int][]cellKind{}, formulas: map[int]map[int]string{}, merges: map[int][]merge{}}}
	decoder := xml.NewDecoder(bufio.NewReader(part))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return s.sheetMarks, nil
		}
		if err == nil {
			err = s.take(token)
		}
		if err == nil {
			err = g.checkSize(s.line, int64(s.line), int64(s.col), int64(s.cells))
		}
		if err != nil {
			return nil, err
		}
	}
}

func (s *sheetScan) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		s.element = token.Name.Local
		return s.start(token)
	case xml.CharData:
		if s.element == "f" && s.formula != nil {
			s.formula.Write(token)
		}
		s.hasResult = s.hasResult || s.element == "v" || s.element == "t"
	case xml.EndElement:
		s.element = ""
		if token.Name.Local == "c" && s.formula != nil && !s.hasResult {
			if s.formulas[s.line] == nil {
				s.formulas[s.line] = map[int]string{}
			}
			s.formulas[s.line][s.col-1] = s.formula.String()
		}
		if token.Name.Local == "row" {
			s.sheetMarks.kinds[s.line], s.kinds = s.kinds, nil
		}
	}
	return nil
}

func (s *sheetScan) start(element xml.StartElement) (err error) {
	switch element.Name.Local {
	case "row":
		above := s.line
		s.line, s.col = s.line+1, 0
		if r := attribute(element, "r"); r != "" {
			if s.line, err = strconv.Atoi(r); s.line <= above {
				return fmt.Errorf("row %s comes after row %d", quote(r), above)
			}
		}
	case "c":
		return s.startCell(element)
	case "v":
		s.hasResult = s.givesText
	case "f":
		s.formula = &strings.Builder{}
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		col, first, badFrom := excelize.CellNameToCoordinates(from)
		_, last, badTo := excelize.CellNameToCoordinates(to)
		if badFrom == nil && badTo == nil && last > first {
			s.merges[first] = append(s.merges[first], merge{col: col - 1, lastLine: last})
		}
	}
	return err
}

func (s *sheetScan) startCell(element xml.StartElement) (err error) {
	before := s.col
	s.col++
	if r := attribute(element, "r"); r != "" {
		if s.col, _, err = excelize.CellNameToCoordinates(r); err != nil || s.col <= before {
			return fmt.Errorf("the cell %s is out of order", quote(r))
		}
	}
	kind, stored := textCell, attribute(element, "t")
	switch stored {
	case "", "n":
		kind = numberCell
		if style, _ := strconv.Atoi(attribute(element, "s")); s.showsDate(style) {
			kind = dateCell
		}
	case "b":
		kind = booleanCell
	}
	s.kinds = append(append(s.kinds, make([]cellKind, s.col-1-before)...), kind)
	s.cells += s.col - before
	s.formula, s.hasResult = nil, false
	s.givesText = stored == "str"
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// sheetPart returns the name of a sheet's XML in the archive.
func (w workbook) sheetPart(sheet string) (string, error) {
	id := ""
	for _, s := range w.WorkBook.Sheets.Sheet {
		if s.Name == sheet {
			id = s.ID
		}
	}
	for _, file := range w.archive.File {
		folder, name := path.Split(file.Name)
		if path.Base(folder) != "_rels" || !strings.HasPrefix(name, "workbook") {
			continue
		}
		var links struct {
			Relationship []struct {
				ID     string `xml:"Id,attr"`
				Target string `xml:"Target,attr"`
			}
		}
		content, err := fs.ReadFile(w.archive, file.Name)
		if err == nil {
			err = xml.Unmarshal(content, &links)
		}
		if err != nil {
			return "", err
		}
		for _, link := range links.Relationship {
			if absolute, ok := strings.CutPrefix(link.Target, "/"); link.ID == id && ok {
				return absolute, nil
			} else if link.ID == id {
				return path.Join(folder, "..", link.Target), nil
			}
		}
	}
	return "", fmt.Errorf("the sheet %s is missing", quote(sheet))
}
