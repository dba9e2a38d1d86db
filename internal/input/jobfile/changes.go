package jobfile

import (
	"math"
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/marginals"
)

// readChanges reads the table of each scenario's risks_from.
func (f *files) readChanges(r *doc.Reader, j *Job) {
	for i := range j.Scenarios {
		s := &j.Scenarios[i]
		// Where no risk could be read, there is no telling which columns count.
		if !s.risksFrom.Sound() || len(j.families()) == 0 {
			continue
		}
		t := f.read(r, s.risksFrom.At, s.risksFrom.source, s.risksFrom.ignores)
		if t == nil {
			continue
		}
		tr := &tableReader{r: r, job: j, entry: &s.risksFrom, table: t, drivers: s.DependenceOver(j.Dependence).DriverNames()}
		if !tr.matchChangedColumns() {
			continue
		}
		var text csvText
		for _, c := range tr.columns {
			text.text(c.name)
		}
		text.endRow()
		s.Rows = make([]Risk, t.Rows())
		for row := range s.Rows {
			tr.readChange(row, &s.Rows[row], &text)
		}
		tr.keepMappingsThatCount()
		f.inline(r, s.risksFrom.At, t, &text)
	}
}

// matchChangedColumns keeps the columns that a scenario can change, and reports whether the rows can be read.
func (tr *tableReader) matchChangedColumns() bool {
	before := tr.r.Failures()
	ignored := tr.matchHeaders()
	families := tr.job.families()
	hasLoans := slices.ContainsFunc(families, isLoan)
	if tr.column("family") != nil {
		families = words().families
	}
	tr.columns = slices.DeleteFunc(tr.columns, func(c *column) bool {
		fixed := c.name == "group" || c.tag != ""
		if fixed && c.mapped {
			tr.r.Fail(tr.entry.At.Near("columns", c.name), "a scenario cannot change %s, since all scenarios have the same nodes", c.name)
		}
		unfit := c.parameter && !slices.ContainsFunc(families, func(family string) bool { return takes(family, c.name) })
		describes := c.name == "rating" && tr.job.Ratings == nil || c.misleadsForLoans() && hasLoans
		return fixed || !c.mapped && (unfit || describes)
	})
	var unused []string
	for index, header := range tr.table.Header {
		if !tr.uses(index) && !ignored[index] && header != "" {
			unused = append(unused, header)
		}
	}
	switch tr.require("name", "say which it is with columns: {name: HEADER}"); {
	case tr.r.Failures() > before:
	case len(tr.columns) == 1:
		tr.r.Fail(tr, "no column of %s changes a risk; name one with columns: {pd: HEADER}", doc.Listed(tr.table.Header))
	case unused != nil:
		tr.r.Warn(tr, "unused columns (list them under ignore if that is right): %s", doc.Listed(unused))
	}
	return tr.r.Failures() == before
}

func (j *Job) families() (families []string) {
	for _, risk := range j.Risks {
		if risk.Marginal != nil && !slices.Contains(families, risk.Marginal.Family) {
			families = append(families, risk.Marginal.Family)
		}
	}
	return families
}

// readChange reads the cells that a row gives. An empty one changes nothing, so the
// numbers that a risk always has are NaN unless they are given.
func (tr *tableReader) readChange(row int, change *Risk, text *csvText) {
	before := tr.r.Failures()
	*change = Risk{Origin: rowOrigin{tr, row}, Marginal: &marginals.Spec{}, Weight: math.NaN(), Ties: Ties{DF: math.NaN(), Skew: math.NaN()}}
	for _, c := range tr.columns {
		if content := tr.table.Text(row, c.index); content == "" && c.name != "name" {
			text.text("")
		} else {
			tr.readCell(change, c, cell{tr.table, row, c.index}, content, text)
		}
	}
	text.endRow()
	change.Broken = tr.r.Failures() > before
}

// Changed returns the risk with the cells that a row of risks_from gives in place of its own.
func (risk *Risk) Changed(change *Risk) *Risk {
	changed := *risk
	changed.Origin = change.Origin
	if m := change.Marginal; m.Family != "" || m.Rating != "" || m.Numbers != nil || m.Lists != nil || m.Frequency != nil || m.Severity != nil || m.Mean != nil {
		if changed.Marginal = patched(risk.Marginal, m); changed.Marginal.Family != risk.Marginal.Family {
			changed.Table = nil
		}
	}
	for target, value := range map[*float64]float64{&changed.Weight: change.Weight, &changed.DF: change.DF, &changed.Skew: change.Skew} {
		if !math.IsNaN(value) {
			*target = value
		}
	}
	if change.Obligor != "" {
		changed.Obligor = change.Obligor
	}
	if change.RSquared != nil {
		changed.RSquared = change.RSquared
	}
	if change.Loadings != nil {
		kept := slices.DeleteFunc(slices.Clone(risk.Loadings), func(l Loading) bool { return loadsOn(change.Loadings, l.Driver) })
		changed.Loadings = append(kept, change.Loadings...)
	}
	return &changed
}
