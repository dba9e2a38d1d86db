package pipeline

import (
	"context"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
)

// maxShards is far past what any scheduler takes in one job array.
const maxShards = 1_000_000

// RunShard does one of several equal shares of a job, counted from 0, for all
// its scenarios. Shards need no contact with each other, and repeating one is
// harmless. The Result has no Tables: Merge makes those, given its Dir.
func RunShard(ctx context.Context, j *job.Job, shard, shards int, o Options) (*Result, error) {
	if shard < 0 || shard >= shards || shards > maxShards {
		return nil, problem.Usage("shard is %d/%d, but must be I/N with I from 0 to N - 1 and N from 1 to %d", shard, shards, maxShards)
	}
	defer parallel.Restrict(o.Workers)()
	w, err := plan(j, o, true)
	if err != nil {
		return nil, err
	}
	m := &w.manifest
	m.Timings.Shards = shards
	result := &Result{RunID: m.RunID, AsOf: m.AsOf, Dir: w.area.Out, Cases: w.cases, Warnings: m.Warnings}
	if w.finishedRun() != nil {
		return result, nil
	}
	slot := w.area.Shard(shard, shards)
	if err := w.prepare(ctx); err != nil {
		return nil, err
	}
	result.Draws = m.Draws
	if err := w.checkDiskSpace(shards, slot); err != nil {
		return nil, err
	}
	if err := w.checkDiskSpace(1, w.area.Slots()...); err != nil {
		w.Warn("this shard fits, but not all of them on one disk: " + err.Error())
	}
	leave, err := slot.Hold(ctx, w.patience(defaultLockWait))
	if err != nil {
		return nil, err
	}
	defer leave()
	if w.finishedRun() != nil { // A merge that this shard waited for may have published it.
		return result, nil
	}
	if err := staging.TryRename(slot.Dir, w.area.Out); err != nil {
		return nil, err
	}
	w.reportWarnings()
	if err := w.runShard(ctx, slot); err != nil {
		return nil, err
	}
	return result, nil
}

func (w *work) runShard(ctx context.Context, slot *staging.Slot) error {
	state, files, err := w.resumeOrStart(ctx, slot)
	if err != nil {
		return err
	}
	defer files.Close()
	if !slot.HasCheckpoint() {
		// The merge reads the job from the first shard, so it needs none of the inputs.
		if slot.Shard == 0 {
			if err := files.Write(store.Text(store.JobFile, w.resolved())); err != nil {
				return err
			}
		}
		// Shards that start after midnight learn the run's date from this.
		if err := w.checkpoint(slot, files, state); err != nil {
			return err
		}
	}
	if state.Done() {
		return nil
	}
	if err := w.simulate(ctx, slot, files, state); err != nil {
		return err
	}
	return w.checkpoint(slot, files, state)
}
