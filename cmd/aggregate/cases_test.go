package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestCases runs the jobs of testdata/cases, whose README explains their expectations.
func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/cases/*/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no cases found")
	}
	for _, path := range paths {
		t.Run(filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path), func(t *testing.T) { checkCase(t, path) })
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
			said := got.stderr
			if !strings.Contains(rest, filepath.Base(path)) {
				said = strings.ReplaceAll(said, path, "") // the file's name may hold the very word
			}
			if !strings.Contains(strings.ToLower(said), strings.ToLower(rest)) {
				t.Errorf("standard error lacks %q: %s", rest, said)
			}
		case "same":
			other := runForJSON(t, filepath.Join(filepath.Dir(path), rest))
			if ours, theirs := got.totals(t), other.totals(t); len(ours) == 0 || !reflect.DeepEqual(ours, theirs) {
				t.Errorf("the total's measures are %v, and those of %s are %v", ours, rest, theirs)
			}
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

// rows returns the rows of a table whose cells match each key=value.
func (run jsonRun) rows(t *testing.T, table string, filters ...string) (rows []map[string]any) {
	t.Helper()
	if err := json.Unmarshal(run.fields[table], &rows); err != nil {
		t.Fatalf("table %s: %v; exit status %d: %s", table, err, run.status, run.stderr)
	}
	for _, filter := range filters {
		key, text, _ := strings.Cut(filter, "=")
		number, err := strconv.ParseFloat(text, 64)
		rows = slices.DeleteFunc(rows, func(row map[string]any) bool { return row[key] != text && (err != nil || row[key] != number) })
	}
	return rows
}

func (run jsonRun) totals(t *testing.T) (values []any) {
	for _, row := range run.rows(t, "measures", "node=total") {
		values = append(values, row["measure"], row["level"], row["value"])
	}
	return values
}

// expect checks "TABLE key=value ... -> COLUMN NUMBER +- TOLERANCE".
func (run jsonRun) expect(t *testing.T, expectation string) {
	t.Helper()
	left, right, _ := strings.Cut(expectation, " -> ")
	if !strings.Contains(left, "scenario=") {
		left += " scenario=base"
	}
	query, wanted := strings.Fields(left), strings.Fields(right)
	rows := run.rows(t, query[0], query[1:]...)
	if len(rows) != 1 {
		t.Errorf("%s: %d rows match", expectation, len(rows))
		return
	}
	cell, holds := rows[0][wanted[0]]
	if wanted[1] == "null" {
		holds = holds && cell == nil
	} else {
		value, badValue := strconv.ParseFloat(wanted[1], 64)
		tolerance, badTolerance := strconv.ParseFloat(wanted[3], 64)
		number, isNumber := cell.(float64)
		holds = badValue == nil && badTolerance == nil && isNumber && math.Abs(number-value) <= tolerance
	}
	if !holds {
		t.Errorf("%s: got %v", expectation, cell)
	}
}
