package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

const sheet = "Sheet1"

// book returns a workbook with the clean table, after some edits.
func book(t testing.TB, edit func(f *excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	var data bytes.Buffer
	if err := errors.Join(
		f.SetSheetRow(sheet, "A1", &[]any{"name", "family", "mean", "cv"}),
		f.SetSheetRow(sheet, "A2", &[]any{"motor", "lognormal", 12500.5, 0.15}),
		f.SetSheetRow(sheet, "A3", &[]any{"Sturm Süd", "gamma", 830.25, 0.9}),
		f.SetSheetRow(sheet, "A4", &[]any{"fire", "lognormal", 4100, 0.3}),
		edit(f), f.Write(&data),
	); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func unedited(*excelize.File) error { return nil }

func formatted(from, to, format string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		return errors.Join(err, f.SetCellStyle(sheet, from, to, style))
	}
}

func secondSheet(f *excelize.File) error {
	_, err := f.NewSheet("Cover")
	return errors.Join(err, f.SetSheetCol("Cover", "A1", &[]string{"about", "Made up"}), f.MoveSheet("Cover", sheet))
}

func numberedCover(f *excelize.File) error {
	return errors.Join(secondSheet(f), f.SetSheetRow("Cover", "A3", &[]any{"Version", 3}), f.SetSheetRow("Cover", "A4", &[]any{"Year", 2026}))
}

func dated(from1904 bool) func(*excelize.File) error {
	return func(f *excelize.File) error {
		day := time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC)
		return errors.Join(f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			f.SetSheetCol(sheet, "E1", &[]any{"start", day, day.AddDate(0, 0, 1), day.Add(90 * time.Minute)}))
	}
}

// rewritten edits the XML of a workbook's sheet.
func rewritten(t testing.TB, workbook string, edit func(xml string) string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		t.Fatal(err)
	}
	var data bytes.Buffer
	out := zip.NewWriter(&data)
	for _, part := range archive.File {
		content, readErr := fs.ReadFile(archive, part.Name)
		w, createErr := out.Create(part.Name)
		if err := errors.Join(readErr, createErr); err != nil {
			t.Fatal(err)
		}
		if strings.HasSuffix(part.Name, "sheet1.xml") {
			content = []byte(edit(string(content)))
		}
		if _, err := w.Write(content); err != nil {
			t.Fatal(err)
		}
	}
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestWorkbooks(t *testing.T) {
	const dates = " start=2024-02-01|2024-02-02|2024-02-01 01:30:00"
	plain := book(t, unedited)
	set := func(cell string, value any) string {
		return book(t, func(f *excelize.File) error { return f.SetCellValue(sheet, cell, value) })
	}
	merged := func(from, to string) string {
		return book(t, func(f *excelize.File) error { return f.MergeCell(sheet, from, to) })
	}
	replaced := func(old, replacement string) string {
		return rewritten(t, plain, func(xml string) string { return strings.Replace(xml, old, replacement, 1) })
	}
	const cell = `<c r="C4"><v>4100</v></c>`
	scripted := func(result int) string {
		asking := book(t, func(f *excelize.File) error {
			return f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
		})
		return rewritten(t, asking, func(xml string) string {
			return strings.Replace(xml, cell, fmt.Sprintf(`<c r="C4"><f>41*100</f><v>%d</v></c>`, result), 1)
		})
	}
	check(t, []example{
		{name: "plain", file: plain, want: clean},
		{name: "a cover with a version and a year", file: book(t, numberedCover), want: clean, warning: `read the sheet "Sheet1"`},
		{name: "shown rounded", file: book(t, formatted("C2", "C4", `"days" #,##0`)), want: clean},
		{name: "shown as percentages", file: book(t, formatted("D2", "D4", "0%")), want: clean},
		{name: "stored numbers ignore the setting", file: set("C4", 4.125), options: Options{Decimal: Comma}, want: strings.Replace(clean, "4100", "4.125", 1)},
		{name: "a number stored as text", file: set("C4", "4.100,0"), want: clean},
		{name: "ambiguous text", file: set("C4", "4,100"), refusal: `f:4: column "mean": "4,100" could be`},
		{name: "a truth value", file: set("C4", true), refusal: `"TRUE" is not a number`},
		{name: "a number turned into a date", file: book(t, formatted("C4", "C4", "[$-407]dd.mmm")), refusal: `"1911-03-23" is a date`},
		{name: "dates", file: book(t, dated(false)), want: clean + dates},
		{name: "dates from 1904", file: book(t, dated(true)), want: clean + dates},
		{name: "a calculated formula", file: replaced(cell, `<c r="C4"><f>41*100</f><v>4100</v></c>`), want: clean},
		{name: "a formula that gives nothing", file: replaced(cell, `<c r="C4" t="str"><f>""</f><v></v></c>`), want: strings.Replace(clean, "4100", "NaN", 1)},
		{name: "a formula never calculated", file: replaced(cell, `<c r="C4"><f>41*100</f><v/></c>`), refusal: `"=41*100" is a formula without a result`},
		{name: "a failed formula", file: replaced(cell, `<c r="C4" t="e"><f>1/0</f><v>#DIV/0!</v></c>`), refusal: `"#DIV/0!" is a spreadsheet's error`},
		{name: "merged labels", file: merged("B2", "B3"), want: strings.Replace(clean, "gamma", "lognormal", 1)},
		{name: "merged amounts", file: merged("C2", "C3"), refusal: `f:3: column "mean": "12500.5 (merged with the cell above)"`},
		{name: "an amount merged across", file: merged("C2", "D2"), refusal: `f:2: column "cv": "12500.5 (merged with the cell to its left)"`},
		{name: "a script's zero for a result", file: scripted(0), refusal: `f:4: column "mean": "=41*100" is a formula without a result`},
		{name: "a script's own result", file: scripted(4100), want: clean, warning: "f:4: the workbook was saved without being calculated"},
		{name: "a calculated zero", file: replaced(cell, `<c r="C4"><f>41*0</f><v>0</v></c>`), want: strings.Replace(clean, "4100", "0", 1)},
		{name: "a code page", file: plain, options: Options{Encoding: "gbk"}, refusal: "always Unicode"},
		{name: "a hidden row", file: book(t, func(f *excelize.File) error { return f.SetRowVisible(sheet, 3, false) }), want: clean, warning: "f:3: the sheet has 1 hidden row"},
		{
			name: "away from the corner", want: clean, warning: "starts on line 4",
			file: book(t, func(f *excelize.File) error {
				return errors.Join(f.InsertRows(sheet, 1, 3), f.InsertCols(sheet, "A", 2), f.SetCellValue(sheet, "A1", "Risks"))
			}),
		},
		{name: "a cover sheet", file: book(t, secondSheet), want: clean, warning: `read the sheet "Sheet1" and left out "Cover"`},
		{name: "a chosen sheet", file: book(t, secondSheet), options: Options{Sheet: "cover"}, want: "about=Made up"},
		{name: "an unknown sheet", file: plain, options: Options{Sheet: "Sheet 1"}, refusal: `did you mean "Sheet1"?`},
		{name: "a sheet cut short", file: rewritten(t, plain, func(xml string) string { return xml[:strings.Index(xml, `<row r="4"`)] }), refusal: "damaged"},
		{name: "a file cut short", file: plain[:len(plain)/2], refusal: "damaged"},
	})
}

func TestArchivesAreJudgedUnopened(t *testing.T) {
	declaring := func(name string, size uint64) string {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
		if err := errors.Join(err, archive.Close()); err != nil {
			t.Fatal(err)
		}
		return data.String()
	}
	check(t, []example{
		{name: "too large", file: declaring("xl/workbook.xml", 2*maxFileBytes), refusal: "unpacks to more than the limit"},
		{name: "OpenDocument", file: declaring("content.xml", 1), refusal: "save it as .xlsx"},
		{name: "binary workbook", file: declaring("xl/workbook.bin", 1), refusal: "save it as .xlsx"},
	})
}

func TestASpoiltCellIsNoName(t *testing.T) {
	table, err := parse([]byte(book(t, func(f *excelize.File) error {
		return errors.Join(f.SetSheetCol(sheet, "E1", &[]any{"obligor", 1001}), f.MergeCell(sheet, "E2", "E3"), f.SetCellFormula(sheet, "E4", "A4"))
	})), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if name, err := table.Label(1, 4); name != "1001" || err != nil {
		t.Errorf("a number merged down is %q, %v", name, err)
	}
	if name, err := table.Label(2, 4); err == nil || !strings.Contains(err.Error(), `"=A4" is a formula without a result`) {
		t.Errorf("a formula without a result is %q, %v", name, err)
	}
}
