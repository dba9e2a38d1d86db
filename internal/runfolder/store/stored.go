package store

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
)

// Stored is a table as its files have it, whichever release wrote them and whatever its columns are.
type Stored struct {
	Name   string
	Fields []columnar.Field
	Rows   int64

	run   *Run
	parts []manifest.Output
}

// TableNames lists the run's tables but the draws, in the order in which `run --json` prints them.
func (r *Run) TableNames() (names []string) {
	for _, described := range tables() {
		if len(r.Manifest.Parts(described.name)) > 0 {
			names = append(names, described.name)
		}
	}
	for _, output := range r.Manifest.Outputs {
		if output.Table != "" && output.Table != DrawsTable && !slices.Contains(names, output.Table) {
			names = append(names, output.Table)
		}
	}
	return names
}

// Stored opens one of the run's tables, or its draws.
func (r *Run) Stored(name string) (*Stored, error) {
	s := &Stored{Name: name, run: r, parts: r.Manifest.Parts(name)}
	if len(s.parts) == 0 {
		return nil, fmt.Errorf("%s: the manifest lists no table %s", r.Dir, name)
	}
	for _, part := range s.parts {
		s.Rows += part.Rows
	}
	return s, s.withPart(s.parts[0], func(file *os.File) (err error) {
		s.Fields, err = columnar.FieldsOf(file)
		return err
	})
}

// Read visits the table's rows in order. It refuses a file that does not match its digest.
func (s *Stored) Read(visit func(columnar.Batch) error) error {
	var rows int64
	for _, part := range s.parts {
		var visitErr error
		err := s.withPart(part, func(file *os.File) error {
			return columnar.Read(file, s.Fields, func(batch columnar.Batch) error {
				rows += int64(batch.Rows)
				visitErr = visit(batch)
				return visitErr
			})
		})
		if visitErr != nil {
			return visitErr
		} else if err != nil {
			return err
		}
	}
	if rows != s.Rows {
		return fmt.Errorf("%s: damaged: %s has %d rows, not the manifest's %d", s.run.Dir, s.Name, rows, s.Rows)
	}
	return nil
}

func (s *Stored) withPart(part manifest.Output, read func(*os.File) error) error {
	path := s.run.Path(part)
	if sum, err := disk.SumOf(path); err != nil {
		return err
	} else if sum != part.SHA256 {
		return fmt.Errorf("%s: damaged: its digest is not the manifest's", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := read(file); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Holds reports whether a path, which need not exist, is the run's folder or lies in it.
func (r *Run) Holds(path string) bool {
	folder, err := os.Stat(r.Dir)
	path, badPath := filepath.Abs(path)
	if err != nil || badPath != nil {
		return false
	}
	for above := ""; above != path; above, path = path, filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, folder) {
			return true
		}
	}
	return false
}
