package staging

import (
	"sync"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

const (
	// batchBytes is the size of a row group, and so the memory that each worker needs for writing.
	batchBytes = 8 << 20
	// A column of fewer rows would be much header and little data; one of more would leave the cache.
	minBatchRows = 1 << 10
	maxBatchRows = 1 << 16
)

// Draws writes a run's draws as parts. It is safe for concurrent use.
type Draws struct {
	files  *Files
	layout *store.Layout
	run    *manifest.Manifest

	mu    sync.Mutex
	spare []*store.Gatherer
}

// Draws starts writing the draws of a run.
func (f *Files) Draws(layout *store.Layout, run *manifest.Manifest) *Draws {
	return &Draws{files: f, layout: layout, run: run}
}

// Part is one file of draws, for one goroutine. Without any draws it leaves no file.
type Part struct {
	draws    *Draws
	output   manifest.Output
	gatherer *store.Gatherer
	file     *disk.File
	writer   columnar.Writer
}

// Part starts the part of a scenario that begins at a draw, in place of any earlier one.
func (d *Draws) Part(scenario int, first int64) *Part {
	return &Part{draws: d, gatherer: d.borrow(), output: manifest.Output{
		Path:     store.PartPath(scenario, first, job.Format(d.run.DrawsFormat)),
		Table:    store.DrawsTable,
		Scenario: d.run.Scenarios[scenario].Name,
	}}
}

func (d *Draws) borrow() *store.Gatherer {
	d.mu.Lock()
	defer d.mu.Unlock()
	if last := len(d.spare) - 1; last >= 0 {
		g := d.spare[last]
		d.spare = d.spare[:last]
		return g
	}
	rows := min(max(batchBytes/8/len(d.layout.Fields), minBatchRows), maxBatchRows)
	rows = int(min(int64(rows), d.run.Draws+kernel.Width-1))
	return d.layout.NewGatherer(rows - rows%kernel.Width)
}

// Write adds a block of draws. A nil column is null.
func (p *Part) Write(draws []int64, columns [][]float64) error {
	if len(draws) > p.gatherer.Room() {
		if err := p.flush(); err != nil {
			return err
		}
	}
	p.gatherer.Add(draws, columns)
	return nil
}

func (p *Part) flush() (err error) {
	d := p.draws
	batch := p.gatherer.Take(d.run.RunID, p.output.Scenario)
	if batch.Rows == 0 {
		return nil
	}
	if p.writer == nil {
		if p.file, err = d.files.create(p.output.Path); err != nil {
			return err
		}
		if p.writer, err = d.layout.NewWriter(p.file, job.Format(d.run.DrawsFormat)); err != nil {
			return err
		}
	}
	p.output.Rows += int64(batch.Rows)
	return p.writer.Write(batch)
}

// Close finishes the part. It is synced in the background.
func (p *Part) Close() error {
	err := p.flush()
	p.draws.mu.Lock()
	p.draws.spare = append(p.draws.spare, p.gatherer)
	p.draws.mu.Unlock()
	if err != nil || p.writer == nil {
		return err
	}
	if err := p.writer.Close(); err != nil {
		return err
	}
	return p.draws.files.finish(p.file, p.output)
}
