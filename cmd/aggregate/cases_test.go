package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

const casesFolder = "../../testdata/cases"

// casePaths lists the jobs under testdata/cases, at any depth.
func casePaths(t *testing.T) (paths []string) {
	err := filepath.WalkDir(casesFolder, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".yaml" {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases found: %v", err)
	}
	return paths
}

// TestCases runs the jobs of testdata/cases, whose README explains their expectations.
func TestCases(t *testing.T) {
	for _, path := range casePaths(t) {
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), casesFolder+"/"), func(t *testing.T) { checkCase(t, path) })
	}
}

func checkCase(t *testing.T, path string) {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	got, status, checked := runForJSON(t, path), "0", 0
	for line := range strings.Lines(string(content)) {
		expectation, ok := strings.CutPrefix(strings.TrimSpace(line), "# expect: ")
		if !ok {
			continue
		}
		checked++
		switch verb, rest, _ := strings.Cut(expectation, " "); verb {
		case "exit":
			status = rest
		case "says":
			said, name := got.stderr, filepath.Base(path)
			if !strings.Contains(rest, name) {
				said = strings.ReplaceAll(said, path, "") // The file's name may hold the very word.
				said = strings.ReplaceAll(said, strings.TrimSuffix(name, ".yaml"), "")
			}
			if !strings.Contains(strings.ToLower(said), strings.ToLower(rest)) {
				t.Errorf("standard error lacks %q: %s", rest, got.stderr)
			}
		case "same":
			got.expectTotalsOf(t, filepath.Join(filepath.Dir(path), rest), 1e-9)
		case "identical":
			got.expectTotalsOf(t, filepath.Join(filepath.Dir(path), rest), 0)
		default:
			got.expect(t, expectation)
		}
	}
	if checked == 0 || strconv.Itoa(got.status) != status {
		t.Errorf("%d expectations; exit status %d, want %s: %s", checked, got.status, status, got.stderr)
	}
}

// jsonRun is what `run --json` gave.
type jsonRun struct {
	status int
	stderr string
	folder string
	fields map[string]json.RawMessage
}

func runForJSON(t *testing.T, path string, flags ...string) jsonRun {
	t.Helper()
	var stdout, stderr strings.Builder
	run := jsonRun{folder: filepath.Join(t.TempDir(), "run")}
	run.status = execute(t.Context(), append([]string{"run", path, "--json", "--out", run.folder}, flags...), &stdout, &stderr)
	run.stderr = stderr.String()
	if stdout.Len() > 0 {
		if err := json.Unmarshal([]byte(stdout.String()), &run.fields); err != nil {
			t.Fatal(err)
		}
	}
	return run
}

// jsonRow is one row of a table, by column.
type jsonRow map[string]any

// number returns a cell, or NaN, which fails every comparison, if it holds no number.
func (row jsonRow) number(column string) float64 {
	if x, ok := row[column].(float64); ok {
		return x
	}
	return math.NaN()
}

func (row jsonRow) matches(column, text string) bool {
	if x, ok := row[column].(float64); ok {
		return near.Within(x, numberIn(text), 1e-12)
	}
	return row[column] != nil && fmt.Sprint(row[column]) == text
}

// numberIn reads a number, and gives NaN for anything else.
func numberIn(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// rows returns the rows of a table whose cells match each key=value.
func (run jsonRun) rows(t *testing.T, table string, filters ...string) (rows []jsonRow) {
	t.Helper()
	if err := json.Unmarshal(run.fields[table], &rows); err != nil {
		t.Fatalf("table %s: %v; exit status %d: %s", table, err, run.status, run.stderr)
	}
	for _, filter := range filters {
		column, text, _ := strings.Cut(filter, "=")
		rows = slices.DeleteFunc(rows, func(row jsonRow) bool { return !row.matches(column, text) })
	}
	return rows
}

// expectTotalsOf checks the total's measures against those of another job, within a relative tolerance.
func (run jsonRun) expectTotalsOf(t *testing.T, path string, tolerance float64) {
	t.Helper()
	ours, theirs := run.rows(t, "measures", "node=total"), runForJSON(t, path).rows(t, "measures", "node=total")
	if len(ours) == 0 || !slices.EqualFunc(ours, theirs, func(a, b jsonRow) bool {
		return a["scenario"] == b["scenario"] && a["measure"] == b["measure"] && a["level"] == b["level"] &&
			(a["value"] == b["value"] || near.Relative(a.number("value"), b.number("value"), tolerance))
	}) {
		t.Errorf("the total's measures are %v, and those of %s are %v", ours, path, theirs)
	}
}

// expect checks "TABLE key=value ... -> CLAIM" on the one row that matches.
func (run jsonRun) expect(t *testing.T, expectation string) {
	t.Helper()
	query, claim, _ := strings.Cut(expectation, " -> ")
	if !strings.Contains(query, " scenario=") {
		query += " scenario=base"
	}
	words := strings.Fields(query)
	switch rows := run.rows(t, words[0], words[1:]...); {
	case len(rows) != 1:
		t.Errorf("%s: %d rows match", expectation, len(rows))
	case !rows[0].bearsOut(strings.Fields(claim)):
		t.Errorf("%s: got %v", expectation, rows[0])
	}
}

// bearsOut judges a claim about the row. One that it cannot read is false.
func (row jsonRow) bearsOut(claim []string) bool {
	value, low, high := row.number("value"), row.number("low"), row.number("high")
	if _, ok := row["value"]; !ok {
		value = row.number("probability")
	}
	switch {
	case len(claim) == 4 && claim[2] == "+-":
		return near.Within(row.number(claim[0]), numberIn(claim[1]), numberIn(claim[3]))
	case len(claim) != 2:
		return false
	case claim[0] == "within":
		return value != 0 && (high-low)/2 <= numberIn(strings.TrimSuffix(claim[1], "%"))/100*math.Abs(value)
	case claim[0] == "covers":
		truth := numberIn(claim[1])
		if row["low"] == nil || row["high"] == nil {
			return !math.IsNaN(value + truth)
		}
		// A 95% interval reaches two standard errors, so 2.5 times that is five.
		const widening = 2.5
		rounding := 1e-9*math.Abs(value) + 1e-12
		return value-widening*(value-low)-rounding <= truth && truth <= value+widening*(high-value)+rounding
	default:
		cell, exists := row[claim[0]]
		return claim[1] == "null" && exists && cell == nil
	}
}

func TestFalseAndUnreadableClaimsFail(t *testing.T) {
	row := jsonRow{"value": 100.0, "low": 99.0, "high": 102.0, "change": nil}
	for claim, holds := range map[string]bool{
		"value 101 +- 1": true, "value 101 +- 0.5": false, "value NaN +- 1": false, "value 100": false, "change 0 +- 1": false,
		"change null": true, "value null": false, "chnage null": false, "": false,
		"covers 105": true, "covers 105.1": false, "covers 97.5": true, "covers 97.4": false, "covers x": false,
		"within 1.5%": true, "within 1.4%": false,
	} {
		if row.bearsOut(strings.Fields(claim)) != holds {
			t.Errorf("%q: want %v", claim, holds)
		}
	}
}
