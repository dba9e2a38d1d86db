// Package staging keeps unfinished work beside a run's folder, and publishes
// the folder in one step. For the folder NAME:
//
//	.NAME.work/lock              shards share it; a whole run or a merge holds it alone
//	.NAME.work/whole/            a run's checkpoint and files
//	.NAME.work/shard-I-of-N/     a shard's
//	.NAME.work/merge/            the files that a merge adds
//	.NAME.work/next/             the folder about to be published
//
// No file there has the extension of a table until the moment of publishing.
package staging

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

const (
	workSuffix    = ".work"
	pendingSuffix = ".pending"
	lockFile      = "lock"
	nextFolder    = "next"
	// replacedFolder holds the old run for a moment where folders cannot be exchanged.
	replacedFolder = "replaced"
	lockRetry      = 100 * time.Millisecond
)

// Area is the hidden folder that belongs to a run's folder.
type Area struct {
	Out string // the run's folder, as the user named it

	target string // Out, absolute and with links followed
	dir    string
	// parents are the folders whose entries must be synced for dir and target to last.
	parents []string
	lock    *disk.Lock
	shared  bool
}

// AreaOf returns the area of a run's folder. It creates nothing.
func AreaOf(out string) (*Area, error) {
	target, err := filepath.Abs(out)
	if err != nil {
		return nil, err
	}
	if followed, err := filepath.EvalSymlinks(target); err == nil {
		target = followed
	}
	parent := filepath.Dir(target)
	dir := filepath.Join(parent, "."+filepath.Base(target)+workSuffix)
	return &Area{Out: filepath.Clean(out), target: target, dir: dir, parents: disk.Ancestors(parent)}, nil
}

// outOf returns the run's folder that a hidden folder belongs to, if path is one.
func outOf(path string) (out string, ok bool) {
	parent, name := filepath.Split(filepath.Clean(path))
	name, hidden := strings.CutPrefix(name, ".")
	name, ok = strings.CutSuffix(name, workSuffix)
	return filepath.Join(parent, name), ok && hidden && name != ""
}

// AreasIn returns the areas of the runs' folders in parent, the last name first.
func AreasIn(parent string) []*Area {
	entries, _ := os.ReadDir(parent) // no folder, no work
	var areas []*Area
	for _, entry := range slices.Backward(entries) {
		if out, ok := outOf(filepath.Join(parent, entry.Name())); ok && entry.IsDir() {
			if area, err := AreaOf(out); err == nil {
				areas = append(areas, area)
			}
		}
	}
	return areas
}

// Exists reports whether the hidden folder is there.
func (a *Area) Exists() bool { return !absent(a.dir) }

// Hold takes the area for this process alone, or fails at once.
func (a *Area) Hold() (err error) {
	a.shared = false
	a.lock, err = disk.TryLock(filepath.Join(a.dir, lockFile), false)
	if errors.Is(err, disk.ErrLocked) {
		return fmt.Errorf("%s is locked: another run, shard or merge is still working on it", a.Out)
	} else if err != nil {
		return a.refused(err)
	}
	if err := a.restoreReplaced(); err != nil {
		a.lock.Release()
		return err
	}
	return nil
}

// Share takes the area alongside other shards. It waits for a run or merge to end, and calls waiting if it must.
func (a *Area) Share(ctx context.Context, waiting func()) (err error) {
	a.shared = true
	a.lock, err = awaitLock(ctx, filepath.Join(a.dir, lockFile), true, waiting)
	return a.refused(err)
}

// refused makes a problem of a place where no later attempt could write either.
func (a *Area) refused(err error) error {
	for _, cause := range []error{fs.ErrPermission, syscall.EROFS, syscall.ENAMETOOLONG} {
		if errors.Is(err, cause) {
			return problem.At(a.Out, 0, "a run needs to write beside its folder, and cannot (%v); choose another with --out", err)
		}
	}
	return err
}

// Leave gives the area up, and removes it if no work is left in it.
func (a *Area) Leave() {
	if len(a.Slots()) > 0 {
		a.lock.Release()
		return
	}
	if a.shared {
		a.lock.Release()
		if a.Hold() == nil {
			a.Leave()
		}
		return
	}
	a.Merging().Remove()
	_ = a.clearNext() // the next run tries again
	a.lock.Remove()
}

// Tidy forgets a published run's work, unless some process holds the area.
func (a *Area) Tidy(runID string) {
	if own := *a; own.Exists() && own.Hold() == nil { // a copy, so that any lock of a's stays as it is
		own.Forget(runID)
		own.Leave()
	}
}

func awaitLock(ctx context.Context, path string, shared bool, waiting func()) (*disk.Lock, error) {
	for first := true; ; first = false {
		lock, err := disk.TryLock(path, shared)
		if !errors.Is(err, disk.ErrLocked) {
			return lock, err
		}
		if first {
			waiting()
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(lockRetry):
		}
	}
}
