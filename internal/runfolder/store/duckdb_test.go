//go:build integration

package store_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

const duckDBPackage = "@duckdb/node-api@1.5.6-r.1"

// rows are decoded from JSON, in which DuckDB writes 64-bit integers as text.
type rows = []map[string]any

// duckDB queries the runs under a folder.
type duckDB struct {
	t   *testing.T
	dir string
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func installDuckDB(t *testing.T) duckDB {
	db := duckDB{t, t.TempDir()}
	succeed(t, os.CopyFS(db.dir, os.DirFS("testdata/duckdb")))
	db.execute(nil, "npm", "install", "--prefix", ".", "--ignore-scripts", "--no-audit", "--no-fund", duckDBPackage)
	return db
}

func (db duckDB) execute(input []byte, program string, args ...string) []byte {
	db.t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(db.t.Context(), program, args...)
	command.Dir, command.Stdin, command.Stderr = db.dir, bytes.NewReader(input), &stderr
	output, err := command.Output()
	if err != nil {
		db.t.Fatalf("%s: %v\n%s\n%s", program, err, input, &stderr)
	}
	return output
}

func (db duckDB) query(statements ...string) (answers []rows) {
	db.t.Helper()
	input, err := json.Marshal(statements)
	succeed(db.t, err)
	succeed(db.t, json.Unmarshal(db.execute(input, "node", "query.mjs"), &answers))
	return answers
}

// publish makes runs of three jobs, one of them on two dates, in the order of their folders.
func (db duckDB) publish() (runs []*pipeline.Result) {
	for _, r := range []struct{ job, date, seed string }{
		{"../../../testdata/format-1.yaml", "2026-03-31", "1"},
		{"../../../configs/insurer.yaml", "2026-03-31", "1"},
		{"../../../configs/insurer.yaml", "2026-06-30", "2"},
		{"../../../configs/loan_book.yaml", "2026-06-30", "1"},
	} {
		j, err := job.Load(r.job, job.Options{Draws: "20000", Seed: r.seed, Set: []string{"output.draws=groups", "sampling=plain"}})
		succeed(db.t, err)
		result, err := pipeline.Run(db.t.Context(), j, pipeline.Options{Out: filepath.Join(db.dir, "runs", j.Name, r.date), AsOf: r.date})
		succeed(db.t, err)
		runs = append(runs, result)
	}
	j, err := job.Load("../../../configs/insurer.yaml", job.Options{Draws: "20000", Set: []string{"output.draws=groups", "sampling=tail", "name=weighted"}})
	succeed(db.t, err)
	weighted, err := pipeline.Run(db.t.Context(), j, pipeline.Options{Out: filepath.Join(db.dir, "runs", "weighted", "2026-06-30"), AsOf: "2026-06-30"})
	succeed(db.t, err)
	return append(runs, weighted)
}

func TestDuckDB(t *testing.T) {
	installed := installDuckDB(t)
	runs := installed.publish()
	for name, test := range map[string]func(duckDB, []*pipeline.Result){
		"one glob gives every row of every run": readsEveryRow,
		"the draws give the same VaR and ES":    recomputesFromDraws,
		"the manual's queries work":             runsTheManual,
	} {
		t.Run(name, func(t *testing.T) { test(duckDB{t, installed.dir}, runs) })
	}
}

func readsEveryRow(db duckDB, runs []*pipeline.Result) {
	tables := []string{"measures", "allocation", "exceedance", "curve", "drivers", "limits", "nodes", "scenarios"}
	want := map[string]rows{}
	for _, run := range runs {
		var printed bytes.Buffer
		var object map[string]json.RawMessage
		stamp := store.Stamp{RunID: run.RunID, Job: run.Cases[0].Job.Name, AsOf: run.AsOf}
		succeed(db.t, store.WriteJSON(&printed, stamp, run.Dir, nil, run.Tables))
		succeed(db.t, json.Unmarshal(printed.Bytes(), &object))
		for _, table := range tables {
			var list rows
			succeed(db.t, json.Unmarshal(object[table], &list))
			want[table] = append(want[table], list...)
		}
	}
	var statements []string
	for _, table := range tables {
		columns := "*"
		if table == "exceedance" {
			columns = "* REPLACE (count::DOUBLE AS count)"
		}
		statements = append(statements, fmt.Sprintf("SELECT %s FROM 'runs/*/*/%s/*.parquet'", columns, table))
	}
	for i, got := range db.query(statements...) {
		table := tables[i]
		if len(got) != len(want[table]) || len(got) == 0 {
			db.t.Fatalf("%s has %d rows, want %d", table, len(got), len(want[table]))
		}
		for row := range got {
			if !reflect.DeepEqual(got[row], want[table][row]) {
				db.t.Fatalf("%s row %d is\n%v, want\n%v", table, row, got[row], want[table][row])
			}
		}
	}
}

// With 20,000 draws, VaR at 99% is the 19,800th and ES the mean of the 200 above.
func recomputesFromDraws(db duckDB, runs []*pipeline.Result) {
	got := db.query(`
		SELECT run_id, scenario, max(total) FILTER (rank = 19800) AS var, avg(total) FILTER (rank > 19800) AS es
		FROM (SELECT run_id, scenario, total, row_number() OVER (PARTITION BY run_id, scenario ORDER BY total) AS rank
		      FROM read_parquet('runs/*/*/draws/*.parquet', union_by_name = true))
		GROUP BY ALL`)[0]
	found := map[[2]any]map[string]any{}
	for _, row := range got {
		found[[2]any{row["run_id"], row["scenario"]}] = row
	}
	compared := 0
	for _, run := range runs[:len(runs)-1] { // The last is weighted.
		for _, m := range run.Tables.Measures {
			tolerance, wanted := map[string]float64{results.VaR: 0, results.ES: 1e-12}[m.Measure]
			if !wanted || m.Node != job.Total || *m.Level != 0.99 {
				continue
			}
			compared++
			if x, _ := found[[2]any{run.RunID, m.Scenario}][m.Measure].(float64); !near.Within(x, *m.Value, tolerance**m.Value) {
				db.t.Errorf("%s of %s in %s is %v in DuckDB and %v in the run", m.Measure, run.RunID, m.Scenario, x, *m.Value)
			}
		}
	}
	if compared == 0 {
		db.t.Error("no job has the level 0.99")
	}
}

func runsTheManual(db duckDB, runs []*pipeline.Result) {
	page, err := os.ReadFile("../../../docs/outputs.md")
	succeed(db.t, err)
	var statements []string
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(page, -1) {
		statements = append(statements, string(block[1]))
	}
	if len(statements) == 0 {
		db.t.Fatal("the page has no SQL")
	}
	compared := 0
	for i, answer := range db.query(statements...) {
		if len(answer) == 0 {
			db.t.Fatalf("no rows from\n%s", statements[i])
		}
		// The query of the weighted VaR and ES must give the run's own.
		for _, m := range runs[len(runs)-1].Tables.Measures {
			if x, ok := answer[0][m.Measure].(float64); ok && m.Scenario == results.Base && m.Node == job.Total && m.Level != nil && *m.Level == 0.99 && answer[0]["es"] != nil {
				near.Check(db.t, "the weighted "+m.Measure, x, *m.Value, 1e-10**m.Value)
				compared++
			}
		}
	}
	if compared != 2 {
		db.t.Errorf("%d weighted figures were compared, want VaR and ES", compared)
	}
}
