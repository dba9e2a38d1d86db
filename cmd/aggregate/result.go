package main

import (
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/present/summary"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

// reporter is what run and merge share: how they work and how they tell the result.
type reporter struct {
	log      *progress.Log
	workers  int
	json     bool
	lockWait time.Duration
}

func (r *reporter) add(command *cobra.Command) {
	flags := command.Flags()
	flags.IntVar(&r.workers, "workers", 0, "use `N` threads (default: the CPUs that this process is allowed)")
	flags.BoolVar(&r.json, "json", false, "print the tables as one JSON object instead of the summary")
	flags.BoolVarP(&r.log.Quiet, "quiet", "q", false, "print no progress and no summary; warnings and breaches stay")
}

// addLockWait adds the flag of the commands that write to a run's folder.
func (r *reporter) addLockWait(command *cobra.Command) {
	command.Flags().DurationVar(&r.lockWait, "lock-wait", 0, "wait this `TIME`, such as 10m, for a folder in use (default: 2m for a shard or merge, else none)")
}

func (r *reporter) options(command *cobra.Command) (pipeline.Options, error) {
	if command.Flags().Changed("workers") && r.workers < 1 {
		return pipeline.Options{}, problem.Usage("--workers is %d, but must be at least 1", r.workers)
	}
	if r.lockWait < 0 {
		return pipeline.Options{}, problem.Usage("--lock-wait is %v, but must be 0 or more", r.lockWait)
	}
	lockWait := r.lockWait
	if command.Flags().Changed("lock-wait") && lockWait == 0 {
		lockWait = -1 // The pipeline takes 0 for its default.
	}
	warn := func(message string) { r.log.Warn(message) }
	return pipeline.Options{Workers: r.workers, LockWait: lockWait, BriefTables: true, Progress: r.log.Progress, Note: r.log.Note, Warn: warn}, nil
}

// tell prints a finished run and then its breaches, which end the command with errBreached.
func (r *reporter) tell(out io.Writer, result *pipeline.Result) error {
	r.log.Close()
	var err error
	switch {
	case r.json && (store.IsLarge(result.Cases) || hasPilots(result)):
		err = writeStoredJSON(out, result.Dir)
	case r.json:
		err = writeJSON(out, result)
	case !r.log.Quiet:
		if err = writeSummary(out, result); err == nil {
			_, err = fmt.Fprintf(out, "\nTables: %s\nReport: %s\n", text.Safe(result.Dir), text.Safe(filepath.Join(result.Dir, store.ReportFile)))
		}
	}
	if err != nil {
		return fmt.Errorf("the run is in %s, but printing it failed: %w", result.Dir, err)
	}
	r.log.Finished(result.RunID, result.Dir)
	for _, limit := range result.Tables.Limits {
		if limit.Breached {
			r.log.Breach(findings.Breach(limit), breachDetails(limit)...)
			err = errBreached
		}
	}
	return err
}

// hasPilots reports whether a run's manifest has something to say of its sampling.
func hasPilots(result *pipeline.Result) bool {
	j := result.Cases[0].Job
	return j.Sampling == job.TailSampling || j.Precision > 0
}

func writeSummary(out io.Writer, result *pipeline.Result) error {
	if !hasPilots(result) {
		return summary.Write(out, result.Cases, result.Tables, nil)
	}
	run, err := store.Open(result.Dir)
	if err != nil {
		return err
	}
	return summary.Write(out, result.Cases, result.Tables, run.Manifest)
}

func writeJSON(out io.Writer, result *pipeline.Result) error {
	stamp := store.Stamp{RunID: result.RunID, Job: result.Cases[0].Job.Name, AsOf: result.AsOf}
	return store.WriteJSON(out, stamp, result.Dir, result.Warnings, result.Tables)
}

// writeStoredJSON prints a run from its files, where its result holds only a part of the tables, or nothing of the sampling.
func writeStoredJSON(out io.Writer, dir string) error {
	run, err := store.Open(dir)
	if err != nil {
		return err
	}
	return run.WriteJSON(out, dir)
}

func breachDetails(limit results.Limit) []slog.Attr {
	return []slog.Attr{
		slog.String("scenario", limit.Scenario), slog.String("node", limit.Node), slog.String("measure", limit.Measure),
		// The log has its own "level".
		slog.Any("measure_level", limit.Level), slog.Float64("max", limit.Max), slog.Any("value", limit.Value),
	}
}
