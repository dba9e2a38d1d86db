package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
)

// changeable are names that a spreadsheet would not leave as they are, and steady are some that it would.
var (
	changeable = []string{"=1+1", "+SUM(A1)", "-2", "@x", "'quoted", "007", "1E5", "1-2", "MAR1", "3 March 2026", "50%", "TRUE", "#N/A", "123456789012345678"}
	steady     = []string{"Sturm Süd", `a,b;"c"`, "_x0041_", "<b>&", "12345", "L-001", "May", "地震"}
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func newRun(t *testing.T, settings ...string) *store.Run {
	t.Helper()
	yaml := `name: "=2+2"
draws: 2000
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures: {levels: [0.9], exceedance: [{name: "=3+3", nodes: [total], above: 30000}]}
scenarios: [{name: "=4+4", dependence: {copula: independent}}]
treaties: [{name: "=5+5", covers: [total], per: year, attach: 30000, limit: 500}]
limits: [{node: total, measure: var, level: 0.9, max: 1}]
risks:
`
	for _, name := range slices.Concat(changeable, steady) {
		yaml += fmt.Sprintf("  - {name: %q, marginal: {family: normal, mean: 1234.5, sd: 200}, loadings: {economy: 0.5}}\n", name)
	}
	path, out := filepath.Join(t.TempDir(), "job.yaml"), filepath.Join(t.TempDir(), "run")
	must(t, os.WriteFile(path, []byte(yaml), 0o600))
	j, err := job.Load(path, job.Options{Set: settings})
	must(t, err)
	_, err = pipeline.Run(t.Context(), j, pipeline.Options{Out: out, AsOf: "2026-06-30"})
	must(t, err)
	run, err := store.Open(out)
	must(t, err)
	return run
}

func write(t *testing.T, run *store.Run, o Options) (warnings string, err error) {
	o.Progress = func(string, int64, int64) {}
	o.Warn = func(messages ...string) { warnings += strings.Join(messages, "\n") + "\n" }
	_, err = Write(t.Context(), run, o)
	return warnings, err
}

// printed returns the rows that `run --json` prints for a table, which come by another road than the export's.
func printed(t *testing.T, run *store.Run, table string) (rows []map[string]any) {
	tables, err := run.Tables()
	var out bytes.Buffer
	var object map[string]json.RawMessage
	m := run.Manifest
	must(t, err, store.WriteJSON(&out, store.Stamp{RunID: m.RunID, Job: m.Job, AsOf: m.AsOf}, "", nil, tables))
	must(t, json.Unmarshal(out.Bytes(), &object), json.Unmarshal(object[table], &rows))
	return rows
}

// expectRows holds a header and its rows against the printed ones. same judges the cells that are not plainly equal.
func expectRows(t *testing.T, got [][]string, want []map[string]any, same func(cell string, want any) bool) {
	t.Helper()
	if len(got) != 1+len(want) || len(want) > 0 && len(got[0]) != len(want[0]) {
		t.Fatalf("got %d rows of %v, want %d", len(got)-1, got[0], len(want))
	}
	for i, row := range want {
		for c, column := range got[0] {
			cell := got[1+i][c]
			x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
			if value := row[column]; !(value == nil && cell == "" || err == nil && value == x || same(cell, value)) {
				t.Fatalf("%s is %q in %v", column, cell, row)
			}
		}
	}
}

func TestAWorkbookHasEveryCellOfEveryTableEvenPastTheEndOfASheet(t *testing.T) {
	release1, err := store.Open("../../../testdata/format-1")
	must(t, err)
	for _, run := range []*store.Run{newRun(t), release1} {
		out := filepath.Join(t.TempDir(), "new folder", "book.XLSX")
		warnings, err := write(t, run, Options{Out: out, sheetRows: 66})
		must(t, err)
		book, err := excelize.OpenFile(out)
		must(t, err)
		if book.GetSheetName(0) != summarySheet || !strings.Contains(warnings, "of measures are more than a sheet holds") {
			t.Errorf("the sheets are %v, with the warnings %q", book.GetSheetList(), warnings)
		}
		for _, table := range run.TableNames() {
			var all [][]string
			for _, sheet := range book.GetSheetList() {
				if sheet != table && !strings.HasPrefix(sheet, table+" (") {
					continue
				}
				rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
				panes, noPanes := book.GetPanes(sheet)
				filtered := slices.ContainsFunc(book.GetDefinedName(), func(name excelize.DefinedName) bool {
					return name.Scope == sheet && strings.HasSuffix(name.RefersTo, fmt.Sprint("$", len(rows)))
				})
				if must(t, err, noPanes); len(rows) > 67 || !panes.Freeze || !filtered {
					t.Errorf("%s has %d rows, frozen: %v, filtered: %v", sheet, len(rows), panes.Freeze, filtered)
				}
				all = append(all, rows[min(len(all), 1):]...)
			}
			// A spreadsheet counts days from the end of 1899.
			stored := map[any]string{"2026-06-30": "46203", "2026-01-31": "46053", true: "1", false: "0"}
			expectRows(t, all, printed(t, run, table), func(cell string, want any) bool {
				if x, ok := want.(float64); ok { // The library reads 15 digits, as Excel does.
					read, err := strconv.ParseFloat(cell, 64)
					return err == nil && near.Relative(read, x, 1e-14)
				}
				return want == cell || cell != "" && stored[want] == cell
			})
		}
		must(t, book.Close())
	}
}

func TestCSVFilesHaveEveryCellAndGuardOnlyTheNamesThatNeedIt(t *testing.T) {
	for format, comma := range map[string]rune{"parquet": ',', "arrow": ';'} {
		run, out := newRun(t, "output.format="+format), t.TempDir()
		warnings, err := write(t, run, Options{Out: out, Draws: true, DecimalComma: comma == ';', sheetRows: 3999})
		if must(t, err); !strings.Contains(warnings, "draws.csv has all its 6,000 rows") || !strings.Contains(warnings, "apostrophe") {
			t.Errorf("got the warnings %q", warnings)
		}
		read := func(table string) [][]string {
			content, err := os.ReadFile(filepath.Join(out, table+".csv"))
			rest, marked := strings.CutPrefix(string(content), byteOrderMark)
			reader := csv.NewReader(strings.NewReader(rest))
			reader.Comma = comma
			rows, bad := reader.ReadAll()
			if must(t, err, bad); !marked || !strings.HasSuffix(rest, "\r\n") {
				t.Errorf("%s lacks the mark of UTF-8, or Windows' line ends", table)
			}
			return rows
		}
		for _, table := range run.TableNames() {
			expectRows(t, read(table), printed(t, run, table), func(cell string, want any) bool {
				if name, ok := want.(string); ok && (slices.Contains(changeable, name) || name[0] == '=' || name == "mar1" || name == "true") {
					return cell == "'"+name
				}
				return want == cell || want == true && cell == "TRUE"
			})
		}
		rows, total := read(store.DrawsTable), 0.0
		must(t, run.ReadDraws("=4+4", []string{"total"}, func(_ []int64, columns [][]float64) error {
			total = columns[0][len(columns[0])-1]
			return nil
		}))
		want := strconv.FormatFloat(total, 'f', -1, 64)
		if comma == ';' {
			want = strings.Replace(want, ".", ",", 1)
		}
		if last := rows[slices.IndexFunc(rows, func(row []string) bool { return row[1] == "'=4+4" })+1999]; len(rows) != 6001 || !slices.Equal(last[1:4], []string{"'=4+4", "1999", want}) || last[len(last)-1] != "" {
			t.Errorf("%d rows of draws end in %v, want the total %s and no driver", len(rows), last, want)
		}
	}
}

func TestNumbersAreShownWithTheDigitsThatMatter(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	for _, c := range []struct {
		format format
		x      float64
		shown  string
	}{
		{amountFormat(604.2), 1746.234, "1,746.2"}, {amountFormat(604.2), 0.01234, "0.012"}, {amountFormat(604.2), 1e-13, "0.0"},
		{amountFormat(5e9), 1234567890.4, "1,234,567,890"}, {levelFormat, 0.99, "99%"}, {levelFormat, 0.9997, "99.97%"},
		{probabilityFormat, 7.48e-5, "0.00748%"}, {probabilityFormat, 1e-30, "1.00E-30"}, {ratioFormat, 199.99999, "200"},
	} {
		style, err := book.NewStyle(look{format: c.format(c.x)}.style())
		must(t, err, book.SetCellValue("Sheet1", "A1", c.x), book.SetCellStyle("Sheet1", "A1", "A1", style))
		if shown, _ := book.GetCellValue("Sheet1", "A1"); shown != c.shown {
			t.Errorf("%v is shown as %s, want %s", c.x, shown, c.shown)
		}
	}
}

func TestMistakesAndDamageLeaveNoFile(t *testing.T) {
	run := newRun(t, "output.draws=none")
	t.Chdir(t.TempDir())
	for phrase, o := range map[string]Options{
		"goes with a folder": {Out: "a.xlsx", Draws: true}, "kept no draws": {Out: "a", Draws: true}, "names a file": {Out: "a.csv"},
		"goes with CSV": {Out: "a.xlsx", DecimalComma: true}, "inside the run's folder": {Out: filepath.Join(run.Dir, "csv", "a")},
	} {
		if _, err := write(t, run, o); !problem.Is(err) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	must(t, os.WriteFile(run.Path(run.Manifest.Parts("nodes")[0]), []byte("PAR1"), 0o600))
	for _, out := range []string{"a.xlsx", "a"} {
		if _, err := write(t, run, Options{Out: out}); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v", err)
		}
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}
