package pipeline

import (
	"context"
	"time"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/job"
)

// Run simulates a job and publishes its folder. If ctx ends first, it saves a
// checkpoint for Options.Resume and returns ctx's error.
func Run(ctx context.Context, j *job.Job, o Options) (*Result, error) {
	defer parallel.Restrict(o.Workers)()
	w, err := plan(j, o, false)
	if err != nil {
		return nil, err
	}
	if result := w.finishedRun(); result != nil {
		return result, nil
	}
	slot := w.area.Whole()
	// An early interrupt stops here, before any checkpoint is thrown away.
	if err := w.prepare(ctx); err != nil {
		return nil, err
	}
	if err := w.checkDiskSpace(1, slot); err != nil {
		return nil, err
	}
	if err := w.area.Hold(ctx, w.patience(0)); err != nil {
		return nil, err
	}
	defer w.area.Leave()
	// Another run may have been published there since the plan was made.
	if err := staging.CheckTarget(w.area.Out, w.manifest.RunID, w.Force); err != nil {
		return nil, err
	}
	if err := w.area.TryRename(); err != nil {
		return nil, err
	}
	w.reportWarnings()

	result, err := w.runWhole(ctx, slot)
	if err != nil {
		w.cleanUpAfterFailure(slot)
	}
	return result, err
}

func (w *work) runWhole(ctx context.Context, slot *staging.Slot) (*Result, error) {
	state, files, err := w.resumeOrStart(ctx, slot)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	began := time.Now()
	if err := w.simulate(ctx, slot, files, state); err != nil {
		return nil, err
	}
	if time.Since(began) >= w.checkpointEvery {
		if err := w.checkpoint(slot, files, state); err != nil {
			return nil, err
		}
	}
	return w.finishAndPublish(ctx, slot, files, state, nil)
}

// cleanUpAfterFailure keeps a failed run's slot only if there is something to resume.
func (w *work) cleanUpAfterFailure(slot *staging.Slot) {
	if slot.HasCheckpoint() {
		w.Note("The work so far is saved in " + slot.Dir + "; --resume goes on from there.")
	} else {
		slot.Remove()
	}
}
