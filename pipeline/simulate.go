package pipeline

import (
	"context"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/process"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
)

// simulate makes the main pass over the state's draws, with checkpoints.
func (w *work) simulate(ctx context.Context, slot *staging.Slot, files *staging.Files, state *engine.State) error {
	began, before := time.Now(), w.manifest.Timings.SimulateSeconds
	clock := func() { w.manifest.Timings.SimulateSeconds = before + secondsSince(began) }
	defer clock()

	o := w.engineOptions(slot, files)
	o.Checkpoint = func(s *engine.State) error {
		clock()
		return w.checkpoint(slot, files, s)
	}
	return w.engine.Advance(ctx, state, o)
}

func secondsSince(t time.Time) float64 { return time.Since(t).Round(time.Millisecond).Seconds() }

// checkpoint saves a state once the draws that it covers are on the disk.
func (w *work) checkpoint(slot *staging.Slot, files *staging.Files, state *engine.State) (err error) {
	m := w.manifest
	m.Program = w.program()
	defer process.Protect()()
	if m.Outputs, err = files.Synced(); err != nil {
		return err
	}
	// A part past the state was cut short, and will be written anew.
	next := map[string]string{}
	for i, scenario := range m.Scenarios {
		next[scenario.Name] = store.PartPath(i, state.NextPart(i), job.Format(m.DrawsFormat))
	}
	m.Outputs = slices.DeleteFunc(m.Outputs, func(o manifest.Output) bool { return o.Table == store.DrawsTable && o.Path >= next[o.Scenario] })
	return slot.Save(&m, state.Done(), state.Write)
}

func (w *work) engineOptions(slot *staging.Slot, files *staging.Files) engine.Options {
	o := engine.Options{Workers: w.Workers, Progress: w.Progress, CheckpointEvery: w.checkpointEvery}
	o.Checkpoint = func(s *engine.State) error { return w.checkpoint(slot, files, s) }
	if w.cases[0].Job.Output.Draws != job.KeepNone {
		o.Sink = sink{files.Draws(w.layout, &w.manifest)}
	}
	return o
}

// sink lets the engine write parts without knowing of files.
type sink struct{ draws *staging.Draws }

func (s sink) Part(scenario int, first int64) (engine.Part, error) {
	return s.draws.Part(scenario, first), nil
}
