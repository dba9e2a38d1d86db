// Package store knows what a run's folder holds: its files, their names and
// their columns. It writes their content and reads a finished run back.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/results"
)

// The names in a run's folder, beside those of the tables of figures.
const (
	ManifestFile = "manifest.json"
	JobFile      = "job.yaml"
	ReportFile   = "report.html"
	DrawsTable   = "draws"
)

// Run is a finished run's folder.
type Run struct {
	Dir      string
	Manifest *manifest.Manifest
}

// Open reads a run's manifest. A folder that is not a run is a problem.Problem.
func Open(dir string) (*Run, error) {
	switch info, err := os.Stat(dir); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, problem.At(dir, 0, "no such folder")
	case err == nil && !info.IsDir():
		return nil, problem.At(dir, 0, "is a file, not a run's folder")
	}
	path := filepath.Join(dir, ManifestFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		hint := ""
		if inside, _ := fs.Glob(os.DirFS(dir), "[^.]*/"+ManifestFile); len(inside) > 0 {
			hint = "; did you mean " + filepath.Join(dir, filepath.Dir(inside[len(inside)-1])) + "?"
		}
		return nil, problem.At(dir, 0, "not a run's folder: it has no %s%s", ManifestFile, hint)
	} else if err != nil {
		return nil, err
	}
	m, err := manifest.Parse(data)
	if err != nil {
		return nil, problem.At(path, 0, "%v", err)
	}
	for _, output := range m.Outputs {
		if !filepath.IsLocal(filepath.FromSlash(output.Path)) {
			return nil, problem.At(path, 0, "the output %q is outside the run's folder", output.Path)
		}
	}
	return &Run{Dir: dir, Manifest: m}, nil
}

// Path returns where one of the run's files is.
func (r *Run) Path(output manifest.Output) string {
	return filepath.Join(r.Dir, filepath.FromSlash(output.Path))
}

// JobPath returns where the resolved job is.
func (r *Run) JobPath() string { return filepath.Join(r.Dir, JobFile) }

// ReadJob returns the resolved job, unless it does not match its digest.
func (r *Run) ReadJob() ([]byte, error) {
	for _, output := range r.Manifest.Outputs {
		if output.Path == JobFile {
			return r.read(output)
		}
	}
	return nil, fmt.Errorf("%s: the manifest lists no %s", r.Dir, JobFile)
}

func (r *Run) read(output manifest.Output) ([]byte, error) {
	data, err := os.ReadFile(r.Path(output))
	if err == nil && disk.Sum(data) != output.SHA256 {
		return nil, fmt.Errorf("%s: damaged: its digest is not the manifest's", r.Path(output))
	}
	return data, err
}

// Tables reads every table but the draws. It refuses a file that does not match its digest.
func (r *Run) Tables() (*results.Tables, error) {
	var t results.Tables
	for _, described := range tables() {
		err := r.readBatches(described, described.fields, func(batch columnar.Batch) error {
			described.add(&t, batch)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return &t, nil
}

// Visitor takes some draws: their numbers, and their values in each column
// that was asked for, or nil where a scenario has no such driver. The slices
// are valid until it returns.
type Visitor func(draws []int64, columns [][]float64) error

// ReadDraws streams a scenario's draws in order, from Parquet or Arrow files.
// The nodes table and the manifest's DriverColumns give the names of the columns.
func (r *Run) ReadDraws(scenario string, columns []string, visit Visitor) error {
	for _, part := range r.Manifest.Parts(DrawsTable) {
		if part.Scenario == scenario {
			if err := r.ReadPart(part, columns, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// ReadPart streams one file of the draws. It does not check the file's digest.
func (r *Run) ReadPart(part manifest.Output, columns []string, visit Visitor) error {
	file, err := os.Open(r.Path(part))
	if err != nil {
		return err
	}
	defer file.Close()
	fields := []columnar.Field{{Name: drawColumn, Type: columnar.Int64}}
	for _, name := range columns {
		fields = append(fields, columnar.Field{Name: name, Type: columnar.Double})
	}
	values := make([][]float64, len(columns))
	var visitErr error
	err = columnar.Read(file, fields, func(batch columnar.Batch) error {
		for i, c := range batch.Columns[1:] {
			if values[i] = c.Doubles; c.Null != nil {
				values[i] = nil
			}
		}
		visitErr = visit(batch.Columns[0].Ints, values)
		return visitErr
	})
	if err != nil && visitErr == nil {
		return fmt.Errorf("%s: %w", r.Path(part), err)
	}
	return err
}

// CheckQuickly tests that none of the run's files is missing or cut short, and that nobody has edited its job.
func (r *Run) CheckQuickly() error {
	for _, output := range r.Manifest.Outputs {
		info, err := os.Stat(r.Path(output))
		if err != nil {
			return err
		}
		if info.Size() != output.Bytes {
			return fmt.Errorf("%s: damaged: it has %d bytes, not the manifest's %d", r.Path(output), info.Size(), output.Bytes)
		}
	}
	_, err := r.ReadJob()
	return err
}
