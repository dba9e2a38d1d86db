package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/marginals"
)

// column is a column of a risk table that means something to us.
type column struct {
	index     int
	name      string // ours, such as pd or loading.economy
	driver    string // of a loading or an asset correlation
	parameter bool   // of the marginal
	list      bool   // of numbers, in one cell
	mapped    bool   // named in columns

	tag      string            // the tag whose values it holds
	segments map[string]string // the name of the segment for each of those

	namesDriver bool    // it is one of drivers_from
	share       float64 // the loading on the driver that a cell names
}

// misleadsForLoans: in a loan book these headers are a credit line, a risk weight and a line of business.
func (c *column) misleadsForLoans() bool {
	return c.name == "limit" || c.name == "weight" || c.name == "franchise"
}

func riskColumns() []string {
	return []string{"name", "group", "family", "weight", "obligor", "copula.df", "copula.skew", "r_squared"}
}

// columnCalled makes sense of one of our names in any letter case. It returns nil for other text.
func columnCalled(header string, drivers []string) *column {
	name := strings.ReplaceAll(strings.ToLower(header), " ", "_")
	outer, inner, _ := strings.Cut(name, ".")
	switch {
	case slices.Contains(riskColumns(), name):
		return &column{name: name}
	case tapeColumn(header) != nil:
		return tapeColumn(header)
	case isParameterColumn(name):
		own, _ := ownName(name)
		return &column{name: name, parameter: true, list: marginals.KindOf(own) == marginals.List}
	case inner == "" || outer != "loading" && outer != "loadings" && outer != "asset_correlation":
		return nil
	}
	_, driver, _ := strings.Cut(header, ".")
	driver = strings.TrimSpace(driver)
	alike := slices.DeleteFunc(slices.Clone(drivers), func(d string) bool { return !table.SameName(d, driver) })
	if len(alike) == 1 {
		driver = alike[0]
	}
	return &column{name: strings.TrimSuffix(outer, "s") + "." + driver, driver: driver}
}

// Problem makes the reader the place of the table's header.
func (tr *tableReader) Problem(format string, args ...any) *problem.Problem {
	return problem.At(tr.table.Name, tr.table.HeaderLine, format, args...)
}

func (tr *tableReader) column(name string) *column {
	if i := slices.IndexFunc(tr.columns, func(c *column) bool { return c.name == name }); i >= 0 {
		return tr.columns[i]
	}
	return nil
}

// matchColumns decides what each header means, and reports whether the rows can be read.
func (tr *tableReader) matchColumns() bool {
	before := tr.r.Failures()
	ignored := tr.matchHeaders()
	if tr.r.Failures() == before && tr.entry.fill.At.Get("family") == nil {
		tr.require("family", "say which it is with columns: {family: HEADER}, or give one for all rows with fill: {family: NAME}")
	}
	if tr.r.Failures() > before {
		return false
	}
	tr.dropUnused(ignored)
	return tr.r.Failures() == before
}

// matchHeaders finds the columns that have a meaning, and returns the indexes of those under ignore.
func (tr *tableReader) matchHeaders() (ignored map[int]bool) {
	ignored = map[int]bool{}
	for _, header := range tr.entry.ignore {
		// A header that is not there does no harm: next month's export may have it again.
		if index, err := tr.table.Column(header); err == nil {
			ignored[index] = true
		}
	}
	tr.matchMapped(tr.drivers)
	tr.matchDriverColumns()
	for index, header := range tr.table.Header {
		c := columnCalled(header, tr.drivers)
		taken := func(other *column) bool { return other.index == index && (!other.onlyLabels() || other.name == c.name) }
		if c == nil || ignored[index] || slices.ContainsFunc(tr.columns, taken) {
			continue
		}
		c.index = index
		if other := tr.column(c.name); other == nil {
			tr.columns = append(tr.columns, c)
		} else if !other.mapped {
			tr.r.Fail(tr, "the columns %s and %s both mean %s; put one under ignore", doc.Quote(tr.table.Header[other.index]), doc.Quote(header), c.name)
		}
	}
	for _, c := range tr.columns {
		if c.tag != "" {
			checkTagName(tr.r, tr, c.tag)
		}
	}
	slices.SortStableFunc(tr.columns, func(a, b *column) int { return a.index - b.index })
	return ignored
}

func (tr *tableReader) uses(index int) bool {
	return slices.ContainsFunc(tr.columns, func(c *column) bool { return c.index == index })
}

func (tr *tableReader) require(name, remedy string) {
	if tr.column(name) == nil {
		tr.r.Fail(tr, "there is no column %s among %s; %s", name, doc.Listed(tr.table.Header), remedy)
	}
}

func (tr *tableReader) matchMapped(drivers []string) {
	for _, e := range tr.entry.columns {
		c := columnCalled(e.Name, drivers)
		index, err := tr.table.Column(e.Value)
		switch {
		case c == nil:
			allowed := slices.Concat(riskColumns(), []string{"loading.DRIVER", "asset_correlation.DRIVER", "tag.NAME", "value.RATING"}, parameterColumns(), []string{"p5", "p95"})
			if columnCalled(e.Value, drivers) != nil {
				tr.r.Fail(e.At, "our name comes first and the table's header second; did you mean %s: %s?", doc.Quote(e.Value), doc.Quote(e.Name))
			} else {
				doc.UnknownKey(tr.r, e.At, allowed)
			}
		case err != nil:
			tr.r.Fail(e.At, "%v", err)
		case tr.column(c.name) != nil:
			tr.r.Fail(e.At, "the column %s is mapped twice", doc.Quote(c.name))
		default:
			c.index, c.mapped = index, true
			tr.columns = append(tr.columns, c)
		}
	}
}

// dropUnused leaves out the columns that no row's family has a use for, and warns of all that are left out.
func (tr *tableReader) dropUnused(ignored map[int]bool) {
	families := tr.readFamilies()
	anyTakes := func(parameter string) bool {
		// A pareto with a scale is a mistake that package marginals explains.
		return slices.ContainsFunc(families, func(family string) bool {
			return takes(family, parameter) || family == "pareto" && parameter == "scale" && tr.column("min") == nil
		})
	}
	if families == nil {
		return
	}
	hasLoans, hint := slices.ContainsFunc(families, isLoan), ""
	tr.columns = slices.DeleteFunc(tr.columns, func(c *column) bool {
		if c.mapped && c.parameter && !anyTakes(c.name) {
			tr.r.Fail(tr.entry.At.Near("columns", c.name), "no family in the table (%s) takes %s", strings.Join(families, ", "), c.name)
		}
		if c.misleadsForLoans() && !c.mapped && hasLoans {
			if len(families) > 1 {
				tr.warnOfLoanCells(c)
				return false
			}
			hint = "; for loans, limit, weight and franchise count only when mapped in columns"
			return true
		}
		return c.parameter && !anyTakes(c.name)
	})
	tr.settleRatings(families)
	tr.dropDescriptions(families)
	tr.checkFill(families)

	var unused []string
	for index, header := range tr.table.Header {
		if !tr.uses(index) && !ignored[index] && header != "" {
			unused = append(unused, header)
			if near := problem.Suggest(header, append(riskColumns(), marginals.Terms()...)); hint == "" && near != "" && len(header) > 4 && columnCalled(header, nil) == nil {
				hint = "; for " + doc.Quote(header) + "," + strings.TrimPrefix(near, ";")
			}
		}
	}
	if unused != nil {
		tr.requireParameters(families, unused)
		tr.r.Warn(tr, "unused columns (list them under ignore if that is right): %s%s", doc.Listed(unused), hint)
	}
}

func (tr *tableReader) warnOfLoanCells(c *column) {
	for row, family := range tr.families {
		if isLoan(family) && tr.table.Text(row, c.index) != "" {
			tr.r.Warn(cell{tr.table, row, c.index}, "not used here or for any other loan, unless mapped with columns: {%s: %[1]s}", c.name)
			return
		}
	}
}

// checkFill refuses a parameter that could fill no row, and so would vanish unseen.
func (tr *tableReader) checkFill(families []string) {
	for _, parameter := range words().parameters {
		at := tr.entry.fill.At.Get(parameter)
		if at == nil || slices.ContainsFunc(families, func(family string) bool { return takes(family, parameter) }) {
			continue
		}
		hint := ""
		if parameter == "df" {
			hint = "; a risk's own degrees of freedom under a t copula are copula.df"
		}
		tr.r.Fail(at, "no family in the table (%s) takes %s%s", strings.Join(families, ", "), parameter, hint)
	}
}
