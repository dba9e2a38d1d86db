package table

import (
	"bufio"
	"cmp"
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

// sheetScan is the state of one pass over a sheet's XML.
type sheetScan struct {
	*sheetMarks
	workbook
	line, col, cells int
	kinds            []cellKind
	element          string // the innermost open one
	formula          *strings.Builder
	hasResult        bool
	isZero           bool // the result is 0
	givesText        bool // the cell is a formula of text, whose result may be empty

	// In a workbook that asks to be calculated: the formulas that hold 0, and the
	// columns with any other result. Scripts write 0 in place of a result.
	zeros      []formulaCell
	calculated map[int]bool
	firstLine  int // of a formula with another result
}

type formulaCell struct {
	line, col int
	formula   string
}

func (s *sheetScan) markUncalculated(c formulaCell) {
	if s.formulas[c.line] == nil {
		s.formulas[c.line] = map[int]string{}
	}
	s.formulas[c.line][c.col] = c.formula
}

func (s *sheetScan) endFormula() {
	cell := formulaCell{s.line, s.col - 1, s.formula.String()}
	switch {
	case !s.hasResult:
		s.markUncalculated(cell)
	case s.stale && s.isZero:
		s.zeros = append(s.zeros, cell)
	case s.stale:
		s.calculated[cell.col], s.firstLine = true, cmp.Or(s.firstLine, s.line)
	}
}

// finish takes a column whose formulas all hold 0 for one that was never calculated.
func (s *sheetScan) finish(g *grid) *sheetMarks {
	for _, cell := range s.zeros {
		if !s.calculated[cell.col] {
			s.markUncalculated(cell)
		}
	}
	if s.firstLine > 0 {
		g.warn(int32(s.firstLine), "the workbook was saved without being calculated, so the results of its formulas may be out of date; "+
			"open it in a spreadsheet, recalculate it and save it again")
	}
	return s.sheetMarks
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
	s := sheetScan{workbook: w, calculated: map[int]bool{}, sheetMarks: &sheetMarks{kinds: map[int][]cellKind{}, formulas: map[int]map[int]string{}, merges: map[int][]merge{}}}
	decoder := xml.NewDecoder(bufio.NewReader(part))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return s.finish(g), nil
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
		s.isZero = s.isZero || s.element == "v" && string(token) == "0"
	case xml.EndElement:
		s.element = ""
		if token.Name.Local == "c" && s.formula != nil {
			s.endFormula()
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
		lastCol, last, badTo := excelize.CellNameToCoordinates(to)
		if badFrom == nil && badTo == nil {
			s.merges[first] = append(s.merges[first], merge{col: col - 1, lastCol: lastCol - 1, lastLine: last})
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
	s.formula, s.hasResult, s.isZero = nil, false, false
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
