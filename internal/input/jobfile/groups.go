package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/marginals"
)

// Group is an entry of a dependence's groups: a group with a dependence of its own.
type Group struct {
	Path       string
	Dependence *Dependence // nil where a scenario takes the group off the list
}

// groupsField is the key groups. In a scenario it also takes none, and null for a group.
func groupsField(whole bool) doc.Field[Dependence] {
	loadings := doc.KeyFunc("loadings", "The loading of the group's total on each driver around the group.", loadingsType(),
		func(d *Dependence, entries []doc.Entry[float64]) {
			d.Loadings = (&RiskKeys{Loadings: entries}).loadings()
		})
	group := doc.Pointer(doc.Object(append(dependenceFields(whole), loadings)...))
	if !whole {
		unlisted := doc.Type[*Dependence]{Wants: "null", Schema: &doc.Schema{Type: "null"}, Read: func(*doc.Reader, *doc.Node) *Dependence { return nil }}
		group = doc.Either(group, doc.Is(doc.Null), unlisted)
	}
	groups := doc.Then(doc.Map("group", group), func(r *doc.Reader, n *doc.Node, entries []doc.Entry[*Dependence]) (groups []Group) {
		if len(entries) > maxListed {
			r.Fail(n, "%d groups are listed, and the limit is %d", len(entries), maxListed)
			return nil
		}
		for _, e := range entries {
			path := groupPath(r, e.At, e.Name)
			if slices.ContainsFunc(groups, func(g Group) bool { return g.Path == path }) {
				r.Fail(e.At, "the group %s is listed twice", doc.Quote(path))
			} else if path != "" {
				groups = append(groups, Group{path, e.Value})
			}
		}
		return groups
	})
	if !whole {
		groups = doc.Either(groups, doc.Is(doc.Scalar), doc.Convert(doc.Choice("none"), func(string) []Group { return nil }))
	}
	const about = "For each group's path, the dependence inside it. The group is then one member of the dependence around it, where its score ranks its total."
	return doc.Key("groups", about, groups, func(d *Dependence) *[]Group { return &d.Groups })
}

// Group returns the dependence of a listed group, or nil. It may be called on nil.
func (d *Dependence) Group(path string) *Dependence {
	if d != nil {
		for _, g := range d.Groups {
			if g.Path == path {
				return g.Dependence
			}
		}
	}
	return nil
}

// groupsOver returns base's groups with a scenario's changes. A group that the
// scenario leaves alone keeps its very Dependence, so that its model can be shared.
func (d *Dependence) groupsOver(base *Dependence) (groups []Group) {
	if at := d.Keys["groups"]; base != nil && (at == nil || at.Kind != doc.Scalar) {
		groups = slices.Clone(base.Groups)
	}
	for _, change := range d.Groups {
		switch i := slices.IndexFunc(groups, func(g Group) bool { return g.Path == change.Path }); {
		case change.Dependence == nil && i >= 0:
			groups = slices.Delete(groups, i, i+1)
		case change.Dependence == nil:
		case i >= 0:
			groups[i].Dependence = change.Dependence.over(groups[i].Dependence)
		default:
			groups = append(groups, change)
		}
	}
	return groups
}

// dropStaleLoadings takes from the groups the job's loadings on drivers that a scenario has removed.
func (d *Dependence) dropStaleLoadings(base *Dependence) {
	drivers := d.DriverNames()
	stale := func(l Loading) bool { return !slices.Contains(drivers, l.Driver) }
	for i, g := range d.Groups {
		if old := base.Group(g.Path); old != nil && old.Keys["loadings"] == g.Dependence.Keys["loadings"] && slices.ContainsFunc(old.Loadings, stale) {
			changed := *g.Dependence
			changed.Loadings = slices.DeleteFunc(slices.Clone(old.Loadings), stale)
			d.Groups[i].Dependence = &changed
		}
	}
}

// Branch is one dependence in the tree of them, with what it joins.
type Branch struct {
	Path       string // of a listed group; empty for the job's own dependence
	Dependence *Dependence
	Members    []Member // in the order in which the job's risks first reach them
}

// Member is a risk, or a listed group, as one dependence sees it.
type Member struct {
	*Risk         // for a group, a stand-in with its path and its loadings
	Index int     // of a risk, among the job's
	Group *Branch // nil for a risk
}

// Risks lists the members as risks.
func (b *Branch) Risks() []*Risk {
	risks := make([]*Risk, len(b.Members))
	for i, m := range b.Members {
		risks[i] = m.Risk
	}
	return risks
}

// Branches arranges the job's risks under a dependence, and returns each branch
// by its path. A listed group that is left without members has none.
//
// A risk belongs to the innermost listed group that holds it and every risk that shares its
// score. So an obligor or a catalogue that spans groups is a member of the dependence around them.
func (j *Job) Branches(d *Dependence) map[string]*Branch {
	listed := map[string]*Dependence{"": d}
	for _, g := range d.Groups {
		listed[g.Path] = g.Dependence
	}
	innermost := func(path string) string {
		for path != "" && listed[path] == nil {
			path = outerPath(path)
		}
		return path
	}
	holding := map[string]string{} // by obligor, the innermost group that holds all its risks
	for _, risk := range j.Risks {
		if risk.Obligor == "" {
			continue
		}
		path, seen := holding[risk.Obligor]
		if !seen {
			path = risk.Group
		}
		for path != "" && !risk.IsIn(path) {
			path = outerPath(path)
		}
		holding[risk.Obligor] = path
	}

	branches := map[string]*Branch{"": {Dependence: d}}
	var branchOf func(path string) *Branch
	branchOf = func(path string) *Branch {
		if branches[path] == nil {
			own, outer := listed[path], branchOf(innermost(outerPath(path)))
			branches[path] = &Branch{Path: path, Dependence: own}
			standIn := &Risk{Origin: Under{own.At}, Name: path, Marginal: &marginals.Spec{}, Weight: 1, Ties: Ties{Loadings: own.Loadings}}
			outer.Members = append(outer.Members, Member{Risk: standIn, Group: branches[path]})
		}
		return branches[path]
	}
	for i, risk := range j.Risks {
		path := risk.Group
		if risk.Obligor != "" {
			path = holding[risk.Obligor]
		}
		b := branchOf(innermost(path))
		b.Members = append(b.Members, Member{Risk: risk, Index: i})
	}
	return branches
}

// CopulasOf returns the family of the copula that each of a job's risks is a member of.
func (d *Dependence) CopulasOf(j *Job) []string {
	families := make([]string, len(j.Risks))
	for _, b := range j.Branches(d) {
		for _, m := range b.Members {
			if m.Group == nil {
				families[m.Index] = b.Dependence.Copula
			}
		}
	}
	return families
}

func outerPath(path string) string { return path[:max(strings.LastIndexByte(path, '/'), 0)] }

// readDependences reads the tables of every dependence, now that its members' names are known.
func (f *files) readDependences(r *doc.Reader, j *Job) {
	if j.Dependence != nil {
		j.Dependence.indexKeys()
		f.readTree(r, j, j.Dependence, j.Dependence)
	}
	for _, s := range j.Scenarios {
		if s.Dependence != nil {
			s.Dependence.indexKeys()
			f.readTree(r, j, s.Dependence, s.DependenceOver(j.Dependence))
		}
	}
}

// readTree reads the tables that a dependence and its groups name. inForce is that
// dependence as it will act: a scenario's is joined with the job's.
func (f *files) readTree(r *doc.Reader, j *Job, written, inForce *Dependence) {
	if len(written.Groups) == 0 && (inForce == nil || len(inForce.Groups) == 0) {
		f.readTables(r, j, written, j.Dependence, j.Risks)
		return
	}
	if written.Broken {
		return // which members a table should name is not known
	}
	before, branches := r.Failures(), j.Branches(inForce)
	for _, g := range written.Groups {
		switch at := written.Place("groups").Near(g.Path); {
		case g.Dependence == nil && j.Dependence.Group(g.Path) == nil:
			r.Fail(at, "the job's dependence does not list the group %s, so there is nothing to remove", doc.Quote(g.Path))
		case g.Dependence != nil && branches[g.Path] == nil && j.AllRisksKnown:
			j.refuseEmptyGroup(r, at, g.Path)
		}
	}
	if r.Failures() == before {
		f.readTables(r, j, written, j.Dependence, branches[""].Risks())
		for _, g := range written.Groups {
			if b := branches[g.Path]; b != nil && g.Dependence != nil {
				f.readTables(r, j, g.Dependence, j.Dependence.Group(g.Path), b.Risks())
			}
		}
	}
	written.Broken = r.Failures() > before
}

func (j *Job) refuseEmptyGroup(r *doc.Reader, at *doc.Node, path string) {
	var paths []string
	seen := map[string]bool{"": true}
	for _, risk := range j.Risks {
		for group := risk.Group; !seen[group]; group = outerPath(group) {
			seen[group], paths = true, append(paths, group)
		}
	}
	if seen[path] {
		r.Fail(at, "every risk of %s shares its score, through an obligor or a catalogue, with a risk outside it, so the group has nothing to join; take it off this list", doc.Quote(path))
		return
	}
	hint := problem.Suggest(path, paths)
	if i := slices.IndexFunc(paths, func(p string) bool { return strings.HasSuffix(p, "/"+path) }); i >= 0 {
		hint = "; give its whole path, " + doc.Quote(paths[i])
	}
	r.Fail(at, "no risk is in a group %s%s", doc.Quote(path), hint)
}

// The range of presample. Sorting takes 20 bytes a year, so the most is 2 GB.
const leastPresample, mostPresample = 1000, 100_000_000

func presampleField() doc.Field[Job] {
	const about = "How many years are simulated ahead to be ranked, for dependence by groups and for occurrences. Default: as many as draws, from 100,000 to 4,000,000."
	return doc.Key("presample", about, doc.Whole(leastPresample, mostPresample), func(j *Job) *uint64 { return &j.Presample })
}

const (
	// The default follows the draws between these. The least puts 100 years beyond
	// the 99.9% level. The most takes 16 MB a table, and 80 MB while it is sorted.
	leastDefaultYears = 100_000
	mostDefaultYears  = 4_000_000
	// defaultYearsInAll lowers the default where there are many tables, to keep them within 256 MB.
	defaultYearsInAll = 64_000_000
)

// RankedYears is the job's presample, or else its default for so many draws.
func (j *Job) RankedYears(draws int64) int64 {
	if j.Presample != 0 {
		return int64(j.Presample)
	}
	return max(leastDefaultYears, min(draws, mostDefaultYears, defaultYearsInAll/max(j.RankedTables, 1)))
}

// countRankedTables counts the groups and risks that may need ranked years.
func (j *Job) countRankedTables() (tables int64) {
	if j.Dependence != nil {
		tables = int64(len(j.Dependence.Groups))
	}
	for _, risk := range j.Risks {
		if risk.Marginal != nil && (risk.Marginal.Family == "compound" || risk.Marginal.Family == "event_table") {
			tables++
		}
	}
	return tables
}
