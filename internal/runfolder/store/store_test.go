package store

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/results"
)

var testStamp = Stamp{RunID: "2026-06-30-0123456789", Job: "test", AsOf: "2026-06-30"}

type memorySink struct{ bytes.Buffer }

func (s *memorySink) Tell() int64 { return int64(s.Len()) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// filledTables has an empty row and a row with a different value in every
// field, so a field that no column describes, or that two do, comes back wrong.
func filledTables() *results.Tables {
	var tables results.Tables
	n := 0
	for _, table := range reflect.ValueOf(&tables).Elem().Fields() {
		table.Set(reflect.MakeSlice(table.Type(), 2, 2))
		for _, field := range table.Index(1).Fields() {
			switch n++; field.Kind() {
			case reflect.String:
				field.SetString("text " + strconv.Itoa(n))
			case reflect.Float64:
				field.SetFloat(float64(n) / 7)
			case reflect.Pointer:
				field.Set(reflect.ValueOf(new(float64(n) / 7)))
			case reflect.Bool:
				field.SetBool(true)
			default:
				field.SetInt(int64(n))
			}
		}
	}
	return &tables
}

func writeRun(t *testing.T, tables *results.Tables, extra ...manifest.Output) string {
	dir := t.TempDir()
	m := manifest.Manifest{FormatVersion: manifest.FormatVersion, RunID: testStamp.RunID, Outputs: extra}
	for _, content := range TableFiles(testStamp, tables) {
		var file memorySink
		check(t, content.Write(&file))
		content.SHA256 = disk.Sum(file.Bytes())
		m.Outputs = append(m.Outputs, content.Output)
		check(t, os.Mkdir(filepath.Join(dir, content.Table), 0o777))
		check(t, os.WriteFile(filepath.Join(dir, content.Path), file.Bytes(), 0o666))
	}
	data, err := json.Marshal(m)
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, ManifestFile), data, 0o666))
	return dir
}

func manyMeasures(n int) *results.Tables {
	tables := &results.Tables{}
	for i := range n {
		tables.Measures = append(tables.Measures, results.Measure{
			Scenario: results.Base, Node: "loan " + strconv.Itoa(i/8), Kind: results.Risk, Parent: "total",
			Measure: []string{"var", "es", "capital"}[i%3], Level: new(0.99), Value: new(math.Sqrt(float64(i))), Method: results.Exact,
		})
	}
	return tables
}

func TestTablesReadBackAsWritten(t *testing.T) {
	for name, want := range map[string]*results.Tables{"filled": filledTables(), "empty": {}, "several row groups": manyMeasures(tableBatchRows + 3)} {
		run, err := Open(writeRun(t, want))
		check(t, err)
		got, err := run.Tables()
		check(t, err)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the %s tables came back changed", name)
		}
	}
}

// These names are a promise to dashboards.
func TestTablesHaveTheirColumns(t *testing.T) {
	want := map[string]string{
		"measures":   "scenario node kind parent measure level value low high method change unit",
		"allocation": "scenario node kind parent measure level value low high share unit",
		"exceedance": "scenario name probability low high count return_period independent conditional",
		"curve":      "scenario node probability return_period loss",
		"drivers":    "scenario driver level score percentile",
		"limits":     "scenario node measure level max value breached",
		"nodes":      "node kind parent column",
		"scenarios":  "scenario probability",

		"treaties":         "scenario name recovery reinstatement_premium attach_probability exhaust_probability",
		"path":             "scenario node period measure level value low high",
		"occurrence_curve": "scenario node probability return_period loss",
	}
	var text bytes.Buffer
	check(t, WriteJSON(&text, testStamp, "out", nil, filledTables()))
	var object map[string]json.RawMessage
	check(t, json.Unmarshal(text.Bytes(), &object))
	if len(object) != len(want)+3 || string(object["warnings"]) != "[]" || string(object["out"]) != `"out"` {
		t.Errorf("the JSON is %s", &text)
	}
	for _, described := range tables() {
		var rows []map[string]json.RawMessage
		check(t, json.Unmarshal(object[described.name], &rows))
		var names []string
		for _, field := range described.stampedFields() {
			if rows[1][field.Name] != nil {
				names = append(names, field.Name)
			}
		}
		if got := strings.Join(names, " "); got != "run_id job as_of "+want[described.name] {
			t.Errorf("%s has the columns %s", described.name, got)
		}
	}
}

func TestNoTableTakesAnInfinity(t *testing.T) {
	tables := filledTables()
	tables.Measures[0].High = new(math.Inf(1))
	err := TableFiles(testStamp, tables)[0].Write(&memorySink{})
	if err == nil || !strings.Contains(err.Error(), "column high of the table measures") {
		t.Errorf("got %v", err)
	}
}

func TestAnAlteredTableIsRefused(t *testing.T) {
	run, err := Open(writeRun(t, filledTables()))
	check(t, err)
	other, err := os.ReadFile(filepath.Join(writeRun(t, manyMeasures(1)), "measures", "part-00000.parquet"))
	check(t, err)
	check(t, os.WriteFile(run.Path(run.Manifest.Parts("measures")[0]), other, 0o666))
	if _, err := run.Tables(); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

func TestOpenSaysWhyAFolderIsNoRun(t *testing.T) {
	withManifest := func(content string) string {
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, ManifestFile), []byte(content), 0o666))
		return dir
	}
	good := writeRun(t, &results.Tables{})
	for want, dir := range map[string]string{
		"no such folder":           filepath.Join(good, "none"),
		"is a file":                filepath.Join(good, ManifestFile),
		"did you mean":             filepath.Dir(good),
		"not a run's manifest":     withManifest(`{"name": "a web app"}`),
		"format 3 is newer":        withManifest(`{"format_version": 3, "run_id": []}`),
		"outside the run's folder": writeRun(t, &results.Tables{}, manifest.Output{Path: "../secret"}),
	} {
		if _, err := Open(dir); !problem.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkMeasuresOf100000Risks(b *testing.B) {
	tables := manyMeasures(800_000)
	b.Run("parquet", func(b *testing.B) {
		for b.Loop() {
			check(b, TableFiles(testStamp, tables)[0].Write(&memorySink{}))
		}
	})
	b.Run("json", func(b *testing.B) {
		for b.Loop() {
			check(b, WriteJSON(io.Discard, testStamp, "", nil, tables))
		}
	})
}
