package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/scenarios"
)

// finishedRun returns the published run if the caller is resuming and it is this one.
func (w *work) finishedRun() *Result {
	if !w.Resume {
		return nil
	}
	run, err := store.Open(w.area.Out)
	if err != nil || run.Manifest.RunID != w.manifest.RunID {
		return nil
	}
	result, err := readFinishedRun(run, w.cases, w.Options)
	if err != nil {
		w.Warn(fmt.Sprintf("the finished run is made again, as it cannot be read: %v", err))
		return nil
	}
	// A process killed just after publishing leaves its work behind.
	w.area.Tidy(result.RunID)
	return result
}

// readFinishedRun reads a published run as if it had just been made.
func readFinishedRun(run *store.Run, cases []scenarios.Case, o Options) (*Result, error) {
	if err := run.CheckQuickly(); err != nil {
		return nil, err
	}
	read := run.Tables
	if o.isBrief(cases) {
		read = run.BriefTables
	}
	tables, err := read()
	if err != nil {
		return nil, err
	}
	m := run.Manifest
	o.Note(fmt.Sprintf("%s is finished already; nothing was simulated.", run.Dir))
	for _, warning := range m.Warnings {
		o.Warn(warning)
	}
	return &Result{RunID: m.RunID, AsOf: m.AsOf, Dir: run.Dir, Draws: m.Draws, Cases: cases, Tables: tables, Warnings: m.Warnings}, nil
}

// resumeOrStart returns the state to continue from, and the files written so far. They
// are the checkpoint's if it is intact and may be resumed, and otherwise empty.
func (w *work) resumeOrStart(ctx context.Context, slot *staging.Slot) (*engine.State, *staging.Files, error) {
	header, saved, err := slot.Load()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return w.startAfresh(slot)
	case err != nil:
	case header.Manifest.RunID != w.manifest.RunID:
		err = staging.Damage(fmt.Sprintf("it is the work of another run, %s of the job %s", header.Manifest.RunID, header.Manifest.Job))
	case !w.Resume && (slot.Shards == 0 || !header.Done): // a finished shard is never done twice
		w.Note(fmt.Sprintf("Starting %v again; --resume would have gone on from its checkpoint.", slot))
		return w.startAfresh(slot)
	default:
		var state *engine.State
		if state, err = w.restore(ctx, slot, header, saved, verifyProgress(header.Manifest.Outputs, w.Options)); err == nil {
			return state, w.resumeFrom(slot, header), slot.KeepOnly(header.Manifest.Outputs)
		}
	}
	if _, damaged := errors.AsType[staging.Damage](err); !damaged {
		return nil, nil, err
	}
	w.Warn(fmt.Sprintf("%v is thrown away and the work starts afresh: %v", slot, err))
	return w.startAfresh(slot)
}

func (w *work) startAfresh(slot *staging.Slot) (*engine.State, *staging.Files, error) {
	return w.engine.NewState(slot.Shard, max(slot.Shards, 1)), slot.Files(nil), slot.Clear()
}

// resumeFrom carries the checkpoint's timings over, and returns its files.
func (w *work) resumeFrom(slot *staging.Slot, header *staging.Header) *staging.Files {
	earlier := header.Manifest.Timings
	w.manifest.Timings.Started, w.manifest.Timings.SimulateSeconds = earlier.Started, earlier.SimulateSeconds
	if !header.Done || slot.Shards == 0 {
		w.Note(fmt.Sprintf("Resuming %v, begun at %s.", slot, earlier.Started.Local().Format("15:04 on 2006-01-02")))
	}
	return slot.Files(header.Manifest.Outputs)
}

// restore returns a checkpoint's state once it has checked the build that made it and the files that it lists.
func (w *work) restore(ctx context.Context, slot *staging.Slot, header *staging.Header, saved io.Reader, checked func(int64)) (*engine.State, error) {
	if theirs := header.Manifest.Program; theirs.Fingerprint != w.engine.Fingerprint() {
		return nil, fmt.Errorf("%w (aggregate %s on %s)", staging.ErrOtherBuild, theirs.Version, theirs.Platform)
	}
	state, err := w.engine.ReadState(saved)
	if err != nil {
		return nil, staging.Damage("its checkpoint cannot be read: " + err.Error())
	}
	return state, slot.Verify(ctx, header.Manifest.Outputs, w.Workers, checked)
}

// verifyProgress returns a function that shows the progress of checking these files.
func verifyProgress(outputs []manifest.Output, o Options) func(bytes int64) {
	var mu sync.Mutex
	var done, total int64
	for _, output := range outputs {
		total += output.Bytes
	}
	return func(bytes int64) {
		mu.Lock()
		defer mu.Unlock()
		done += bytes
		o.Progress("checking saved draws", done, total)
	}
}
