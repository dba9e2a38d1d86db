package job

import (
	"maps"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/results"
)

// names knows what each node's name stands for.
type names struct {
	kinds    map[string]results.Kind
	complete bool // no name is hidden by a problem
}

// indexNames collects the total, the groups and the risks, and refuses a name that is taken.
func (j *Job) indexNames(r *doc.Reader) *names {
	n := &names{make(map[string]results.Kind, len(j.Risks)+1), j.file.AllRisksKnown}
	n.kinds[Total] = results.Total
	for _, risk := range j.file.Risks {
		if risk.Group == Total || strings.HasPrefix(risk.Group, Total+"/") {
			r.Fail(risk.Origin.Place("group"), "a group cannot be called %s, which is the sum of all risks; leave that part out", Total)
		}
		for path := risk.Group; path != "" && n.kinds[path] == ""; path = parentGroup(path) {
			n.kinds[path] = results.Group
		}
	}
	j.nameSegments(r, n)
	for _, risk := range j.file.Risks {
		if n.kinds[risk.Name] == "" {
			n.kinds[risk.Name] = results.Risk
		} else {
			j.refuseTaken(r, risk.Origin.Place("name"), n, risk.Name)
		}
	}
	j.nameTreaties(r, n)
	return n
}

func (j *Job) refuseTaken(r *doc.Reader, at doc.Place, n *names, name string) {
	holder := "a " + string(n.kinds[name])
	if name == Total {
		holder = "the sum of all risks"
	} else if n.kinds[name] == results.Risk && !r.Full() {
		first := slices.IndexFunc(j.Risks, func(risk Risk) bool { return risk.Name == name })
		holder = "the risk at " + location(j.file.Risks[first].Origin.Place("name"))
	}
	r.Fail(at, "the name %s is taken by %s; every risk, group and layer needs its own", doc.Quote(name), holder)
}

// location is a place as file:line.
func location(at doc.Place) string {
	p := at.Problem("")
	p.Text = ""
	return strings.TrimSuffix(p.Error(), ": ")
}

// find returns what a name stands for, or nothing after reporting that it is unknown.
func (n *names) find(r *doc.Reader, at doc.Place, name string) results.Kind {
	kind := n.kinds[name]
	if kind == "" && n.complete {
		r.Unknown(at, "node", name, n.all)
	}
	return kind
}

func (n *names) all() []string { return slices.Sorted(maps.Keys(n.kinds)) }

// unique refuses the second use of a name within one list.
type unique map[string]doc.Place

func (u unique) claim(r *doc.Reader, at doc.Place, name string) {
	if first, taken := u[name]; taken && name != "" {
		r.Fail(at, "the name %s is already used at %s", doc.Quote(name), location(first))
	} else {
		u[name] = at
	}
}
