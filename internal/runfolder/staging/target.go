package staging

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// occupant returns the finished run in out, or nil if out is empty or not
// there. It refuses a folder that holds anything else, even beside a run:
// publishing would remove it.
func occupant(out string) (*store.Run, error) {
	info, err := os.Stat(out)
	switch {
	case errors.Is(err, fs.ErrNotExist) && absent(out):
		return nil, nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, problem.At(out, 0, "is a link to a folder that does not exist")
	case errors.Is(err, syscall.ENOTDIR):
		return nil, problem.At(out, 0, "a part of this path is a file, not a folder")
	case err != nil:
		return nil, err
	case !info.IsDir():
		return nil, problem.At(out, 0, "is a file; a run needs a folder of its own")
	}
	if here, err := os.Stat("."); err == nil && os.SameFile(here, info) {
		return nil, problem.At(out, 0, "is the current folder, which cannot be replaced; name a folder inside it, or run from elsewhere")
	}
	if disk.IsMountPoint(out) {
		return nil, problem.At(out, 0, "is a mount point, which cannot be replaced; name a folder inside it")
	}
	run, err := store.Open(out)
	if err != nil && !problem.Is(err) {
		return nil, err
	}
	if err != nil && !absent(filepath.Join(out, store.ManifestFile)) {
		return nil, problem.At(out, 0, "is not empty and cannot be read as a run, so it is never replaced, even with --force (%v)", err)
	}
	stranger, err := firstStranger(out, run)
	if err != nil || stranger == "" {
		return run, err
	}
	if run != nil {
		return nil, problem.At(out, 0, "holds %s, which is not part of the run there, so the folder is never replaced; move that away or choose another folder", stranger)
	}
	return nil, problem.At(out, 0, "is not empty (it holds %s) and not a run, so it is never replaced, even with --force; choose a new folder", stranger)
}

// firstStranger names something in out that is not one of run's files.
func firstStranger(out string, run *store.Run) (stranger string, err error) {
	own := map[string]bool{".": true}
	if run != nil {
		own[store.ManifestFile] = true
		for _, output := range run.Manifest.Outputs {
			own[output.Path], own[path.Dir(output.Path)] = true, true
		}
	}
	err = fs.WalkDir(os.DirFS(out), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || own[name] || isLitter(entry) {
			return err
		}
		stranger = filepath.FromSlash(name)
		return fs.SkipAll
	})
	return stranger, err
}

// isLitter knows the files that Finder and Explorer leave in any folder they show.
func isLitter(entry fs.DirEntry) bool {
	name := strings.ToLower(entry.Name())
	return !entry.IsDir() && (name == ".ds_store" || name == "thumbs.db" || name == "desktop.ini")
}

// CheckTarget refuses a folder that the run with this id may not replace.
func CheckTarget(out, runID string, force bool) error {
	run, err := occupant(out)
	if err != nil || run == nil || run.Manifest.RunID == runID || force {
		return err
	}
	return problem.At(out, 0, "holds another run (%s of the job %s, and this one is %s); --force replaces it",
		run.Manifest.RunID, run.Manifest.Job, runID)
}

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}
