package pipeline

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
)

const testDay = "2026-06-30"

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// load returns the test job with some keys changed.
func load(t testing.TB, set ...string) *job.Job {
	t.Helper()
	j, err := job.Load(testJob, job.Options{Set: set})
	check(t, err)
	return j
}

// testJob is absolute, for the tests that change folder.
var testJob, _ = filepath.Abs("testdata/small.yaml")

// fresh returns options with a folder that does not exist yet, alone in its parent.
func fresh(t testing.TB) Options {
	return Options{Out: filepath.Join(t.TempDir(), "run"), AsOf: testDay, Workers: 2}
}

func mustRun(t testing.TB, j *job.Job, o Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), j, o)
	check(t, err)
	return result
}

// bits checks that a folder is a whole run, and returns a digest of each table
// and of each scenario's draws, whatever files those are cut into.
func bits(t testing.TB, dir string) string {
	t.Helper()
	run, err := store.Open(dir)
	check(t, err)
	var lines []string
	for _, output := range run.Manifest.Outputs {
		if sum, err := disk.SumOf(run.Path(output)); err != nil || sum != output.SHA256 {
			t.Fatalf("%s does not match its digest: %v", run.Path(output), err)
		}
		if output.Table != store.DrawsTable && output.Path != store.ReportFile {
			lines = append(lines, output.Path+" "+output.SHA256)
		}
	}
	tables, err := run.Tables()
	check(t, err)
	var columns []string
	for _, node := range tables.Nodes {
		if node.Column != "" {
			columns = append(columns, node.Column)
		}
	}
	for _, driver := range run.Manifest.DriverColumns {
		columns = append(columns, driver.Column)
	}
	for _, scenario := range run.Manifest.Scenarios {
		digest, rows := sha256.New(), 0
		check(t, run.ReadDraws(scenario.Name, columns, func(draws []int64, values [][]float64) (err error) {
			row, encoded := make([]float64, len(values)+1), []byte(nil)
			for i, draw := range draws {
				row[len(values)] = float64(draw)
				for c, column := range values {
					if column != nil {
						row[c] = column[i]
					}
				}
				encoded, err = binary.Append(encoded[:0], binary.LittleEndian, row)
				digest.Write(encoded)
			}
			rows += len(draws)
			return err
		}))
		lines = append(lines, fmt.Sprintf("%d draws of %s %x", rows, scenario.Name, digest.Sum(nil)))
	}
	return strings.Join(lines, "\n")
}

// referenceBits are those of a run that nothing disturbs.
func referenceBits(t testing.TB, j *job.Job) string {
	t.Helper()
	return bits(t, mustRun(t, j, fresh(t)).Dir)
}

// expectOnly fails unless dir holds the wanted run and no work is left beside it.
func expectOnly(t testing.TB, dir, want string) {
	t.Helper()
	if got := bits(t, dir); got != want {
		t.Fatalf("got the bits\n%s\nwant\n%s", got, want)
	}
	if exists(hiddenOf(dir)) {
		t.Fatalf("work is left beside %s: %v", dir, filesIn(hiddenOf(dir), ""))
	}
}

func hiddenOf(dir string) string {
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+".work")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// filesIn lists the files below dir whose names contain part.
func filesIn(dir, part string) (paths []string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && strings.Contains(entry.Name(), part) {
			paths = append(paths, path)
		}
		return err
	})
	return paths
}

func expectError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Fatalf("got the error %v, want one that says %q", err, phrase)
		}
	}
}

// listen makes the options note down what they are told.
func listen(o *Options) *strings.Builder {
	var heard strings.Builder
	o.Note = func(message string) { fmt.Fprintln(&heard, message) }
	o.Warn = o.Note
	return &heard
}
