// Package staging keeps unfinished work beside a run's folder, and publishes
// the folder in one step. For the folder NAME:
//
//	.NAME.work/lock              a whole run or a merge holds it
//	.NAME.work/whole/            a run's checkpoint and files
//	.NAME.work/shard-I-of-N/     a shard's, with a lock of its own
//	.NAME.work/merge/            a merge's
//	.NAME.work/next/             the folder about to be published
//
// No file there has the extension of a table until the moment of publishing.
package staging

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

const (
	workSuffix    = ".work"
	pendingSuffix = ".pending"
	nextFolder    = "next"
	// replacedFolder holds the old run for a moment where folders cannot be exchanged.
	replacedFolder = "replaced"
)

// Area is the hidden folder that belongs to a run's folder.
type Area struct {
	Out string // the run's folder, as the user named it

	target string // Out, absolute and with links followed
	dir    string
	// parents are the folders whose entries must be synced for dir and target to last.
	parents []string
	lock    *disk.Lock
}

// AreaOf returns the area of a run's folder. It creates nothing.
func AreaOf(out string) (*Area, error) {
	if IsURL(out) {
		return nil, problem.At(out, 0, NoURLs)
	}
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
