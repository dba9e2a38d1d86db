package pipeline

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// work is a run, a shard or a merge under way.
type work struct {
	Options
	cases    []scenarios.Case
	resolved func() []byte // gives the job as job.yaml, which may be too large to keep
	engine   *engine.Engine
	layout   *store.Layout
	// area is the hidden folder beside Out that holds unfinished work. A run, each
	// shard and a merge have a subfolder of it, called a slot.
	area *staging.Area
	// manifest grows as the work goes on, and is saved with each checkpoint.
	manifest manifest.Manifest
}

func newWork(cases []scenarios.Case, resolved func() []byte, o Options) *work {
	w := &work{Options: o, cases: cases, resolved: resolved, engine: engine.New(cases)}
	var columns []engine.Column
	if cases[0].Job.Output.Draws != job.KeepNone {
		columns = w.engine.Columns()
	}
	w.layout = layoutOf(columns)
	return w
}

func layoutOf(columns []engine.Column) *store.Layout {
	var nodes, drivers []string
	var weighted bool
	for _, column := range columns {
		switch {
		case column.Weight:
			weighted = true
		case column.Driver:
			drivers = append(drivers, column.Name)
		default:
			nodes = append(nodes, column.Name)
		}
	}
	return store.NewLayout(nodes, drivers, weighted)
}

// plan settles what a run is called and where it goes. It writes nothing.
func plan(j *job.Job, o Options, sharded bool) (*work, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	cases, err := scenarios.Expand(j, o.Scenarios)
	if err != nil {
		return nil, err
	}
	w := newWork(cases, j.Resolved, o)
	if err := w.checkMemory(); err != nil {
		return nil, err
	}
	digest := store.Digest(w.resolved(), cases)
	asOf := o.AsOf
	if asOf == "" {
		asOf = cmp.Or(dateOfEarlierWork(j.Name, digest, o, sharded), time.Now().Format(time.DateOnly))
	}
	if w.area, err = staging.AreaOf(cmp.Or(o.Out, store.DefaultDir(j.Name, asOf, digest))); err != nil {
		return nil, err
	}
	if err := staging.CheckTarget(w.area.Out, store.RunID(asOf, digest), o.Force); err != nil {
		return nil, err
	}
	w.manifest = w.newManifest(asOf, digest)
	return w, nil
}

// dateOfEarlierWork returns the date of the earlier work that this run joins or resumes, if there is any.
func dateOfEarlierWork(name, digest string, o Options, sharded bool) string {
	if !o.Resume && !sharded {
		return ""
	}
	areas := staging.AreasIn(store.JobDir(name))
	if o.Out != "" {
		area, err := staging.AreaOf(o.Out)
		if err != nil {
			return ""
		}
		areas = []*staging.Area{area}
	}
	for _, area := range areas {
		if asOf, ok := area.Began(digest, sharded); ok {
			return asOf
		}
	}
	if o.Out != "" && o.Resume && !o.Force {
		if run, err := store.Open(o.Out); err == nil && run.Manifest.Digest == digest {
			return run.Manifest.AsOf
		}
	}
	return ""
}

// newManifest returns all of the manifest that is known before any draw is made.
func (w *work) newManifest(asOf, digest string) manifest.Manifest {
	j := w.cases[0].Job
	m := manifest.Manifest{
		FormatVersion: manifest.PlainFormat,
		RunID:         store.RunID(asOf, digest),
		Job:           j.Name,
		AsOf:          asOf,
		Digest:        digest,
		Seed:          j.Seed,
		Draws:         j.Draws,
		DrawsKept:     string(j.Output.Draws),
		DrawsFormat:   string(j.Output.Format),
		Events:        []manifest.Event{},
		DriverColumns: w.layout.Drivers,
		Warnings:      []string{},
		Timings:       manifest.Timings{Started: now(), Workers: w.Workers, Shards: 1},
		Inputs:        []manifest.Input{},
	}
	if w.engine.HasPilots() {
		m.FormatVersion, m.Sampling = manifest.FormatVersion, &manifest.Sampling{Method: string(j.Sampling), Precision: j.Precision}
		if j.Sampling == job.TailSampling {
			m.Sampling.WeightColumn = store.WeightColumn
		}
	}
	for _, c := range w.cases {
		m.Scenarios = append(m.Scenarios, manifest.Scenario{Name: c.Name, Description: c.Description})
		for _, warning := range c.Job.Warnings {
			if !slices.Contains(m.Warnings, warning) {
				m.Warnings = append(m.Warnings, warning)
			}
		}
	}
	for _, input := range j.Inputs {
		m.Inputs = append(m.Inputs, manifest.Input(input))
	}
	if repair := j.Dependence.Repair; repair != nil {
		m.Repair = &manifest.Repair{SmallestEigenvalue: repair.SmallestEigenvalue, Distance: repair.Distance}
		for _, change := range repair.Largest {
			m.Repair.Largest = append(m.Repair.Largest, manifest.Change(change))
		}
	}
	return m
}

// prepare runs any pilots. Only then is the number of draws known.
func (w *work) prepare(ctx context.Context) error {
	if err := w.engine.Prepare(ctx, engine.Options{Workers: w.Workers, Progress: w.Progress}); err != nil {
		return err
	}
	w.manifest.Draws = w.engine.PlannedDraws()
	return ctx.Err()
}

// program identifies this build. Call it after simulating: its fingerprint needs the
// polynomial tables, which the workers would otherwise have built in parallel.
func (w *work) program() manifest.Program { return manifest.ThisProgram(w.engine.Fingerprint()) }

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func (w *work) reportWarnings() {
	for _, warning := range w.manifest.Warnings {
		w.Warn(warning)
	}
}

// checkDiskSpace refuses one of so many shards' draws if the disk cannot hold them. The
// files already in the slots will be reused or deleted, so their bytes count as free.
func (w *work) checkDiskSpace(shards int, slots ...*staging.Slot) error {
	room, known := disk.Free(w.area.Whole().Dir)
	if !known || store.CheckRoomFor(w.cases, w.manifest.Draws, shards, w.area.Out, room) == nil {
		return nil
	}
	for _, slot := range slots {
		room += slot.Bytes()
	}
	return store.CheckRoomFor(w.cases, w.manifest.Draws, shards, w.area.Out, room)
}
