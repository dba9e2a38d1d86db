package export

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
)

// Widths are in characters.
const (
	filterButtonWidth = 6
	widestColumn      = 60
)

// workbook is a file under construction. It keeps its first error, so that the code which lays out a sheet need not ask after each cell.
type workbook struct {
	file   *excelize.File
	styles map[look]int
	amount format
	err    error
}

func (b *workbook) check(err error) { b.err = cmp.Or(b.err, err) }

func (b *workbook) style(l look) int {
	id, known := b.styles[l]
	if !known {
		var err error
		id, err = b.file.NewStyle(l.style())
		b.check(err)
		b.styles[l] = id
	}
	return id
}

// address names a cell, counting columns and rows from 1.
func (b *workbook) address(column, row int) string {
	name, err := excelize.CoordinatesToCellName(column, row)
	b.check(err)
	return name
}

func (e *exporter) writeWorkbook(ctx context.Context) error {
	b := &workbook{file: excelize.NewFile(), styles: map[look]int{}}
	defer b.file.Close()
	if err := e.writeSummary(b); err != nil {
		return err
	}
	for _, table := range e.tables {
		if err := e.writeSheets(ctx, b, table); err != nil {
			return err
		}
		if sheets := e.sheetsOf(table); len(sheets) > 1 {
			e.Warn(fmt.Sprintf("the %s of %s are more than a sheet holds, so they are spread over %s",
				text.Counted(table.Rows, "row"), table.Name, text.Counted(len(sheets), "sheet")))
		}
	}
	file, err := create(e.Out)
	if err != nil {
		return err
	}
	if err := cmp.Or(b.err, b.file.Write(file), ctx.Err()); err != nil {
		file.Discard()
		return err
	}
	return file.Commit()
}

// sheetsOf names the sheets that a table takes.
func (e *exporter) sheetsOf(table *store.Stored) []string {
	names := []string{table.Name}
	for int64(len(names))*e.sheetRows < table.Rows {
		names = append(names, fmt.Sprintf("%s (%d)", table.Name, len(names)+1))
	}
	return names
}

// sheetColumn is one of a table's columns on a sheet.
type sheetColumn struct {
	columnar.Field
	index  int // in the table
	format format
	width  int
}

// layOut orders a table's columns and finds how wide they must be. Those that name
// the run are the same in every row, so they go to the end and leave the figures in sight.
func (b *workbook) layOut(table *store.Stored) ([]sheetColumn, error) {
	var own, stamps []sheetColumn
	for i, field := range table.Fields {
		c := sheetColumn{field, i, formatOf(field.Name, table.Fields, b.amount), len(field.Name) + filterButtonWidth}
		if field.Name == "run_id" || field.Name == "job" || field.Name == "as_of" {
			stamps = append(stamps, c)
		} else {
			own = append(own, c)
		}
	}
	columns := slices.Concat(own, stamps)
	return columns, table.Read(func(batch columnar.Batch) error {
		for i, c := range columns {
			columns[i].width = min(max(c.width, c.widthOf(batch.Columns[c.index])+3), widestColumn)
		}
		return nil
	})
}

// widthOf returns the width of the widest value. A number that does not fit its column is shown as ####.
func (c sheetColumn) widthOf(values columnar.Column) (width int) {
	for row, name := range values.Texts {
		if row == 0 || name != values.Texts[row-1] {
			width = max(width, text.Width(name))
		}
	}
	for _, n := range values.Ints {
		width = max(width, len(dateFormat), len(text.Count(n)))
	}
	largest := 0.0
	for _, x := range values.Doubles {
		largest, width = max(largest, math.Abs(x)), max(width, len(c.format(x))-len("#,#"))
	}
	return max(width, len(text.Fixed(-largest, 0))+len(c.format(largest))-len(countFormat))
}

func (e *exporter) writeSheets(ctx context.Context, b *workbook, table *store.Stored) error {
	columns, err := b.layOut(table)
	if err != nil {
		return err
	}
	names, written := e.sheetsOf(table), int64(0)
	sheet, err := b.startSheet(names[0], columns, min(table.Rows, e.sheetRows))
	if err != nil {
		return err
	}
	cells := make([]any, len(columns)) // The library takes a row in this form.
	err = e.eachRow(ctx, table, func(batch columnar.Batch, row int) (err error) {
		if written > 0 && written%e.sheetRows == 0 {
			if err := sheet.Flush(); err != nil {
				return err
			}
			if sheet, err = b.startSheet(names[written/e.sheetRows], columns, min(table.Rows-written, e.sheetRows)); err != nil {
				return err
			}
		}
		for i, c := range columns {
			if cells[i] = nil; !batch.Columns[c.index].IsNull(row) {
				cells[i] = b.cell(c, batch.Columns[c.index], row)
			}
		}
		err = sheet.SetRow(b.address(1, int(written%e.sheetRows)+2), cells)
		written++
		return err
	})
	if err != nil {
		return err
	}
	return sheet.Flush()
}

// startSheet adds a sheet for so many rows, with a header that stays in sight and has filters.
func (b *workbook) startSheet(name string, columns []sheetColumn, rows int64) (*excelize.StreamWriter, error) {
	_, err := b.file.NewSheet(name)
	b.check(err)
	b.check(b.file.AutoFilter(name, "A1:"+b.address(len(columns), int(rows)+1), nil))
	b.fitToPage(name, "landscape")
	sheet, err := b.file.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	b.check(sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	header := make([]any, len(columns))
	for i, c := range columns {
		b.check(sheet.SetColWidth(i+1, i+1, float64(c.width)))
		l := look{format: textFormat, role: heading, indent: 1}
		if c.Type != columnar.Text {
			l.right, l.indent = true, 2 // The filter's button takes the cell's right end.
		}
		header[i] = excelize.Cell{Value: c.Name, StyleID: b.style(l)}
	}
	b.check(sheet.SetRow("A1", header))
	return sheet, b.err
}

// fitToPage prints a sheet one page wide.
func (b *workbook) fitToPage(sheet, orientation string) {
	b.check(b.file.SetSheetProps(sheet, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.check(b.file.SetPageLayout(sheet, &excelize.PageLayoutOptions{Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0)}))
}

// cell stores a name as a string, which no spreadsheet takes for a formula or a number.
func (b *workbook) cell(c sheetColumn, values columnar.Column, row int) excelize.Cell {
	switch c.Type {
	case columnar.Text:
		return excelize.Cell{Value: values.Texts[row], StyleID: b.style(look{format: textFormat, indent: 1})}
	case columnar.Int64:
		return excelize.Cell{Value: values.Ints[row], StyleID: b.style(look{format: countFormat})}
	case columnar.Date:
		return excelize.Cell{Value: dateOf(values.Ints[row]), StyleID: b.style(look{format: dateFormat})}
	case columnar.Bool:
		return excelize.Cell{Value: values.Ints[row] != 0}
	}
	x := values.Doubles[row]
	return excelize.Cell{Value: x, StyleID: b.style(look{format: c.format(x)})}
}
