package pipeline

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/present/report"
	"github.com/riskagg/aggregate/internal/process"
	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// finishAndPublish works out the figures from a state that covers every draw,
// writes them to the slot, and publishes its files together with those of any shards.
func (w *work) finishAndPublish(ctx context.Context, slot *staging.Slot, files *staging.Files, state *engine.State, shardFiles []staging.Placed) (*Result, error) {
	began := time.Now()
	outcome, err := w.finish(ctx, slot, files, state)
	if err != nil {
		return nil, err
	}
	w.manifest.Timings.FinishSeconds = secondsSince(began)
	w.recordOutcome(outcome)
	if outcome.Sampling != nil {
		data, err := json.Marshal(outcome.Sampling)
		if err != nil {
			return nil, err
		}
		if err := files.Write(store.Text(store.SamplingFile, append(data, '\n'))); err != nil {
			return nil, err
		}
	}

	if err := w.writeFiles(files, &outcome.Tables, shardFiles); err != nil {
		return nil, err
	}
	own, err := files.Synced()
	if err != nil {
		return nil, err
	}
	if err := w.checkBeforePublishing(ctx); err != nil {
		return nil, err
	}
	defer process.Protect()()
	if err := w.area.Publish(append(slot.Place(own), shardFiles...)); err != nil {
		return nil, err
	}
	m := &w.manifest
	w.area.Forget(m.RunID)
	return &Result{RunID: m.RunID, AsOf: m.AsOf, Dir: w.area.Out, Draws: m.Draws, Cases: w.cases, Tables: &outcome.Tables, Warnings: m.Warnings}, nil
}

// finish works out the figures. Those of a large run go to their files as they come.
func (w *work) finish(ctx context.Context, slot *staging.Slot, files *staging.Files, state *engine.State) (*engine.Outcome, error) {
	o := w.engineOptions(slot, files)
	if !w.isBrief(w.cases) {
		return w.engine.Finish(ctx, state, o)
	}
	stream := files.TableStream(w.stamp(), store.NewBrief(w.cases[0].Job))
	o.Drain = func(t *results.Tables) error { return cmp.Or(ctx.Err(), stream.Drain(t)) }
	outcome, err := w.engine.Finish(ctx, state, o)
	if err != nil {
		return nil, err
	}
	return outcome, stream.Close(&outcome.Tables)
}

func (o Options) isBrief(cases []scenarios.Case) bool { return o.BriefTables && store.IsLarge(cases) }

func (w *work) stamp() store.Stamp {
	return store.Stamp{RunID: w.manifest.RunID, Job: w.manifest.Job, AsOf: w.manifest.AsOf}
}

// recordOutcome copies the warnings, thresholds and probabilities that the engine found
// into the manifest, and gives each node the name of its column among the draws.
func (w *work) recordOutcome(outcome *engine.Outcome) {
	m := &w.manifest
	for _, warning := range outcome.Warnings {
		m.Warnings = append(m.Warnings, warning)
		w.Warn(warning)
	}
	for i, event := range w.cases[0].Job.Events {
		m.Events = append(m.Events, manifest.Event{Name: event.Name, Thresholds: outcome.Thresholds[i]})
	}
	for i, scenario := range outcome.Tables.Scenarios {
		m.Scenarios[i].Probability = scenario.Probability
	}
	for i, node := range outcome.Tables.Nodes {
		outcome.Tables.Nodes[i].Column = w.layout.Nodes[node.Node]
	}
	if m.Draws = outcome.Draws; m.Sampling != nil {
		m.Sampling.Reached = outcome.Precision
		for _, equivalent := range outcome.EquivalentDraws {
			m.Sampling.EquivalentDraws = append(m.Sampling.EquivalentDraws, manifest.Equivalent(equivalent))
		}
	}
	m.MethodsVersion = manifest.MethodsVersion
	m.Program, m.Timings.Finished = w.program(), now()
}

// writeFiles writes the tables and the job, then the report, which quotes
// their digests, and then the manifest. All are synced side by side.
func (w *work) writeFiles(files *staging.Files, tables *results.Tables, shardFiles []staging.Placed) error {
	m := &w.manifest
	list := func() {
		m.Outputs = files.List()
		for _, placed := range shardFiles {
			m.Outputs = append(m.Outputs, placed.Output)
		}
		slices.SortFunc(m.Outputs, staging.ByPath)
	}

	var group errgroup.Group
	group.SetLimit(w.Workers)
	contents := store.TableFiles(w.stamp(), tables)
	if w.isBrief(w.cases) {
		contents = slices.DeleteFunc(contents, func(c store.Content) bool { return store.IsLong(c.Table) })
	}
	for _, content := range append(contents, store.Text(store.JobFile, w.resolved())) {
		group.Go(func() error { return files.Write(content) })
	}
	if err := group.Wait(); err != nil {
		return err
	}

	list()
	err := files.Write(store.Content{Output: manifest.Output{Path: store.ReportFile}, Write: func(file columnar.Sink) error {
		return report.Write(file, report.Input{Cases: w.cases, Tables: tables, Manifest: m, Sample: w.engine.Sample})
	}})
	if err != nil {
		return err
	}

	list()
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return files.Write(store.Text(store.ManifestFile, append(data, '\n')))
}

// checkBeforePublishing is the last chance to stop. A run can take hours, in
// which somebody may have put their own files in its folder.
func (w *work) checkBeforePublishing(ctx context.Context) error {
	m := &w.manifest
	if kept := job.Kept(m.DrawsKept); kept == job.KeepAll || kept == job.KeepGroups {
		rows := map[string]int64{}
		for _, part := range m.Parts(store.DrawsTable) {
			rows[part.Scenario] += part.Rows
		}
		for _, scenario := range m.Scenarios {
			if rows[scenario.Name] != m.Draws {
				return fmt.Errorf("the parts of the scenario %s hold %d draws, not %d", scenario.Name, rows[scenario.Name], m.Draws)
			}
		}
	}
	if err := staging.CheckTarget(w.area.Out, m.RunID, w.Force); err != nil {
		return err
	}
	return ctx.Err()
}
