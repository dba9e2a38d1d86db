package store

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/results"
)

// Stamp is what every row of every table starts with.
type Stamp struct{ RunID, Job, AsOf string }

// Content is a file of a run, yet to be written.
type Content struct {
	manifest.Output // without its size and digest
	Write           func(columnar.Sink) error
}

// Text returns a file that is not part of a table.
func Text(name string, data []byte) Content {
	return Content{manifest.Output{Path: name}, func(sink columnar.Sink) error {
		_, err := sink.Write(data)
		return err
	}}
}

// TableFiles returns a Parquet file for each table but the draws. A table
// without rows has one too, so that a query over many runs always finds its columns.
func TableFiles(stamp Stamp, t *results.Tables) []Content {
	var files []Content
	for _, described := range tablesOf(t) {
		files = append(files, Content{described.output(described.count(t)), func(sink columnar.Sink) error {
			w, err := columnar.NewParquetWriter(sink, described.stampedFields(), true)
			if err != nil {
				return err
			}
			if err := described.writeRows(w, stamp, t); err != nil {
				return err
			}
			return w.Close()
		}})
	}
	return files
}

func (described table) output(rows int) manifest.Output {
	return manifest.Output{Path: path.Join(described.name, "part-00000.parquet"), Table: described.name, Rows: int64(rows)}
}

// WriteJSON writes one object: the run's id, folder and warnings, and each table but the draws.
func WriteJSON(w io.Writer, stamp Stamp, dir string, warnings []string, t *results.Tables) error {
	return writeJSON(w, jsonHead{RunID: stamp.RunID, Out: dir, Warnings: warnings}, tablesOf(t), func(described table, list columnar.Writer) error {
		return described.writeRows(list, stamp, t)
	})
}

// jsonHead is what comes before the tables.
type jsonHead struct {
	RunID    string   `json:"run_id"`
	Out      string   `json:"out"`
	Warnings []string `json:"warnings"`
	// These are given under tail sampling or a precision.
	Draws    int64              `json:"draws,omitempty"`
	Sampling *manifest.Sampling `json:"sampling,omitempty"`
}

func writeJSON(w io.Writer, first jsonHead, listed []table, writeRows func(table, columnar.Writer) error) error {
	first.Warnings = append([]string{}, first.Warnings...)
	head, err := json.MarshalIndent(first, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10) // it keeps its first error for Flush
	const end = "\n}"
	fmt.Fprintf(out, "%s", head[:len(head)-len(end)])
	for _, described := range listed {
		fmt.Fprintf(out, ",\n  %q: ", described.name)
		list := columnar.NewJSONWriter(out, described.stampedFields())
		if err := writeRows(described, list); err != nil {
			return err
		}
		if err := list.Close(); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, end)
	return out.Flush()
}

func (described table) stampedFields() []columnar.Field {
	return slices.Concat([]columnar.Field{
		{Name: "run_id", Type: columnar.Text},
		{Name: "job", Type: columnar.Text},
		{Name: "as_of", Type: columnar.Date},
	}, described.fields)
}

func (described table) writeRows(w columnar.Writer, stamp Stamp, t *results.Tables) error {
	day, err := time.Parse(time.DateOnly, stamp.AsOf)
	if err != nil {
		return err
	}
	stamps := []columnar.Column{columnar.Repeat(stamp.RunID), columnar.Repeat(stamp.Job), {Ints: []int64{columnar.Days(day)}}}
	return described.batches(t, func(batch columnar.Batch) error {
		return w.Write(columnar.Batch{Rows: batch.Rows, Columns: slices.Concat(stamps, batch.Columns)})
	})
}
