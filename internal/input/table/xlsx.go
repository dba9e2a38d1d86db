package table

import (
	"archive/zip"
	"bytes"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// workbook is an open XLSX file.
type workbook struct {
	*excelize.File
	archive  *zip.Reader
	from1904 bool
	stale    bool         // its writer did not calculate it, and asks the spreadsheet to
	isDate   map[int]bool // by style
}

// readWorkbook reads one sheet. It takes the stored values, never the rounded
// ones that the cells show.
func (g *grid) readWorkbook(data []byte, o Options) (err error) {
	defer g.catchDamage("XLSX workbook", &err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(archive.File, isWorkbookPart) {
		return problem.At(g.name, 0, "this is a ZIP archive, or a workbook of another kind such as .ods or .xlsb; unpack it, or save it as .xlsx or CSV")
	}
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, maxFileBytes+1); unpacked > maxFileBytes {
			return problem.At(g.name, 0, "the workbook unpacks to more than the limit of %d MiB; save the sheet as CSV", maxFileBytes>>20)
		}
	}
	// The second limit keeps excelize from spilling sheets into temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxFileBytes, UnzipXMLSizeLimit: maxFileBytes})
	if err != nil {
		return err
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return err
	}
	w := workbook{File: file, archive: archive, from1904: properties.Date1904 != nil && *properties.Date1904, isDate: map[int]bool{}}
	if calc := file.WorkBook.CalcPr; calc != nil {
		w.stale = calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad || calc.CalcOnSave != nil && !*calc.CalcOnSave
	}
	if o.Sheet == "" {
		return g.readFirstSheet(w, o)
	}
	at, err := newLabels(w.GetSheetList()).find(o.Sheet)
	if err != nil {
		return problem.At(g.name, 0, "no sheet %v", err)
	}
	return g.readSheet(w, w.GetSheetList()[at])
}

func isWorkbookPart(part *zip.File) bool {
	return strings.HasPrefix(path.Base(part.Name), "workbook") && path.Ext(part.Name) == ".xml"
}

// catchDamage turns a library's error or panic into a problem of the file.
func (g *grid) catchDamage(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = problem.At(g.name, 0, "the file is not a valid %s, or it is damaged (%v)", format, cause)
	} else if *err != nil && !problem.Is(*err) {
		*err = problem.At(g.name, 0, "the file is not a valid %s, or it is damaged (%v)", format, *err)
	}
}

func (g *grid) readSheet(w workbook, sheet string) error {
	marks, err := w.scanSheet(sheet, g)
	if err != nil {
		return err
	}
	rows, err := w.Rows(sheet)
	if err != nil {
		return err
	}
	defer rows.Close()
	var hidden tally
	var buffer []byte
	for line := 1; rows.Next(); line++ {
		isHidden := rows.GetRowOpts().Hidden
		values, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		for _, cell := range marks.cells(line, values) {
			var isNumber bool
			if buffer, isNumber = w.appendCell(buffer[:0], cell); isNumber {
				g.addNumber(buffer)
			} else {
				g.add(buffer)
			}
			if g.text.Len() > maxFileBytes {
				break
			}
		}
		if isHidden && g.open.cells > 0 {
			hidden.note(line)
		}
		if err := g.closeRecord(line); err != nil {
			return err
		}
	}
	if hidden.cells > 0 {
		g.warn(int32(hidden.first), "the sheet has %s, read like the others; delete any that should not count", text.Counted(hidden.cells, "hidden row"))
	}
	return rows.Error()
}

func (w workbook) appendCell(text []byte, cell sheetCell) (_ []byte, isNumber bool) {
	if cell.kind == booleanCell && cell.value != "" {
		return appendTruth(text, cell.value != "0"), false
	}
	if cell.kind == numberCell || cell.kind == dateCell {
		x, err := strconv.ParseFloat(cell.value, 64)
		if err == nil && cell.kind == numberCell {
			return appendFloat(text, x, 64), true
		}
		if at, outside := excelize.ExcelDateToTime(x, w.from1904); err == nil && outside == nil {
			return appendTime(text, at.Round(time.Millisecond)), false
		}
	}
	return append(text, cell.value...), false
}

// showsDate reports whether a style's number format is that of a date (ECMA-376, part 1, 18.8.30).
func (w workbook) showsDate(styleID int) bool {
	isDate, known := w.isDate[styleID]
	if known {
		return isDate
	}
	if style, err := w.GetStyle(styleID); err == nil && style.CustomNumFmt != nil {
		isDate = isDateFormat(*style.CustomNumFmt)
	} else if err == nil {
		id := style.NumFmt
		isDate = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58
	}
	w.isDate[styleID] = isDate
	return isDate
}

// isDateFormat looks for day or year codes outside quotes, brackets and escapes.
func isDateFormat(format string) bool {
	for i := 0; i < len(format); i++ {
		switch format[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + strings.IndexByte(format[i+1:], '"')
		case '[':
			i += 1 + strings.IndexByte(format[i+1:], ']')
		case '#', '0':
			return false
		case 'd', 'D', 'y', 'Y':
			return true
		}
	}
	return false
}
