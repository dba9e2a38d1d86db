package history

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/command/compare"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

// The total is normal with sd 5, so its capital at 99% is 5 × 2.3263.
const (
	testJob = `
name: book
unit: EUR
draws: 20000
risks:
  - {name: a, marginal: {family: normal, mean: 10, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 20, sd: 4}}
dependence: {copula: independent}
measures: {levels: [0.9, 0.99]}
limits: [{node: total, measure: capital, level: 0.99, max: 13}]
output: {draws: none}
`
	trueCapital = 11.6317
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func runInto(t *testing.T, out, asOf string, settings ...string) *store.Run {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.yaml")
	must(t, os.WriteFile(path, []byte(testJob), 0o600))
	j, err := job.Load(path, job.Options{Set: settings})
	must(t, err)
	_, err = pipeline.Run(t.Context(), j, pipeline.Options{Out: out, AsOf: asOf})
	must(t, err)
	run, err := store.Open(out)
	must(t, err)
	return run
}

// historyOf returns a history with its text and its page.
func historyOf(t *testing.T, folder string, level float64) (h *History, printed, page string) {
	t.Helper()
	h, err := Of(t.Context(), folder, Options{Level: level, Progress: func(string, int64, int64) {}})
	must(t, err)
	var text, html strings.Builder
	_, err = json.Marshal(h)
	must(t, err, h.Write(&text), h.writePage(&html))
	if both := text.String() + html.String(); strings.Contains(both, "NaN") || strings.Contains(both, "%!") {
		t.Errorf("something is unreadable in\n%s", both)
	}
	return h, text.String(), html.String()
}

func contains(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%s", phrase, text)
		}
	}
}

func TestRunsComeByDateAndTheirMovesAreJudgedAsDiffJudgesThem(t *testing.T) {
	dir := t.TempDir()
	// The folders' names sort against their dates.
	first := runInto(t, filepath.Join(dir, "z"), "2026-01-31")
	second := runInto(t, filepath.Join(dir, "y", "deep"), "2026-02-28", "risks.a.weight=1.01", "risks.b.weight=1.01")
	runInto(t, filepath.Join(dir, "x"), "2026-03-31", "seed=2")
	runInto(t, filepath.Join(dir, "w"), "2026-04-30", "seed=3", "risks.b.marginal.sd=6")
	h, printed, page := historyOf(t, dir, 0)
	if len(h.Jobs) != 1 || len(h.Jobs[0].Runs) != 4 || h.Jobs[0].Level != 0.99 || len(h.Warnings) > 0 {
		t.Fatalf("got %+v", h)
	}
	runs := h.Jobs[0].Runs
	capital := runs[0].Capital
	near.Check(t, "capital", *capital.Value, trueCapital, 2.5*(*capital.High-*capital.Low)/2)
	near.Check(t, "the move", *runs[1].Capital.Change, 0.01**capital.Value, 1e-9)
	near.Check(t, "the limit's use", *runs[0].Limits[0].Used, *capital.Value/13, 1e-12)
	// A move of 1% is inside either run's interval, and yet real, since the runs share their noise.
	if capital.Change != nil || !*runs[1].Capital.BeyondNoise || *runs[2].Capital.BeyondNoise || !*runs[3].Capital.BeyondNoise {
		t.Errorf("wrong verdicts in\n%s", printed)
	}
	diff, err := compare.Runs(t.Context(), first, second)
	must(t, err)
	i := slices.IndexFunc(diff.Measures, func(f *compare.Figure) bool {
		return f.Node == job.Total && f.Measure == results.Capital && *f.Level == 0.99
	})
	near.Check(t, "the noise", *runs[1].Capital.Noise, *diff.Measures[i].Noise, 1e-12)
	contains(t, printed, "book, in EUR: the total at 99%", "+1.0%", "within noise", "1 BREACHED")
	contains(t, page, "On 2026-04-30, capital at 99% is 15.", "beyond simulation noise. It breaches 1 limit.")
	if charts := strings.Count(page, "<svg"); charts != 3 {
		t.Errorf("%d charts", charts)
	}
}

func TestDamagedRunsAreNamedAndTheRestGoOn(t *testing.T) {
	dir := t.TempDir()
	sound := runInto(t, filepath.Join(dir, "sound"), "2026-01-31")
	later := runInto(t, filepath.Join(t.TempDir(), "run"), "2026-02-28")
	spoil := func(name, file, content string) {
		must(t, os.CopyFS(filepath.Join(dir, name), os.DirFS(later.Dir)))
		if path := filepath.Join(dir, name, file); content == "" {
			must(t, os.Remove(path))
		} else {
			must(t, os.WriteFile(path, []byte(content), 0o600))
		}
	}
	spoil("cut", "manifest.json", `{"format_version": 1, "run_`)
	spoil("future", "manifest.json", `{"format_version": 99, "run_id": "x"}`)
	spoil("undated", "manifest.json", `{"format_version": 1, "run_id": "x", "as_of": "soon"}`)
	spoil("half-copied", "manifest.json", "")
	spoil("altered", "measures/part-00000.parquet", "PAR1")
	spoil(".hidden.work", "manifest.json", "")
	spoil("a-trimmed", "report.html", "")
	must(t, os.CopyFS(filepath.Join(dir, "copy"), os.DirFS(sound.Dir)), os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	must(t, os.CopyFS(filepath.Join(dir, "release-1"), os.DirFS("../../../testdata/format-1")))

	h, _, page := historyOf(t, dir, 0)
	var damaged []string
	for _, d := range h.Damaged {
		damaged = append(damaged, filepath.Base(d.Dir))
	}
	if slices.Sort(damaged); !slices.Equal(damaged, []string{"altered", "cut", "future", "half-copied", "undated"}) {
		t.Errorf("the damaged are %v", h.Damaged)
	}
	if len(h.Jobs) != 2 || len(h.Jobs[0].Runs) != 2 || !h.Jobs[1].Runs[0].VaR.known() {
		t.Errorf("want two runs of book and release 1's sample, got %+v", h.Jobs)
	}
	contains(t, page, "half-copied is left out", "a-trimmed is not whole", "as in the run before")
}

func TestRunsThatCannotBeComparedAreNot(t *testing.T) {
	dir, name := t.TempDir(), `name="<script>\e[2J"`
	runInto(t, filepath.Join(dir, "1"), "2026-01-31", name)
	runInto(t, filepath.Join(dir, "2"), "2026-02-28", name, "unit=USD")
	runInto(t, filepath.Join(dir, "3"), "2026-03-31", name, "measures.levels=[0.95]", "limits=null")
	runInto(t, filepath.Join(dir, "4"), "2026-04-30", name, "risks.a.marginal={family: cauchy, scale: 1}")
	corrected := runInto(t, filepath.Join(dir, "5"), "2026-04-30", name, "risks.a.marginal.mean=11")
	h, printed, page := historyOf(t, dir, 0.99)
	euros := h.Jobs[0].Runs
	if len(h.Jobs) != 2 || len(euros) != 4 || euros[1].VaR != nil || euros[2].VaR.Change == nil || euros[3].Capital.Change != nil || h.Jobs[1].Runs[0].VaR.Change != nil {
		t.Errorf("got\n%s", printed)
	}
	contains(t, printed, "not finite", corrected.Manifest.RunID, "no limits")
	contains(t, strings.Join(h.Warnings, "\n"), "has no figures at 99%; --level chooses among 95%")
	if strings.Contains(page, "<script>") || strings.Contains(printed+page, "\x1b") {
		t.Error("a name did not stay text")
	}
	historyOf(t, dir, 0.5) // No run has it.
	if err := h.SavePage(filepath.Join(corrected.Dir, "history.html")); !problem.Is(err) {
		t.Errorf("a page inside a run gave %v", err)
	}
}

func TestARunToAPrecisionLeadsWithItsHighestLevel(t *testing.T) {
	dir := t.TempDir()
	runInto(t, dir+"/run", "2026-01-31", "precision=5%", "limits=null", "measures.levels=[0.9, 0.9999]")
	if h, _, _ := historyOf(t, dir, 0); h.Jobs[0].Level != 0.9999 {
		t.Errorf("the level is %v", h.Jobs[0].Level)
	}
}
