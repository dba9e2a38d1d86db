package history

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// find returns the runs at any depth under a folder, by date and then in the order in which they were made.
func (h *History) find(ctx context.Context, folder string) (runs []*store.Run, err error) {
	switch info, err := os.Stat(folder); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, problem.At(folder, 0, "no such folder")
	case err != nil:
		return nil, err
	case !info.IsDir():
		return nil, problem.At(folder, 0, "is a file, not a folder of runs")
	}
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		dir := filepath.Join(folder, filepath.FromSlash(name))
		switch {
		case err != nil:
			h.skip(dir, err)
			return nil
		case entry.Type().IsRegular():
			return nil
		case name != "." && strings.HasPrefix(entry.Name(), "."): // Unfinished work is in hidden folders.
		case !looksLikeARun(dir):
			return ctx.Err()
		default:
			if run, err := open(dir); err != nil {
				h.skip(dir, err)
				return ctx.Err() // There may be runs below it all the same.
			} else if runs = append(runs, run); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if entry.IsDir() { // For a link, this would skip the rest of the folder that it is in.
			return fs.SkipDir
		}
		return nil
	})
	slices.SortStableFunc(runs, func(a, b *store.Run) int {
		return cmp.Or(cmp.Compare(a.Manifest.AsOf, b.Manifest.AsOf), a.Manifest.Timings.Finished.Compare(b.Manifest.Timings.Finished))
	})
	return runs, err
}

// looksLikeARun also takes in a run that has lost its manifest, or whose copying is not finished, so that it is named.
func looksLikeARun(dir string) bool {
	return slices.ContainsFunc([]string{store.ManifestFile, filepath.Join("measures", "part-00000.parquet")}, func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	})
}

func open(dir string) (*store.Run, error) {
	run, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	if _, err := time.Parse(time.DateOnly, run.Manifest.AsOf); err != nil {
		return nil, errors.New("its manifest's as_of is not a date")
	}
	return run, nil
}
