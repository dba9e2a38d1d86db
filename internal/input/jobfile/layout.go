package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
)

// requireParameters refuses, once and not for every row, a family that no row could
// complete: what it lacks is then likely one of the unused columns, under another header.
func (tr *tableReader) requireParameters(families, unused []string) {
	given := func(parameter string) bool {
		return tr.fill.Marginal != nil && has(tr.fill.Marginal, parameter) ||
			slices.ContainsFunc(tr.columns, func(c *column) bool { return c.name == parameter || strings.HasPrefix(c.name, parameter+".") })
	}
	for _, family := range families {
		if family == "pareto" && given("scale") {
			continue // package marginals explains this mistake
		}
		var fewest []string
		for i, form := range words().forms[family] {
			if lacking := slices.DeleteFunc(slices.Clone(form), given); i == 0 || len(lacking) < len(fewest) {
				fewest = lacking
			}
		}
		if len(fewest) > 0 && slices.Contains(parameterColumns(), fewest[0]) {
			tr.r.Fail(tr, "the family %s needs %s, which no column gives; the unused columns are %s; name one with columns: {%s: HEADER}, or give a value with fill",
				family, strings.Join(fewest, " and "), doc.Listed(unused), fewest[0])
		}
	}
}

// warnOfOutline recognises a pivot table's layout, in which only the first row of each group names it.
func (tr *tableReader) warnOfOutline() {
	c := tr.column("group")
	if c == nil || tr.table.Rows() == 0 || tr.table.Text(0, c.index) == "" {
		return
	}
	named := map[string]bool{}
	var gaps []int // the rows that follow a named one without naming any
	for row := range tr.table.Rows() {
		switch group := tr.table.Text(row, c.index); {
		case named[group]:
			return
		case group != "":
			named[group] = true
		case tr.table.Text(row-1, c.index) != "":
			gaps = append(gaps, row)
		}
	}
	// One gap may well be the risks that stand directly under the total.
	if len(gaps) > 1 {
		tr.r.Warn(cell{tr.table, gaps[0], c.index}, "each group is named on one row only, and an empty cell does not repeat the one above; "+
			"if this row belongs to %s, fill the column down", doc.Quote(tr.table.Text(gaps[0]-1, c.index)))
	}
}
