// Package audit checks a finished run's folder without trusting the code that wrote it.
//
// It reads Parquet with a second library, and works figures out from the draws
// in plain loops that share nothing with the engine. Only a replay uses the engine.
package audit

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// maxFaults is how many faults of one check are spelt out.
const maxFaults = 20

// Options say how far an audit goes.
type Options struct {
	Replay   bool // simulate the stored job again
	Workers  int  // at least 1
	Progress func(stage string, done, total int64)
}

// Report is the outcome of an audit.
type Report struct {
	RunID string `json:"run_id"`
	Dir   string `json:"dir"`
	// ManifestSHA256 pins the whole folder, since the manifest has the digests of the rest.
	ManifestSHA256 string  `json:"manifest_sha256"`
	Passed         bool    `json:"passed"`
	Checks         []Check `json:"checks"`
}

// Status is the outcome of one check.
type Status string

// The outcomes. A check is skipped if it has nothing to go on.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// Check is one step of an audit.
type Check struct {
	Name    string   `json:"name"`
	Status  Status   `json:"status"`
	Summary string   `json:"summary"`
	Faults  []string `json:"faults"` // the first of them

	found int
}

func (c *Check) fail(format string, args ...any) {
	if c.found++; c.found <= maxFaults {
		c.Faults = append(c.Faults, fmt.Sprintf(format, args...))
	}
}

// auditor holds what the checks have learnt so far.
type auditor struct {
	*store.Run
	Options
	cases   []scenarios.Case
	job     *job.Job // of the base scenario
	tables  *results.Tables
	figures figures
}

// step is a check. It returns an error if it could not go on.
type step struct {
	name string
	run  func(context.Context, *Check) error
	// needed is set if the later checks mean nothing once this one fails.
	needed bool
}

// Verify audits a run. What is wrong with the run goes into the report; the
// error is that of ctx, or of a manifest that has vanished.
func Verify(ctx context.Context, run *store.Run, o Options) (*Report, error) {
	digest, err := disk.SumOf(filepath.Join(run.Dir, store.ManifestFile))
	if err != nil {
		return nil, err
	}
	a := &auditor{Run: run, Options: o}
	steps := []step{
		{"files", a.checkFiles, true},
		{"job", a.checkJob, true},
		{"tables", a.checkTables, true},
		{"arithmetic", a.checkArithmetic, false},
		{"draws", a.checkDraws, false},
	}
	if len(run.Manifest.Parts(store.TreatiesTable)) > 0 {
		steps = append(steps, step{"treaties", a.checkTreaties, false})
	}
	if o.Replay {
		steps = append(steps, step{"replay", a.replay, false})
	}
	report := &Report{RunID: run.Manifest.RunID, Dir: run.Dir, ManifestSHA256: digest, Passed: true}
	stoppedBy := ""
	for _, s := range steps {
		c := Check{Name: s.name, Status: Passed, Faults: []string{}}
		if stoppedBy != "" {
			c.Status, c.Summary = Skipped, "the check of the "+stoppedBy+" failed"
		} else if err := s.run(ctx, &c); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			c.fail("%v", err)
		}
		if c.found > 0 {
			c.Status, c.Summary, report.Passed = Failed, faultCount(c.found), false
			if s.needed {
				stoppedBy = s.name
			}
		}
		report.Checks = append(report.Checks, c)
	}
	return report, nil
}

// meter reports a stage's progress in the rows or bytes of some files.
func (a *auditor) meter(stage string, files []manifest.Output, size func(manifest.Output) int64) func(done int64) {
	var sum, total int64
	for _, file := range files {
		total += size(file)
	}
	return func(done int64) {
		sum += done
		a.Progress(stage, sum, total)
	}
}

func rowsOf(file manifest.Output) int64 { return file.Rows }
