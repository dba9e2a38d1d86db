package compare

import (
	"bytes"
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/results"
)

// compareInputs fills in the lists of edits.
func (d *Diff) compareInputs(a, b side) error {
	// Files go by their last names, since each month's may lie in a folder of its own.
	d.Files = edits(a.Manifest.Inputs, b.Manifest.Inputs,
		func(f *manifest.Input) string { return path.Base(strings.ReplaceAll(f.Path, `\`, "/")) },
		func(f *manifest.Input) string { return f.SHA256 })
	d.Scenarios = edits(a.Manifest.Scenarios, b.Manifest.Scenarios,
		func(s *manifest.Scenario) string { return s.Name },
		func(s *manifest.Scenario) string { return s.Description })
	d.Nodes = edits(a.tables.Nodes, b.tables.Nodes,
		func(n *results.Node) string { return n.Node },
		func(n *results.Node) string {
			return strings.TrimSuffix(fmt.Sprintf("%s under %s", n.Kind, n.Parent), " under ")
		})

	d.Inputs = []Edit{}
	var texts [2][]byte
	var roots [2]setting
	for i, s := range []side{a, b} {
		var err error
		if texts[i], err = s.ReadJob(); err != nil {
			return err
		}
		if roots[i].node, err = document.Parse(s.JobPath(), string(texts[i])); err != nil {
			return err
		}
	}
	if bytes.Equal(texts[0], texts[1]) {
		return nil
	}
	d.compareSettings("", &roots[0], &roots[1])
	if len(d.Inputs) == 0 {
		d.warn("the jobs have the same settings in another order, which can change the draws")
	}
	return nil
}

// compareSettings goes down two jobs together. What only one of them has is one
// edit, however much lies inside it.
func (d *Diff) compareSettings(at string, a, b *setting) {
	if a != nil && b != nil {
		if partsA, partsB := a.parts(), b.parts(); partsA != nil && partsB != nil {
			match(partsA, partsB, func(s *setting) string { return s.key }, func(x, y *setting) {
				d.compareSettings(join(at, cmp.Or(y, x).key), x, y)
			})
			return
		}
	}
	if e, differs := editOf(at, a, b, (*setting).String); differs {
		d.Inputs = append(d.Inputs, e)
	}
}

func join(at, key string) string {
	if at == "" || strings.HasPrefix(key, "[") {
		return at + key
	}
	return at + "." + key
}
