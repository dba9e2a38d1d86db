package pipeline

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/xitongsys/parquet-go-source/local"
	"github.com/xitongsys/parquet-go/reader"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func TestTheFolderHoldsTheResultAndRepeatsItself(t *testing.T) {
	result := mustRun(t, load(t), fresh(t))
	run, err := store.Open(result.Dir)
	check(t, err)
	tables, err := run.Tables()
	check(t, err)
	if !reflect.DeepEqual(tables, result.Tables) {
		t.Error("the folder's tables are not the result's")
	}
	if m := run.Manifest; m.RunID != result.RunID || m.Program.Fingerprint == "" || len(m.Inputs) != 1 || len(m.Events) != 2 ||
		len(filesIn(result.Dir, "")) != len(m.Outputs)+1 {
		t.Errorf("the manifest is %+v", m)
	}

	stored, err := job.Load(run.JobPath(), job.Options{})
	check(t, err)
	o := fresh(t)
	o.Workers = 5
	expectOnly(t, mustRun(t, stored, o).Dir, bits(t, result.Dir))
}

func TestTheSecondLibraryFindsVaRAmongTheDraws(t *testing.T) {
	result := mustRun(t, load(t), fresh(t))
	column := func(path, name string) []any {
		file, err := local.NewLocalFileReader(filepath.Join(result.Dir, path))
		check(t, err)
		defer file.Close()
		r, err := reader.NewParquetColumnReader(file, 1)
		check(t, err)
		values, _, _, err := r.ReadColumnByPath("schema\x01"+name, r.GetNumRows())
		check(t, err)
		return values
	}
	var totals []float64
	for _, total := range column(store.PartPath(0, 0, job.Parquet), "total") {
		totals = append(totals, total.(float64))
	}
	slices.Sort(totals)
	row := slices.IndexFunc(result.Tables.Measures, func(m results.Measure) bool { return m.Measure == results.VaR && *m.Level == 0.99 })
	const rank = 19_801 // ceil(20,001 x 0.99)
	if stored := column("measures/part-00000.parquet", "value")[row]; len(totals) != 20_001 || stored != totals[rank-1] {
		t.Errorf("VaR is %v, but of %d draws the one of its rank is %v", stored, len(totals), totals[rank-1])
	}
	if scores := column(store.PartPath(2, 0, job.Parquet), "driver_economy"); len(scores) != 20_001 || scores[0] != nil {
		t.Errorf("a scenario without the driver has the scores %.3v", scores)
	}
}

func TestEachSettingKeepsItsDrawsWithinTheEstimate(t *testing.T) {
	for kept, want := range map[string]struct {
		rows    int64
		columns string
	}{
		"all":    {20_001, "total non_life motor storm credit_eu"},
		"groups": {20_001, "total non_life"},
		"tail":   {1001, "total non_life motor storm credit_eu"},
		"none":   {0, ""},
	} {
		result := mustRun(t, load(t, "output.draws="+kept), fresh(t))
		run, err := store.Open(result.Dir)
		check(t, err)
		var rows, size int64
		for _, part := range run.Manifest.Parts(store.DrawsTable) {
			rows, size = rows+part.Rows, size+part.Bytes
		}
		var columns []string
		for _, node := range result.Tables.Nodes {
			columns = append(columns, strings.Fields(node.Column)...)
		}
		if rows != 3*want.rows || strings.Join(columns, " ") != want.columns {
			t.Errorf("%s kept %d rows of %v", kept, rows, columns)
		}
		// The estimate is above, by the driver that one scenario lacks.
		if estimate := store.Estimate(result.Cases, result.Draws).Draws; estimate < float64(size) || estimate > 1.15*float64(size) {
			t.Errorf("%s took %d bytes, and the estimate was %.0f", kept, size, estimate)
		}
	}
}

func TestParquetArrowAndRecordsHoldTheSameDraws(t *testing.T) {
	var want []float64
	records, err := Draws(load(t), "inflation")
	check(t, err)
	for record := range records {
		column := record.Column(record.Schema().FieldIndices("credit_eu")[0])
		want = append(want, column.(*array.Float64).Float64Values()...)
	}
	for _, format := range []string{"parquet", "arrow"} {
		run, err := store.Open(mustRun(t, load(t, "output.format="+format), fresh(t)).Dir)
		check(t, err)
		var got []float64
		check(t, run.ReadDraws("inflation", []string{"credit_eu"}, func(_ []int64, columns [][]float64) error {
			got = append(got, columns[0]...)
			return nil
		}))
		if len(got) != 20_001 || !slices.Equal(got, want) || len(filesIn(filepath.Join(run.Dir, "draws"), "."+format)) != 3 {
			t.Errorf("the %d draws in %s are not the records'", len(got), format)
		}
	}
}

func TestOnlyARunIsEverReplacedAndAnotherOnlyByForce(t *testing.T) {
	first, second := load(t), load(t, "seed=2")
	o := fresh(t)
	check(t, os.Mkdir(o.Out, 0o777))
	want := bits(t, mustRun(t, first, o).Dir)
	expectOnly(t, mustRun(t, first, o).Dir, want)

	_, err := Run(t.Context(), second, o)
	expectError(t, err, "another run", "--force")
	subset := o
	subset.Scenarios = []string{"apart"}
	_, err = Run(t.Context(), first, subset)
	expectError(t, err, "another run")

	o.Force = true
	notes := filepath.Join(o.Out, "measures", "notes.txt")
	check(t, os.WriteFile(notes, nil, 0o666))
	for _, out := range []string{o.Out, filepath.Dir(o.Out), notes, filepath.Join(notes, "run")} {
		if _, err := Run(t.Context(), second, Options{Out: out, Force: true}); !problem.Is(err) || !exists(notes) {
			t.Errorf("a run aimed at %s gave %v", out, err)
		}
	}
	check(t, os.Remove(notes))
	expectOnly(t, o.Out, want)
	expectOnly(t, mustRun(t, second, o).Dir, referenceBits(t, second))
}

func TestFilesThatArriveDuringARunAreKept(t *testing.T) {
	o := fresh(t)
	o.Force = true
	notes := filepath.Join(o.Out, "notes.txt")
	o.Progress = func(string, int64, int64) {
		_ = os.Mkdir(o.Out, 0o777)
		_ = os.WriteFile(notes, nil, 0o666)
	}
	_, err := Run(t.Context(), load(t), o)
	if expectError(t, err, "notes.txt"); !exists(notes) {
		t.Error("the notes are gone")
	}
}

func TestASecondRunCannotEnterAFolderInUse(t *testing.T) {
	j, o := load(t), fresh(t)
	second, first := o, o
	var secondErr error
	first.Progress = func(string, int64, int64) { _, secondErr = Run(t.Context(), j, second) }
	expectOnly(t, mustRun(t, j, first).Dir, referenceBits(t, j))
	expectError(t, secondErr, "locked")
}

func TestARunTooLargeForTheDiskIsRefusedWithASettingThatFits(t *testing.T) {
	o := fresh(t)
	_, err := Run(t.Context(), load(t, "draws=1e13"), o)
	if expectError(t, err, "output.draws: all", "would fit"); !problem.Is(err) || exists(hiddenOf(o.Out)) {
		t.Errorf("%v is not a refusal before any work", err)
	}
}

// stopped returns options that cancel the context once a third of the draws are made.
func stopped(t *testing.T, o Options) (context.Context, Options) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	o.Progress = func(_ string, done, total int64) {
		if 3*done >= total {
			cancel()
		}
	}
	return ctx, o
}

func interrupt(t *testing.T, j *job.Job, o Options) {
	t.Helper()
	ctx, o := stopped(t, o)
	_, err := Run(ctx, j, o)
	expectError(t, err, context.Canceled.Error())
}

func TestResumingOnALaterDayFinishesTheEarlierDaysRun(t *testing.T) {
	j := load(t)
	want := referenceBits(t, j)
	t.Chdir(t.TempDir())
	for _, out := range []string{"", "named"} {
		interrupt(t, j, Options{Out: out, AsOf: testDay})
		if tables := slices.DeleteFunc(filesIn(".", ".parquet"), func(path string) bool {
			return !strings.Contains(path, ".work") || filepath.Ext(path) != ".parquet"
		}); len(tables) > 0 {
			t.Errorf("unfinished work shows as tables: %v", tables)
		}

		// Ctrl-C while the job is still loading, on seeing that --resume is missing, loses nothing.
		early, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := Run(early, j, Options{Out: out, AsOf: testDay})
		expectError(t, err, context.Canceled.Error())

		resumedAt := int64(-1)
		result := mustRun(t, j, Options{Out: out, Resume: true, Progress: func(stage string, done, _ int64) {
			if resumedAt < 0 && stage == "simulating" {
				resumedAt = done
			}
		}})
		if expectOnly(t, result.Dir, want); resumedAt < j.Draws || out == "" && result.Dir != filepath.Join("runs", "small", result.RunID) {
			t.Errorf("the run in %s resumed at draw %d", result.Dir, resumedAt)
		}
	}
}

func TestResumingAFinishedRunOnlyReportsIt(t *testing.T) {
	j, o := load(t), fresh(t)
	want := mustRun(t, j, o)
	o.Resume, o.AsOf = true, ""
	o.Progress = func(stage string, _, _ int64) { t.Errorf("it went on to %s", stage) }
	got := mustRun(t, j, o)
	if got.RunID != want.RunID || !reflect.DeepEqual(got.Tables, want.Tables) || !slices.Equal(got.Warnings, want.Warnings) {
		t.Error("the report differs from the run")
	}
}

func TestResumingNeverUsesForeignOrDamagedWork(t *testing.T) {
	j := load(t)
	want := referenceBits(t, j)
	for warning, spoil := range map[string]func(Options){
		"another run":    func(o Options) { interrupt(t, load(t, "seed=2"), o) },
		"or altered":     func(o Options) { flipAByte(t, filesIn(hiddenOf(o.Out), "checkpoint")[0]) },
		"does not match": func(o Options) { flipAByte(t, filesIn(hiddenOf(o.Out), "part-")[0]) },
		"is missing":     func(o Options) { check(t, os.Remove(filesIn(hiddenOf(o.Out), "part-")[0])) },
	} {
		o := fresh(t)
		interrupt(t, j, o)
		spoil(o)
		o.Resume = true
		heard := listen(&o)
		if expectOnly(t, mustRun(t, j, o).Dir, want); !strings.Contains(heard.String(), warning) {
			t.Errorf("heard %q, want %q", heard, warning)
		}
	}
}

func flipAByte(t *testing.T, path string) {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	data[len(data)*3/4] ^= 1
	check(t, os.WriteFile(path, data, 0o666))
}

// BenchmarkFolder is the fixed cost of a run: its files, report and syncs.
func BenchmarkFolder(b *testing.B) {
	j, o := load(b, "draws=256"), fresh(b)
	o.Scenarios = []string{results.Base}
	for b.Loop() {
		mustRun(b, j, o)
	}
}

// BenchmarkDrawsAgainstAPlainFile reports a run's time over that of writing and syncing as many bytes.
func BenchmarkDrawsAgainstAPlainFile(b *testing.B) {
	j, err := job.Load("../bench/t20.yaml", job.Options{Set: []string{"output.draws=all"}})
	check(b, err)
	var ours, plain time.Duration
	for b.Loop() {
		began := time.Now()
		run, err := store.Open(mustRun(b, j, Options{Out: fresh(b).Out}).Dir)
		check(b, err)
		ours += time.Since(began)
		content, err := os.ReadFile(run.Path(run.Manifest.Parts(store.DrawsTable)[0]))
		check(b, err)
		check(b, os.RemoveAll(run.Dir))

		began = time.Now()
		file, err := os.Create(run.Dir)
		check(b, err)
		for _, part := range run.Manifest.Parts(store.DrawsTable) {
			_, err := file.Write(content[:min(int(part.Bytes), len(content))])
			check(b, err)
		}
		check(b, file.Sync())
		plain += time.Since(began)
		check(b, file.Close())
		check(b, os.Remove(run.Dir))
	}
	b.ReportMetric(plain.Seconds()/float64(b.N), "plain-s")
	b.ReportMetric(ours.Seconds()/plain.Seconds(), "x-plain")
}
