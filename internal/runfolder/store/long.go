package store

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/results"
)

// TableWriter writes one table's file in instalments.
type TableWriter struct {
	manifest.Output // with the rows so far, and without size and digest

	described table
	stamp     Stamp
	file      columnar.Writer
}

// longTables are those that have rows for every risk in every scenario.
func longTables() []table { return []table{measures(), allocation()} }

// IsLong reports whether [LongTableWriters] has a writer for a table.
func IsLong(name string) bool {
	return slices.ContainsFunc(longTables(), func(described table) bool { return described.name == name })
}

// LongTableWriters returns a writer for the measures and one for the allocation.
func LongTableWriters() []*TableWriter {
	var writers []*TableWriter
	for _, described := range longTables() {
		writers = append(writers, &TableWriter{Output: described.output(0), described: described})
	}
	return writers
}

// Start begins the file.
func (w *TableWriter) Start(sink columnar.Sink, stamp Stamp) (err error) {
	w.stamp = stamp
	w.file, err = columnar.NewParquetWriter(sink, w.described.stampedFields(), true)
	return err
}

// Write adds the rows that t has of the table.
func (w *TableWriter) Write(t *results.Tables) error {
	w.Rows += int64(w.described.count(t))
	return w.described.writeRows(w.file, w.stamp, t)
}

// Close ends the file.
func (w *TableWriter) Close() error { return w.file.Close() }

// BriefTables is Tables with a [Brief] of the measures and allocation.
func (r *Run) BriefTables() (*results.Tables, error) {
	var t results.Tables
	var brief Brief
	read := func(described table) error {
		return r.readBatches(described, described.fields, func(batch columnar.Batch) error {
			described.add(&t, batch)
			brief.Add(&t)
			t.Measures, t.Allocation = t.Measures[:0], t.Allocation[:0]
			return nil
		})
	}
	first := allocation()
	err := read(first)
	for _, described := range tables() {
		if err == nil && described.name != first.name {
			err = read(described)
		}
	}
	t.Measures, t.Allocation = brief.Measures, brief.Allocation
	return &t, err
}

// WriteJSON writes what the function of that name would, straight from the run's files.
func (r *Run) WriteJSON(w io.Writer, dir string) error {
	listed := slices.DeleteFunc(tables(), func(described table) bool { return described.optional && len(r.Manifest.Parts(described.name)) == 0 })
	head := jsonHead{RunID: r.Manifest.RunID, Out: dir, Warnings: r.Manifest.Warnings}
	if r.Manifest.Sampling != nil {
		head.Draws, head.Sampling = r.Manifest.Draws, r.Manifest.Sampling
	}
	return writeJSON(w, head, listed, func(described table, list columnar.Writer) error {
		return r.readBatches(described, described.stampedFields(), list.Write)
	})
}

// readBatches visits some columns of a table. It refuses a file that does not match its digest.
func (r *Run) readBatches(described table, fields []columnar.Field, visit func(columnar.Batch) error) error {
	parts := r.Manifest.Parts(described.name)
	if len(parts) == 0 && !described.optional {
		return fmt.Errorf("%s: the manifest lists no table %s", r.Dir, described.name)
	}
	for _, part := range parts {
		data, err := r.read(part)
		if err != nil {
			return err
		}
		if err := columnar.Read(bytes.NewReader(data), fields, visit); err != nil {
			return fmt.Errorf("%s: %w", r.Path(part), err)
		}
	}
	return nil
}
