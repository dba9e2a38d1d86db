// Package history follows the main figures of the runs under a folder from date to date,
// and judges each move as diff would.
package history

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/command/compare"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// History is what the runs under a folder show.
type History struct {
	Jobs     []*Job    `json:"jobs"`
	Damaged  []Damaged `json:"damaged"`
	Warnings []string  `json:"warnings"` // They name the damaged folders too.
}

// Damaged is a folder that was left out.
type Damaged struct {
	Dir   string `json:"dir"`
	Error string `json:"error"`
}

// Job is the runs that have one name and one unit, by date.
type Job struct {
	Name  string  `json:"job"`
	Unit  string  `json:"unit"`
	Level float64 `json:"level"`
	Runs  []*Run  `json:"runs"`
}

// Run has the total's figures in a run's base scenario. One is nil if the run does not have the level.
type Run struct {
	RunID   string  `json:"run_id"`
	Dir     string  `json:"dir"`
	AsOf    string  `json:"as_of"`
	Seed    uint64  `json:"seed"`
	Draws   int64   `json:"draws"`
	Mean    *Figure `json:"mean"`
	VaR     *Figure `json:"var"`
	ES      *Figure `json:"es"`
	Capital *Figure `json:"capital"`
	Limits  []Limit `json:"limits"`
}

// Figure is a figure of one run, and its move from the run before.
type Figure struct {
	Value *float64 `json:"value"` // nil if it does not exist
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
	// The rest are as in compare.Move, and nil in the first run.
	Change      *float64 `json:"change"`
	Noise       *float64 `json:"noise"`
	BeyondNoise *bool    `json:"beyond_noise"`

	verdict string
}

// Limit is one limit in one scenario of a run.
type Limit struct {
	Scenario string   `json:"scenario"`
	Node     string   `json:"node"`
	Measure  string   `json:"measure"`
	Level    *float64 `json:"level"`
	Max      float64  `json:"max"`
	Value    *float64 `json:"value"`
	Used     *float64 `json:"used"` // Value over Max; nil unless there is a value and Max is positive
	Breached bool     `json:"breached"`
}

// Options say what to show.
type Options struct {
	Level    float64 // 0 for the leading level of each job's latest run
	Progress func(stage string, done, total int64)
}

// opened is a run with its tables.
type opened struct {
	*store.Run
	tables *results.Tables
	shown  *Run
}

// Of reads the runs under a folder. One that cannot be read is named and left out.
func Of(ctx context.Context, folder string, o Options) (*History, error) {
	h := &History{Jobs: []*Job{}, Damaged: []Damaged{}, Warnings: []string{}}
	runs, err := h.find(ctx, folder)
	if err != nil {
		return nil, err
	}
	// Going from the latest run back settles a job's level first, and needs only two runs' tables at a time.
	later, seen := map[*Job]opened{}, map[string]bool{}
	slices.SortStableFunc(runs, func(a, b *store.Run) int { return cmp.Compare(b.Manifest.Job, a.Manifest.Job) })
	for i, run := range slices.Backward(runs) {
		if o.Progress("reading runs", int64(len(runs)-1-i), int64(len(runs))); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if seen[run.Manifest.RunID] { // It is a copy, or a link such as "latest".
			continue
		}
		tables, err := run.BriefTables()
		if err != nil {
			h.skip(run.Dir, err)
			continue
		}
		if err := run.CheckQuickly(); err != nil {
			h.warn("%s is not whole, though its figures are sound: %v", run.Dir, err)
		}
		seen[run.Manifest.RunID] = true
		j := h.jobOf(run, tables, o.Level)
		current := opened{run, tables, j.add(run, tables)}
		if current.shown.VaR == nil {
			h.warn("%s has no figures at %s; --level chooses among %s", run.Dir, text.Level(j.Level), levelsOf(tables))
			continue
		}
		if next, ok := later[j]; ok {
			if err := h.judgeMoves(ctx, current, next, j.Level); err != nil {
				return nil, err
			}
		}
		for other := range later {
			if other.Name != j.Name {
				delete(later, other)
			}
		}
		later[j] = current
	}
	if len(h.Jobs) == 0 {
		return nil, h.nothingFound(folder)
	}
	return h, nil
}

func (h *History) nothingFound(folder string) error {
	if len(h.Damaged) == 0 {
		return problem.At(folder, 0, "holds no runs: no folder under it has a %s", store.ManifestFile)
	}
	return fmt.Errorf("%s: no run under it can be read:\n%s", folder, strings.Join(h.Warnings, "\n"))
}

func levelsOf(t *results.Tables) string {
	var levels []string
	for _, level := range findings.Levels(t) {
		levels = append(levels, text.Level(level))
	}
	return text.List(levels, 8)
}

func (h *History) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(h.Warnings, warning) {
		h.Warnings = append(h.Warnings, warning)
	}
}

func (h *History) skip(dir string, why error) {
	reason := strings.TrimPrefix(strings.TrimPrefix(why.Error(), dir+": "), dir+string(filepath.Separator))
	h.Damaged = append(h.Damaged, Damaged{dir, reason})
	h.warn("%s is left out: %s", dir, reason)
}

// jobOf returns the job that a run belongs to. Amounts in different units cannot be set against each other, so they make two jobs.
func (h *History) jobOf(run *store.Run, t *results.Tables, level float64) *Job {
	j := &Job{Name: run.Manifest.Job, Level: cmp.Or(level, findings.LeadingLevel(t, run.Manifest))}
	if len(t.Measures) > 0 {
		j.Unit = t.Measures[0].Unit
	}
	if i := slices.IndexFunc(h.Jobs, func(known *Job) bool { return known.Name == j.Name && known.Unit == j.Unit }); i >= 0 {
		return h.Jobs[i]
	}
	h.Jobs = append(h.Jobs, j)
	return j
}

// add puts a run before the job's others.
func (j *Job) add(run *store.Run, t *results.Tables) *Run {
	m := run.Manifest
	r := &Run{RunID: m.RunID, Dir: run.Dir, AsOf: m.AsOf, Seed: m.Seed, Draws: m.Draws, Limits: []Limit{}}
	for _, row := range t.Measures {
		if row.Scenario == results.Base && row.Kind == results.Total && (row.Level == nil || *row.Level == j.Level) {
			if figure := r.figure(row.Measure); figure != nil {
				*figure = &Figure{Value: detached(row.Value), Low: detached(row.Low), High: detached(row.High)}
			}
		}
	}
	for _, l := range t.Limits {
		limit := Limit{l.Scenario, l.Node, l.Measure, detached(l.Level), l.Max, detached(l.Value), nil, l.Breached}
		if l.Value != nil && l.Max > 0 {
			limit.Used = new(*l.Value / l.Max)
		}
		r.Limits = append(r.Limits, limit)
	}
	j.Runs = slices.Insert(j.Runs, 0, r)
	return r
}

// detached copies a number out of its table, which a pointer to it would keep in memory.
func detached(x *float64) *float64 {
	if x == nil {
		return nil
	}
	return new(*x)
}

// figure returns the field for a measure, or nil if the measure is not followed.
func (r *Run) figure(measure string) **Figure {
	return map[string]**Figure{results.Mean: &r.Mean, results.VaR: &r.VaR, results.ES: &r.ES, results.Capital: &r.Capital}[measure]
}

// judgeMoves gives the later run's figures their moves from the earlier one's.
func (h *History) judgeMoves(ctx context.Context, earlier, later opened, level float64) error {
	diff, err := compare.Totals(ctx, earlier.Run, later.Run, earlier.tables, later.tables, level)
	if err != nil {
		return err
	}
	for _, moved := range diff.Measures {
		if f := *later.shown.figure(moved.Measure); f != nil {
			f.Change, f.Noise, f.BeyondNoise, f.verdict = moved.Change, moved.Noise, moved.BeyondNoise, moved.Verdict()
		}
	}
	if len(diff.Warnings) > 0 {
		h.warn("some runs of %s have one seed, but how much noise they share could not be measured, so the noise of their moves is overstated; "+
			"`aggregate diff` tells why", later.Manifest.Job)
	}
	return nil
}
