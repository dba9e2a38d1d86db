package staging

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
)

// FindFolder returns the run's folder that a user means by a path: the folder
// itself, its hidden sibling, or a parent in which one run has shards waiting.
func FindFolder(path string) (string, error) {
	if out, hidden := outOf(path); hidden {
		return out, nil
	}
	if area, err := AreaOf(path); err != nil || area.Exists() {
		return path, err
	}
	switch outs := withShards(path); len(outs) {
	case 0:
		return path, nil
	case 1:
		return outs[0], nil
	default:
		return "", problem.At(path, 0, "several runs have shards waiting there; name one of %s", text.List(outs, 5))
	}
}

// FindDefault returns the default folder of a job's latest shards, or else of its latest run.
func FindDefault(jobName, digest string) (string, error) {
	parent := store.JobDir(jobName)
	for _, area := range AreasIn(parent) {
		if _, ok := area.Began(digest, true); ok {
			return area.Out, nil
		}
	}
	if others := withShards(parent); len(others) > 0 {
		return "", problem.At(parent, 0, "the shards waiting there are of this job with other inputs or flags; to merge them, give the same flags or their folder: %s", text.List(others, 5))
	}
	if finished, _ := fs.Glob(os.DirFS(parent), store.RunID("[0-9]*", digest)); len(finished) > 0 {
		return filepath.Join(parent, finished[len(finished)-1]), nil
	}
	return "", problem.At(parent, 0, "has no shards of this job; if they were run with --out, give that folder")
}

func withShards(parent string) []string {
	var outs []string
	for _, area := range AreasIn(parent) {
		if area.Survey() != nil {
			outs = append(outs, area.Out)
		}
	}
	return outs
}
