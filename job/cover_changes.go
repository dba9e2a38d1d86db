package job

import (
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
)

// checkCoverChanges checks the names of the treaties and layers that a scenario changes.
func (j *Job) checkCoverChanges(r *doc.Reader, s jobfile.Scenario) {
	var treaties, layers []string
	for _, t := range j.file.Treaties {
		treaties = append(treaties, t.Name)
	}
	for _, l := range j.file.Layers {
		layers = append(layers, l.Name)
	}
	checkChanged(r, s.At.Get("treaties"), "treaty", s.Treaties, treaties)
	checkChanged(r, s.At.Get("layers"), "layer", s.Layers, layers)
}

func checkChanged[T any](r *doc.Reader, at *doc.Node, noun string, changes jobfile.Changes[T], names []string) {
	if changes.None && names == nil {
		r.Fail(at, "the job has no %s to drop", noun)
	}
	for _, e := range changes.ByName {
		if !slices.Contains(names, e.Name) && !slices.Contains(names, "") {
			r.Fail(e.At, "the job has no %s %s%s; to try another, list it in the job with share: 0", noun, doc.Quote(e.Name), problem.Suggest(e.Name, names))
		}
	}
}

// rebuildCovers makes a scenario's treaties and layers.
func (j *Job) rebuildCovers(r *doc.Reader) {
	if len(j.file.Treaties)+len(j.file.Layers) > 0 {
		names := j.indexNames(r)
		j.buildTreaties(r, names)
		j.buildLayers(r, names)
	}
}
