// Package pipeline runs a job: it simulates the draws on all cores, works out
// the figures, and publishes them as a folder of Parquet tables.
//
// The folder appears whole or not at all. For one build on one architecture,
// every figure has the same bits whatever the workers, shards and resumptions.
package pipeline

import (
	"cmp"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// defaultCheckpointEvery is the most work that a killed run loses.
const defaultCheckpointEvery = 5 * time.Second

// defaultLockWait outlasts the 90 seconds for which an NFS 4 server keeps a dead machine's locks.
const defaultLockWait = 2 * time.Minute

// Options say where and how to run a job. None but Scenarios changes a figure.
type Options struct {
	// Out is the run's folder. The default is runs/NAME/RUN_ID.
	Out string
	// AsOf is the date that the figures are for, as YYYY-MM-DD. The default is the day the work began.
	AsOf string
	// Scenarios are those to run beside base. The default is all of them.
	Scenarios []string
	// Workers is the number of threads. The default is the CPUs that the
	// machine, container or scheduler allows. While several runs share a
	// process, all but their passes over the draws keep to the smallest Workers.
	Workers int
	// Force replaces another run in Out. A folder that holds anything else is never replaced.
	Force bool
	// Resume goes on from this job's checkpoint, or returns its finished run, or else just starts.
	Resume bool
	// BriefTables saves memory in a job of over 30,000 risks times scenarios. The measures and
	// allocation of Result.Tables then leave out all but the largest risks. The folder has them all.
	BriefTables bool
	// LockWait is how long to wait for another process that is working on Out. By default
	// RunShard and Merge wait two minutes, and Run does not wait. Less than 0 means no wait.
	LockWait time.Duration

	// Progress, Note and Warn may be nil. They are never called at the same time.
	Progress func(stage string, done, total int64)
	// Note tells of the work itself, such as where it resumes.
	Note func(message string)
	// Warn gets each of Result.Warnings as soon as it is known, and word of a wait for a lock and of any work that is thrown away.
	Warn func(message string)

	checkpointEvery time.Duration
}

// Result is a finished run.
type Result struct {
	RunID string
	AsOf  string // YYYY-MM-DD
	Dir   string
	// Draws is the number in each scenario. Under a precision it is not the job's.
	Draws int64
	// Cases are the scenarios that were run, base first.
	Cases []scenarios.Case
	// Tables hold the figures. A breached limit is a row of Tables.Limits, not an error.
	Tables   *results.Tables
	Warnings []string
}

// patience returns how long to wait for a lock, given the default. A wait is a warning, so that a quiet log shows it.
func (o Options) patience(usual time.Duration) staging.Patience {
	return staging.Patience{Limit: cmp.Or(o.LockWait, usual), Tell: o.Warn}
}

// withDefaults checks the options and fills in their defaults.
func (o Options) withDefaults() (Options, error) {
	var mistakes problem.List
	if _, err := kernel.Name(); err != nil {
		mistakes = append(mistakes, problem.Usage("%v", err))
	}
	if _, err := time.Parse(time.DateOnly, o.AsOf); err != nil && o.AsOf != "" {
		mistakes = append(mistakes, problem.Usage("as-of is %q, but must be a date written as YYYY-MM-DD", o.AsOf))
	}
	if o.Workers < 0 || o.Workers > parallel.MaxWorkers {
		mistakes = append(mistakes, problem.Usage("workers is %d, but must be from 1 to %d", o.Workers, parallel.MaxWorkers))
	}
	if o.Workers == 0 {
		o.Workers = parallel.Workers()
	}
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	for _, tell := range []*func(string){&o.Note, &o.Warn} {
		if *tell == nil {
			*tell = func(string) {}
		}
	}
	o.checkpointEvery = cmp.Or(o.checkpointEvery, defaultCheckpointEvery)
	return o, mistakes.Err()
}
