package scenarios

import (
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// A treaty or a layer that a scenario drops keeps its nodes, as every scenario has the same ones. Its share becomes 0.

func (s *stress) replaceTreaties() {
	s.file.Treaties = changed(s.file.Treaties, s.scenario.Treaties, func(t jobfile.Treaty) string { return t.Name },
		func(t jobfile.Treaty, change *jobfile.Treaty) jobfile.Treaty {
			if change == nil {
				t.Share = new(0.0)
				return t
			}
			return change.Over(t)
		})
}

func (s *stress) replaceLayers() {
	s.file.Layers = changed(s.file.Layers, s.scenario.Layers, func(l jobfile.Layer) string { return l.Name },
		func(l jobfile.Layer, change *jobfile.LayerChange) jobfile.Layer {
			if change == nil {
				change = &jobfile.LayerChange{Share: new(0.0)}
			}
			return change.Over(l)
		})
}

// changed returns a copy of some treaties or layers with a scenario's changes. apply gets nil for one that is dropped.
func changed[Cover, Change any](covers []Cover, changes jobfile.Changes[Change], name func(Cover) string, apply func(Cover, *Change) Cover) []Cover {
	covers = slices.Clone(covers)
	for i, cover := range covers {
		k := slices.IndexFunc(changes.ByName, func(e doc.Entry[*Change]) bool { return e.Name == name(cover) })
		if changes.None {
			covers[i] = apply(cover, nil)
		} else if k >= 0 {
			covers[i] = apply(cover, changes.ByName[k].Value)
		}
	}
	return covers
}

// describeChanges words what a scenario does to the treaties or the layers.
func describeChanges[Change any](plural string, changes jobfile.Changes[Change]) (parts []string) {
	if changes.None {
		return []string{"no " + plural}
	}
	for _, e := range changes.ByName {
		if e.Value == nil {
			parts = append(parts, "no "+e.Name)
		} else {
			parts = append(parts, e.Name+" with "+settings(e.At))
		}
	}
	return parts
}
