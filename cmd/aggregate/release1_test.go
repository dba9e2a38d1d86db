package main

import (
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

var recordWith = flag.String("record-with", "", "release 1's `program`, to record the jobs of testdata/release-1 that have no record yet")

const (
	// A draw is within 1e-9 of the exact quantile of its score. A heavy tail multiplies the score's own
	// error, so two correct builds may differ by some tens of times that.
	pinTolerance = 1e-7
	// The curve is only kept to 0.1%, in each of the two builds.
	curvePinTolerance = 2e-3

	pinnedDraws = 6  // rows that are recorded in full, for each scenario
	pinnedNodes = 40 // nodes of a job, from the total on, whose figures and draws are recorded
	pinnedDate  = "2026-01-31"
)

// corrected reports whether release 1 had a cell wrong, so that its record no longer binds. The row is as
// recorded. Each entry needs its reason, and a test of the right value elsewhere. Draws are never corrected.
func corrected(job, table string, row jsonRow, column string) bool {
	measure := row["measure"]
	switch {
	// Release 1 took a plain mean over the draws near VaR, which is far off beside an atom.
	// The coverage tests of internal/engine hold the shares, and the intervals below, against the truth.
	case table == "allocation" && measure != "es" && (column == "value" || column == "share"):
		return true
	// Its intervals, but for VaR's, knew nothing of outcomes that the draws did not show, or of a threshold's error.
	case column == "low" || column == "high":
		return table != "measures" || measure != "var"
	}
	return false
}

// record is what a run gave: its tables as `run --json` prints them, and two more that stand for its draws.
type record struct {
	RunID  string               `json:"run_id"`
	Status int                  `json:"status"`
	Tables map[string][]jsonRow `json:"tables"`
}

func TestJobsOfRelease1KeepTheirRunIDsDrawsAndFigures(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/release-1/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no jobs found")
	}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".yaml")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			if _, err := os.Stat(stem + ".json.gz"); err != nil && *recordWith != "" {
				recordOf(t, runWith(t, *recordWith, path)).save(t, stem+".json.gz")
			}
			got, want := recordOf(t, runForJSON(t, path, "--as-of", pinnedDate)), loadRecord(t, stem+".json.gz")
			if got.RunID != want.RunID || got.Status != want.Status {
				t.Errorf("run %s ended with status %d, want %s and %d", got.RunID, got.Status, want.RunID, want.Status)
			}
			for table, rows := range want.Tables {
				if moved := differences(filepath.Base(stem), table, got.Tables[table], rows); len(moved) > 0 {
					t.Errorf("%s has %d differences from release 1:\n%s", table, len(moved), strings.Join(moved[:min(len(moved), 5)], "\n"))
				}
			}
		})
	}
}

// differences describes each cell that has moved. Columns that were added since the record are let pass.
func differences(job, table string, got, want []jsonRow) (moved []string) {
	if len(got) != len(want) {
		return []string{fmt.Sprintf("%d rows, want %d", len(got), len(want))}
	}
	// Capital, a change and an interval's end are differences, which are only as accurate as the node's amounts.
	sizes := map[[2]any]float64{}
	for _, row := range want {
		node := [2]any{row["scenario"], row["node"]}
		for _, column := range []string{"value", "loss", "size"} {
			if x, ok := row[column].(float64); ok {
				sizes[node] = max(sizes[node], math.Abs(x))
			}
		}
	}
	for i, row := range want {
		for _, column := range slices.Sorted(maps.Keys(row)) {
			cell, exists := got[i][column]
			if exists && cell == row[column] || corrected(job, table, row, column) {
				continue
			}
			was, size := row.number(column), sizes[[2]any{row["scenario"], row["node"]}]
			switch column {
			case "share", "score":
				size = 1
			case "level", "probability":
				size = 0
			}
			tolerance := pinTolerance * max(math.Abs(was), size)
			if table == "curve" && column == "loss" {
				tolerance += curvePinTolerance * math.Abs(was)
			}
			if !near.Within(got[i].number(column), was, tolerance) {
				moved = append(moved, fmt.Sprintf("%s is %v in %v", column, cell, row))
			}
		}
	}
	return moved
}

func recordOf(t *testing.T, run jsonRun) record {
	stored, err := store.Open(run.folder)
	if err != nil {
		t.Fatalf("%v: %s", err, run.stderr)
	}
	r := record{RunID: stored.Manifest.RunID, Status: run.status, Tables: map[string][]jsonRow{}}
	nodes := run.rows(t, "nodes")
	pinned := map[any]bool{nil: true} // A row that names no node is always kept.
	var columns []string
	for _, node := range nodes[:min(len(nodes), pinnedNodes)] {
		pinned[node["node"]] = true
		if column, ok := node["column"].(string); ok {
			columns = append(columns, column)
		}
	}
	for _, driver := range stored.Manifest.DriverColumns {
		columns = append(columns, driver.Column)
	}
	for _, table := range []string{"measures", "allocation", "exceedance", "curve", "drivers", "limits", "nodes", "scenarios"} {
		r.Tables[table] = slices.DeleteFunc(run.rows(t, table), func(row jsonRow) bool {
			return !pinned[row["node"]] || table == "curve" && row["node"] != "total"
		})
	}
	for _, scenario := range run.rows(t, "scenarios") {
		r.addDraws(t, stored, scenario["scenario"].(string), columns)
	}
	return r
}

// addDraws records a scenario's first stored draws, and for each column a mean that all its draws enter.
func (r record) addDraws(t *testing.T, stored *store.Run, scenario string, columns []string) {
	first, sums, sizes := make([][]jsonRow, len(columns)), make([]float64, len(columns)), make([]float64, len(columns))
	count := 0.0
	err := stored.ReadDraws(scenario, columns, func(draws []int64, values [][]float64) error {
		count += float64(len(draws))
		for c, column := range values {
			for i, x := range column {
				// The weight depends on the draw's number, so that draws which change places are noticed.
				sums[c] += x * float64(1+draws[i]%7)
				sizes[c] += math.Abs(x)
				if len(first[c]) < pinnedDraws {
					first[c] = append(first[c], jsonRow{"scenario": scenario, "node": columns[c], "draw": float64(draws[i]), "value": x})
				}
			}
		}
		return nil
	})
	if err != nil || count == 0 {
		t.Fatalf("%v draws of %s: %v", count, scenario, err)
	}
	for c, column := range columns {
		r.Tables["first_draws"] = append(r.Tables["first_draws"], first[c]...)
		r.Tables["all_draws"] = append(r.Tables["all_draws"],
			jsonRow{"scenario": scenario, "node": column, "count": count, "value": sums[c] / count, "size": sizes[c] / count})
	}
}

// runWith is runForJSON for another build of the program.
func runWith(t *testing.T, program, path string) jsonRun {
	run := jsonRun{folder: filepath.Join(t.TempDir(), "run")}
	command := exec.CommandContext(t.Context(), program, "run", path, "--json", "--out", run.folder, "--as-of", pinnedDate)
	printed, failure := command.Output()
	if err := json.Unmarshal(printed, &run.fields); err != nil {
		t.Fatal(failure, err)
	}
	run.status = command.ProcessState.ExitCode()
	return run
}

// save writes the record with ten significant digits, and without the columns that every row repeats.
func (r record) save(t *testing.T, path string) {
	for _, rows := range r.Tables {
		for _, row := range rows {
			for column, cell := range row {
				if x, ok := cell.(float64); ok {
					row[column] = numberIn(strconv.FormatFloat(x, 'g', 10, 64))
				} else if column == "run_id" || column == "job" || column == "as_of" {
					delete(row, column)
				}
			}
		}
	}
	var packed strings.Builder
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	for _, err := range []error{json.NewEncoder(packer).Encode(r), packer.Close(), os.WriteFile(path, []byte(packed.String()), 0o666)} {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func loadRecord(t *testing.T, path string) (r record) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err == nil {
		err = json.NewDecoder(unpacked).Decode(&r)
	}
	if err != nil || len(r.Tables["first_draws"]) == 0 {
		t.Fatalf("%s holds no draws: %v", path, err)
	}
	return r
}

func TestAMovedMissingOrNaNCellIsADifference(t *testing.T) {
	want := []jsonRow{{"measure": "var", "value": 100.0, "low": nil, "method": "exact"}}
	for _, c := range []struct {
		got   jsonRow
		moved int
	}{
		{jsonRow{"measure": "var", "value": 100.000001, "low": nil, "method": "exact", "added": 1.0}, 0},
		{jsonRow{"measure": "var", "value": 100.0001, "low": nil, "method": "exact"}, 1},
		{jsonRow{"measure": "var", "value": math.NaN(), "low": 0.0, "method": "simulated"}, 3},
		{jsonRow{"measure": "var", "value": nil, "method": "exact"}, 2},
	} {
		if moved := differences("job", "measures", []jsonRow{c.got}, want); len(moved) != c.moved {
			t.Errorf("%v: got %q, want %d differences", c.got, moved, c.moved)
		}
	}
}
