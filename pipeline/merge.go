package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
)

// Merge joins the shards that RunShard made for dir and publishes the run, with
// the bits that Run would give. If shards are missing, damaged or foreign, it
// names them all and publishes nothing. A merge that was stopped goes on from the
// checkpoint of its second pass, and merging again returns the same run.
//
// Of the options it uses Workers, Force, LockWait and the three functions.
func Merge(ctx context.Context, dir string, o Options) (*Result, error) {
	defer parallel.Restrict(o.Workers)()
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	area, err := staging.AreaOf(dir)
	if err != nil {
		return nil, err
	}
	if !area.Exists() {
		return readMergedRun(dir, o)
	}
	if err := area.Hold(ctx, o.patience(defaultLockWait)); err != nil {
		return nil, err
	}
	defer area.Leave()
	survey := area.Survey()
	if survey == nil {
		return readMergedRun(dir, o)
	}
	if survey.Run != nil {
		if err := staging.CheckTarget(dir, survey.Run.RunID, o.Force); err != nil {
			return nil, err
		}
	}

	if err := area.TryRename(); err != nil {
		return nil, err
	}
	w, state, files, err := mergeShards(ctx, area, survey, o)
	if err != nil {
		return nil, err
	}
	if faults := survey.Faults(); len(faults) > 0 {
		// A merge that was killed just after publishing leaves its shards without their files.
		if run, err := store.Open(dir); err == nil && survey.OnlyOf(run.Manifest.RunID) {
			area.Forget(run.Manifest.RunID)
			return readMergedRun(dir, o)
		}
		return nil, errors.Join(append(faults, fmt.Errorf("nothing was published to %s; the sound shards are kept for the next merge", dir))...)
	}
	slot := area.Merging()
	// With draws: tail it is the merge that writes them.
	if kept := job.Kept(w.manifest.DrawsKept); kept == job.KeepTail {
		if err := w.checkDiskSpace(1, slot); err != nil {
			return nil, err
		}
	}
	w.reportWarnings()
	w.Resume = true
	saved, own, err := w.resumeOrStart(ctx, slot)
	if err != nil {
		return nil, err
	}
	if saved.HasBegun() { // It is the merged state, and a part of the second pass or of the draws that a precision adds.
		state = saved
	}
	result, err := w.finishAndPublish(ctx, slot, own, state, files)
	if own.Close(); !slot.HasCheckpoint() {
		slot.Remove()
	}
	return result, err
}

// mergeShards checks every shard and merges their states, with one in memory at a time.
// It adds what is wrong with a shard to the survey and goes on, so that all faults are named at once.
func mergeShards(ctx context.Context, area *staging.Area, survey *staging.Survey, o Options) (w *work, merged *engine.State, draws []staging.Placed, err error) {
	if w, err = workFromFirstShard(ctx, area, survey, o); err != nil {
		return nil, nil, nil, err
	}
	var outputs []manifest.Output
	for _, shard := range survey.Finished {
		outputs = append(outputs, shard.Outputs...)
	}
	checked := verifyProgress(outputs, o)
	for _, shard := range survey.Finished {
		var state *engine.State
		header, saved, err := shard.Load()
		if err == nil && w == nil { // without the job, only the files can be checked
			err = shard.Verify(ctx, shard.Outputs, o.Workers, checked)
		} else if err == nil {
			state, err = w.restore(ctx, shard.Slot, header, saved, checked)
		}
		if ctx.Err() != nil {
			return nil, nil, nil, ctx.Err()
		}
		if err == nil && w == nil && survey.Sound() {
			err = staging.Damage("it has lost its copy of the job")
		}
		if err != nil {
			survey.Reject(shard.Slot, err)
		}
		if !survey.Sound() {
			continue
		}
		if merged == nil {
			merged = state
		} else if err := merged.Merge(state); err != nil {
			return nil, nil, nil, fmt.Errorf("%v: %w", shard.Slot, err)
		}
		draws = append(draws, shard.Place(header.Manifest.Parts(store.DrawsTable))...)
	}
	return w, merged, draws, nil
}

// workFromFirstShard rebuilds the work from the copy of the job that shard 0 keeps.
// It returns nil if that shard is missing or its copy is damaged.
func workFromFirstShard(ctx context.Context, area *staging.Area, survey *staging.Survey, o Options) (*work, error) {
	if len(survey.Finished) == 0 || survey.Finished[0].Shard != 0 {
		return nil, nil
	}
	first := survey.Finished[0]
	path := first.Path(store.JobFile)
	resolved, err := os.ReadFile(path)
	if err != nil || !first.Lists(store.JobFile, resolved) {
		return nil, ctx.Err() // checking the shard's files will say what is wrong
	}
	cases, err := store.LoadCases(path, survey.Run)
	if err != nil {
		return nil, err
	}
	w := newWork(cases, func() []byte { return resolved }, o)
	w.area, w.manifest = area, *survey.Run
	if err := w.checkMemory(); err != nil {
		return nil, err
	}
	return w, w.prepare(ctx)
}

// readMergedRun returns the run in a folder that has no shards waiting.
func readMergedRun(dir string, o Options) (*Result, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, problem.At(dir, 0, "has no shards to merge; give the folder that `aggregate run --shard` had as --out, or the job file")
	}
	run, err := store.Open(dir)
	if err != nil {
		return nil, fmt.Errorf("no shards to merge, and %w", err)
	}
	cases, err := store.LoadCases(run.JobPath(), run.Manifest)
	if err != nil {
		return nil, err
	}
	return readFinishedRun(run, cases, o)
}
