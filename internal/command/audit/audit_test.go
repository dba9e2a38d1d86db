package audit

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/results"
)

// Five nodes are simulated, or all eight under the condition, each with an sd
// and two VaRs and ESs: 90 figures. Each scenario adds 12 shares and 4 events,
// and two of them 2 drivers' scores: 142.
func TestSoundRunsPassWithoutTheirInputs(t *testing.T) {
	for settings, want := range map[string]string{
		"output.draws=all":                     "9,003 stored draws give the same 142 simulated figures, and fit 12 exact VaRs",
		"output.draws=groups":                  "9,003 stored draws",
		"output.draws=tail":                    "only the total's tail",
		"output.draws=none":                    "kept no draws",
		"output.draws=all output.format=arrow": "9,003 stored draws give the same 142",
		"output.draws=all draws=1":             "3 stored draws",
	} {
		t.Run(settings, func(t *testing.T) {
			report, text := verify(t, newRun(t, strings.Fields(settings)...), true)
			if !report.Passed || !strings.Contains(report.Checks[4].Summary, want) || !strings.Contains(text, "the same bits") {
				t.Errorf("want a pass with %q:\n%s", want, text)
			}
		})
	}
}

// fault is something wrong with a run, and the check that must find it.
type fault struct {
	name, check, want string
	spoil             func(*testing.T, *store.Run)
}

func forged(edit func(*results.Tables)) func(*testing.T, *store.Run) {
	return func(t *testing.T, run *store.Run) { forge(t, run, edit) }
}

func stated(edit func(*manifest.Manifest)) func(*testing.T, *store.Run) {
	return func(_ *testing.T, run *store.Run) { edit(run.Manifest) }
}

func firstDraws(run *store.Run) manifest.Output { return run.Manifest.Parts(store.DrawsTable)[0] }

// redrawn changes the first stored value of a column of the draws.
func redrawn(column string, change func(float64) float64) func(*testing.T, *store.Run) {
	return func(t *testing.T, run *store.Run) {
		var values []float64
		must(t, run.ReadPart(firstDraws(run), []string{column}, func(_ []int64, columns [][]float64) error {
			values = append(values, columns[0]...)
			return nil
		}))
		bits := func(x float64) []byte { return binary.LittleEndian.AppendUint64(nil, math.Float64bits(x)) }
		editFile(t, run, firstDraws(run), func(data []byte) []byte { return bytes.Replace(data, bits(values[0]), bits(change(values[0])), 1) })
		seal(t, run)
	}
}

func faultsOfFiles() []fault {
	return []fault{
		{"a flipped bit", "files", "its digest is not the manifest's", func(t *testing.T, run *store.Run) {
			editFile(t, run, firstDraws(run), func(data []byte) []byte { data[len(data)/2] ^= 1; return data })
		}},
		{"a lost file", "files", "report.html: missing", func(t *testing.T, run *store.Run) {
			must(t, os.Remove(filepath.Join(run.Dir, store.ReportFile)))
		}},
		{"a stray part", "files", "measures/copy.parquet: not in the manifest", func(t *testing.T, run *store.Run) {
			must(t, os.WriteFile(filepath.Join(run.Dir, "measures", "copy.parquet"), nil, 0o600))
		}},
		{"an edited job", "job", "do not give the run_id", func(t *testing.T, run *store.Run) {
			editFile(t, run, manifest.Output{Path: store.JobFile}, func(data []byte) []byte { return bytes.Replace(data, []byte("cv: 0.5"), []byte("cv: 0.4"), 1) })
			seal(t, run)
		}},
		{"another seed", "job", "in the manifest", stated(func(m *manifest.Manifest) { m.Seed++ })},
		{"no scenarios", "job", "does not list the scenarios", stated(func(m *manifest.Manifest) { m.Scenarios = nil })},
		{"no events", "job", "does not list the events", stated(func(m *manifest.Manifest) { m.Events = nil })},
		{"another date", "tables", "run_id is", stated(func(m *manifest.Manifest) { m.AsOf, m.RunID = "2001-01-01", store.RunID("2001-01-01", m.Digest) })},
		{"a part cut short", "draws", "part-00000", func(t *testing.T, run *store.Run) {
			editFile(t, run, firstDraws(run), func(data []byte) []byte { return data[:len(data)/2] })
			seal(t, run)
		}},
		{"a part listed twice", "draws", "draw 0 is repeated", stated(func(m *manifest.Manifest) { m.Outputs = append(m.Outputs, m.Parts(store.DrawsTable)[0]) })},
		{"a part never written", "draws", "base has 0 of its 3001 draws", func(t *testing.T, run *store.Run) {
			lost := firstDraws(run)
			run.Manifest.Outputs = slices.DeleteFunc(run.Manifest.Outputs, func(o manifest.Output) bool { return o == lost })
			must(t, os.Remove(run.Path(lost)))
		}},
	}
}

func faultsOfFigures() []fault {
	shiftShares := func(measure string) func(*results.Tables) {
		return func(t *results.Tables) {
			for _, row := range t.Allocation {
				if row.Measure == measure {
					*row.Value += map[string]float64{"a": 1e-4, "b": -1e-4}[row.Node]
				}
			}
		}
	}
	return []fault{
		{"capital", "arithmetic", `capital 99% of "g" in base`, forged(nudge("g", 1e-5, results.Capital))},
		{"a change", "arithmetic", `the change in mean of "a" in stress`, forged(nudge("a", 1e-5, results.Mean))},
		{"a sum of shares", "arithmetic", "its shares add up to", forged(nudge("total", 1e-5, results.ES))},
		{"a breach", "arithmetic", "the limit on ES 99%", forged(func(t *results.Tables) { t.Limits[0].Breached = false })},
		{"VaR", "draws", "which is not the least draw with at most 30.01 above it", forged(nudge("g", 1e-12, results.VaR))},
		{"VaR at an atom", "draws", `VaR 99% of "h" in base is 0`, forged(nudge("h", -10, results.VaR))},
		{"an exact VaR", "draws", `the exact VaR 99% of "a"`, forged(nudge("a", -8, results.VaR))},
		{"ES", "draws", `ES 99% of "g" in base`, forged(nudge("g", 1e-6, results.ES))},
		{"sd", "draws", `of "g" in base`, forged(nudge("g", 1e-6, results.SD))},
		{"shares of ES", "draws", `the share in ES 55% of "a"`, forged(shiftShares(results.ES))},
		{"a driver", "draws", `the score of "d"`, forged(func(t *results.Tables) { t.Drivers[0].Score += 1e-6 })},
		{"a count", "draws", `the event "low" in base has a count`, forged(func(t *results.Tables) { t.Exceedance[1].Count++ })},
		{"a threshold", "draws", "thresholds for the event", stated(func(m *manifest.Manifest) { m.Events[0].Thresholds[0] += 1e-9 })},
		{"a draw", "draws", `"g" in base is not the sum of its parts in 1 of`, redrawn("a", func(x float64) float64 { return x + 1e-3 })},
		{"a NaN", "draws", "column a holds NaN", redrawn("a", func(float64) float64 { return math.NaN() })},
		{"shares of VaR", "replay", "allocation row", forged(shiftShares(results.VaR))},
		{"the curve", "replay", "curve row 1", forged(func(t *results.Tables) { t.Curve[0].Loss = math.Nextafter(t.Curve[0].Loss, 0) })},
		{"a draw's last bit", "replay", "draw 0 has", redrawn("a", func(x float64) float64 { return math.Nextafter(x, 0) })},
	}
}

func TestEachFaultIsFoundByItsCheck(t *testing.T) {
	sound := newRun(t, "output.draws=all")
	for _, f := range slices.Concat(faultsOfFiles(), faultsOfFigures()) {
		t.Run(f.name, func(t *testing.T) {
			run := copyOf(t, sound)
			f.spoil(t, run)
			report, text := verify(t, run, f.check == "replay")
			found := func(c Check) bool {
				return c.Name == f.check && c.Status == Failed && strings.Contains(strings.Join(c.Faults, "\n"), f.want)
			}
			if report.Passed || !slices.ContainsFunc(report.Checks, found) {
				t.Errorf("want %s to fail with %q:\n%s", f.check, f.want, text)
			}
		})
	}
}

func TestATailsFiguresAndEventsAreRecomputed(t *testing.T) {
	run := newRun(t, "output.draws=tail")
	forge(t, run, func(tables *results.Tables) {
		nudge("total", 1e-6, results.ES)(tables)
		tables.Exceedance[3].Count++
	})
	_, text := verify(t, run, false)
	if !strings.Contains(text, "but the draws give") || !strings.Contains(text, "but happens in") {
		t.Error(text)
	}
}

func TestAnotherBuildsRunMayDifferOnlyByRounding(t *testing.T) {
	run := newRun(t, "output.draws=none")
	run.Manifest.Program.Fingerprint = "another"
	for _, step := range []struct {
		by     float64
		passes bool
	}{{1e-9, true}, {1e-3, false}} {
		forge(t, run, nudge("g", step.by, results.SD))
		if report, text := verify(t, run, true); (report.Checks[5].Status == Passed) != step.passes || !strings.Contains(text, "another build") {
			t.Errorf("off by %v:\n%s", step.by, text)
		}
	}
}

func TestNotesBesideARunAreNamedButNoFault(t *testing.T) {
	run := newRun(t, "output.draws=none")
	must(t, os.WriteFile(filepath.Join(run.Dir, "sign-off.txt"), nil, 0o600), os.WriteFile(filepath.Join(run.Dir, "curve", ".DS_Store"), nil, 0o600))
	if report, text := verify(t, run, false); !report.Passed || !strings.Contains(text, "sign-off.txt") {
		t.Error(text)
	}
}

func TestAnInterruptedAuditGivesNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := Verify(ctx, newRun(t), Options{Workers: 1, Progress: func(string, int64, int64) { cancel() }})
	if report != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", report, err)
	}
}

func TestRankIsExactInDecimal(t *testing.T) {
	if beyond := beyondOf(100, 0.55); beyond != 45 {
		t.Errorf("55%% of 100 draws leaves %v beyond", beyond)
	}
}

func BenchmarkVerify(b *testing.B) {
	run := newRun(b, "output.draws=all", "draws=500000")
	for b.Loop() {
		if report, text := verify(b, run, false); !report.Passed {
			b.Fatal(text)
		}
	}
}
