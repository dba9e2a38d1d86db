package jobfile

import (
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
)

// sharedScores returns the risks of each catalogue, by its name. They have one score, so
// a matrix or a condition may use that name in their place. Under dependence by groups
// the same goes for obligors, since one that spans groups is a member beside them.
func sharedScores(risks []*Risk, obligorsToo bool) map[string][]string {
	shared := map[string][]string{}
	for _, risk := range risks {
		inCatalogue := risk.Marginal != nil && (risk.Marginal.Family == "year_table" || risk.Marginal.Family == "event_table")
		if risk.Obligor != "" && (inCatalogue || obligorsToo) {
			shared[risk.Obligor] = append(shared[risk.Obligor], risk.Name)
		}
	}
	for _, risk := range risks {
		if risk.Obligor != risk.Name {
			delete(shared, risk.Name) // the name means the risk
		}
	}
	return shared
}

// RiskScoredAs returns a risk whose score is that of the catalogue or obligor with this name, or else the name.
func (j *Job) RiskScoredAs(name string) string {
	if risks := sharedScores(j.Risks, j.Dependence != nil && len(j.Dependence.Groups) > 0)[name]; risks != nil {
		return risks[0]
	}
	return name
}

// Joins reports whether the correlation was written for these members.
func (c *Correlation) Joins(members []*Risk) bool {
	return c.names == nil || slices.EqualFunc(c.names, members, func(name string, m *Risk) bool { return name == m.Name })
}

// resolveMembers is resolve for a dependence's members. Where one row stands for several
// risks that share a score, it leaves the correlation with a row for each of them.
func (f *files) resolveMembers(r *doc.Reader, c *Correlation, members []*Risk, grouped bool) {
	what, names := "risk", (&Job{Risks: members}).RiskNames()
	if grouped {
		what = "member"
	}
	shared := sharedScores(members, grouped)
	if _, uniform := c.Uniform(); len(shared) == 0 || uniform && c.source == (source{}) || len(c.rows) == len(names) {
		f.resolve(r, c, what, names)
		return
	}
	before, rowOf := r.Failures(), f.rowsOfShared(r, c, shared)
	if r.Failures() > before {
		return
	}
	var rows []string
	index, position := make([]int, len(names)), map[string]int{}
	for i, name := range names {
		if row, ok := rowOf[name]; ok {
			name = row
		}
		if _, ok := position[name]; !ok {
			position[name], rows = len(rows), append(rows, name)
		}
		index[i] = position[name]
	}
	c.renamePairs(r, rowOf)
	if f.resolve(r, c, what, rows); r.Failures() > before {
		return
	}
	compact, _ := c.Matrix(rows)
	c.names, c.rows, c.pairs = names, make([][]float64, len(names)), nil
	for i := range names {
		c.rows[i] = make([]float64, i+1)
		for k := range c.rows[i] {
			c.rows[i][k] = compact[index[i]][index[k]]
		}
	}
}

// rowsOfShared returns the row that stands for each risk with a shared score. That is its
// catalogue's, unless a table lacks it: then it is the risk's own, or else a fellow risk's.
func (f *files) rowsOfShared(r *doc.Reader, c *Correlation, shared map[string][]string) map[string]string {
	labelled := func(string) bool { return false }
	if c.source != (source{}) {
		if t := f.open(r, c.at, c.source); t != nil {
			labelled = t.MatrixHas()
		}
	}
	rowOf := map[string]string{}
	for name, risks := range shared {
		first := slices.IndexFunc(risks, labelled)
		for _, risk := range risks {
			switch {
			case first < 0 || labelled(name):
				rowOf[risk] = name
			case !labelled(risk):
				rowOf[risk] = risks[first]
			}
		}
	}
	return rowOf
}

// renamePairs puts a catalogue's name in place of its risks', and drops the pairs that then say nothing new.
func (c *Correlation) renamePairs(r *doc.Reader, rowOf map[string]string) {
	given := map[[2]string]float64{}
	kept := c.pairs[:0]
	for _, p := range c.pairs {
		written := p
		for _, name := range []*string{&p.a, &p.b} {
			if row, ok := rowOf[*name]; ok {
				*name = row
			}
		}
		key := [2]string{min(p.a, p.b), max(p.a, p.b)}
		switch earlier, repeated := given[key]; {
		case p.a == p.b && written.a != written.b && p.value != 1:
			r.Fail(p.at, "%s and %s share the score of %s, so their correlation is 1", doc.Quote(written.a), doc.Quote(written.b), doc.Quote(p.a))
		case p.a == p.b && written.a != written.b, repeated && earlier == p.value:
		default:
			given[key], kept = p.value, append(kept, p)
		}
	}
	c.pairs = kept
}
