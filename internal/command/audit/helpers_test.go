package audit

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

// testJob has ties at VaR, a ceded layer, every form of event, a level whose
// rank is not whole, and a scenario without the driver.
const testJob = `
draws: 3001
risks:
  - {name: a, group: g, marginal: {family: lognormal, mean: 10, cv: 0.5}, loadings: {d: 0.5}}
  - {name: b, group: g, marginal: {family: poisson, mean: 3}, loadings: {d: 0.4}}
  - {name: c, group: h, marginal: {family: default, pd: 0.1, exposure: 20, lgd: 0.5}, loadings: {d: -0.6}}
dependence: {copula: gaussian, drivers: [{name: d}]}
layers: [{name: cover, of: g, attach: 15, limit: 50, ceded: true}]
measures:
  levels: [0.55, 0.99]
  exceedance:
    - {name: joint, nodes: [g, b], level: 0.55}
    - {name: low, nodes: [a, b], level: 0.55, tail: lower, at_least: 1}
    - {name: small, nodes: [b], below: 2}
    - {name: ruin, nodes: [total], above: 20}
scenarios:
  - {name: stress, given: {d: {above_level: 0.9}}}
  - {name: apart, dependence: {copula: independent}}
limits: [{node: total, measure: es, level: 0.99, max: 1}]
`

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// newRun runs the test job, and then removes its file.
func newRun(t testing.TB, settings ...string) *store.Run {
	t.Helper()
	return runOfJob(t, testJob, settings...)
}

func runOfJob(t testing.TB, yaml string, settings ...string) *store.Run {
	t.Helper()
	path, out := filepath.Join(t.TempDir(), "job.yaml"), filepath.Join(t.TempDir(), "run")
	must(t, os.WriteFile(path, []byte(yaml), 0o600))
	j, err := job.Load(path, job.Options{Set: settings})
	must(t, err)
	_, err = pipeline.Run(t.Context(), j, pipeline.Options{Out: out})
	must(t, err, os.Remove(path))
	run, err := store.Open(out)
	must(t, err)
	return run
}

func copyOf(t *testing.T, run *store.Run) *store.Run {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "copy")
	must(t, os.CopyFS(dir, os.DirFS(run.Dir)))
	copied, err := store.Open(dir)
	must(t, err)
	return copied
}

// verify audits a run and returns its report with the text of that.
func verify(t testing.TB, run *store.Run, replay bool) (*Report, string) {
	t.Helper()
	report, err := Verify(t.Context(), run, Options{Replay: replay, Workers: 2, Progress: func(string, int64, int64) {}})
	must(t, err)
	var text strings.Builder
	must(t, report.Write(&text))
	return report, text.String()
}

// seal gives the manifest the files' present digests, as a faulty writer would have.
func seal(t *testing.T, run *store.Run) {
	t.Helper()
	for i, output := range run.Manifest.Outputs {
		data, err := os.ReadFile(run.Path(output))
		must(t, err)
		run.Manifest.Outputs[i].Bytes, run.Manifest.Outputs[i].SHA256 = int64(len(data)), disk.Sum(data)
	}
	data, err := json.Marshal(run.Manifest)
	must(t, err, os.WriteFile(filepath.Join(run.Dir, store.ManifestFile), data, 0o600))
}

// forge writes a run's tables again after an edit.
func forge(t *testing.T, run *store.Run, edit func(*results.Tables)) {
	t.Helper()
	tables, err := run.Tables()
	must(t, err)
	edit(tables)
	m := run.Manifest
	for _, content := range store.TableFiles(store.Stamp{RunID: m.RunID, Job: m.Job, AsOf: m.AsOf}, tables) {
		file, err := disk.Create(run.Path(content.Output))
		must(t, err)
		must(t, content.Write(file), file.Commit())
	}
	seal(t, run)
}

func editFile(t *testing.T, run *store.Run, output manifest.Output, edit func([]byte) []byte) {
	t.Helper()
	data, err := os.ReadFile(run.Path(output))
	must(t, err, os.WriteFile(run.Path(output), edit(data), 0o600))
}

// nudge moves the value of some figures of the base scenario at 99%.
func nudge(node string, by float64, measures ...string) func(*results.Tables) {
	return func(t *results.Tables) {
		for _, row := range t.Measures {
			if row.Scenario == results.Base && row.Node == node && slices.Contains(measures, row.Measure) && (row.Level == nil || *row.Level == 0.99) {
				*row.Value += by
			}
		}
	}
}
