package jobfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/marginals"
)

// cell is the place of one cell.
type cell struct {
	table       *table.Table
	row, column int
}

func (c cell) Problem(format string, args ...any) *problem.Problem {
	return c.table.Problem(c.row, c.column, format, args...)
}

// rowOrigin is the Origin of a risk from a table.
type rowOrigin struct {
	reader *tableReader
	row    int
}

func (o rowOrigin) Problem(format string, args ...any) *problem.Problem {
	return problem.At(o.reader.table.Name, o.reader.table.Line(o.row), format, args...)
}

// Place returns the cell that gave a key, or else the fill, or else the row.
func (o rowOrigin) Place(keys ...string) doc.Place {
	switch {
	case len(keys) == 0:
		return o
	case keys[0] == "marginal":
		keys = keys[1:]
	case keys[0] == "df" || keys[0] == "skew":
		keys = []string{"copula." + keys[0]}
	}
	tr := o.reader
	name := strings.Replace(strings.Join(keys, "."), "loadings.", "loading.", 1)
	if c := tr.column(name); c != nil && tr.table.Text(o.row, c.index) != "" {
		if c.driver != "" {
			return tr // the header names the driver, once for all rows
		}
		return cell{tr.table, o.row, c.index}
	}
	if c := tr.column("lgd"); name == "lgd_sd" && c != nil && tr.table.Text(o.row, c.index) != "" {
		return cell{tr.table, o.row, c.index} // An sd from the fill suits some means and not others.
	}
	if fill := tr.entry.fill.At; len(keys) > 0 && fill.Get(keys[0]) != nil {
		return fill.Near(keys...)
	}
	return o
}

// readFamilies finds each row's family, empty where there is a problem, and returns the distinct ones.
func (tr *tableReader) readFamilies() (families []string) {
	tr.families = make([]string, tr.table.Rows())
	c, filled := tr.column("family"), ""
	if tr.fill.Marginal != nil {
		filled = tr.fill.Marginal.Family
	}
	for row := range tr.families {
		family := filled
		if c != nil {
			family = cmp.Or(strings.ToLower(tr.table.Text(row, c.index)), filled)
		}
		if words().takes[family] == nil {
			continue
		}
		if tr.families[row] = family; !slices.Contains(families, family) {
			families = append(families, family)
		}
	}
	return families
}

// readRow reads one risk, and writes the cells that count to text.
func (tr *tableReader) readRow(row int, risk *Risk, text *csvText) {
	before := tr.r.Failures()
	*risk = tr.fill
	risk.Origin, risk.Loadings, risk.Broken = rowOrigin{tr, row}, nil, false
	risk.Marginal = &marginals.Spec{Family: tr.families[row]}
	hasGaps := false
	for _, c := range tr.columns {
		content := tr.table.Text(row, c.index)
		if c.name != "name" && c.name != "family" && (content == "" || tr.skips(risk, c, row, content)) {
			text.text("")
			hasGaps = hasGaps || c.parameter
		} else {
			tr.readCell(risk, c, cell{tr.table, row, c.index}, content, text)
		}
	}
	text.endRow()
	if tr.fill.Marginal != nil {
		complete(risk.Marginal, tr.fill.Marginal)
	}
	if hasGaps && tr.r.Failures() == before {
		tr.refuseGap(row, risk.Marginal)
	}
	own := len(risk.Loadings)
	for _, l := range tr.fill.Loadings {
		if !loadsOn(risk.Loadings[:own], l.Driver) {
			risk.Loadings = append(risk.Loadings, l)
		}
	}
	risk.Broken = risk.Broken || tr.r.Failures() > before
}

// readCell stores what a cell says of a risk, and writes it to text.
func (tr *tableReader) readCell(risk *Risk, c *column, at cell, content string, text *csvText) {
	switch {
	case c.holdsText():
		text.text(tr.readText(risk, c, at, content))
	case c.list:
		text.text(tr.readList(risk, c, at, content))
	default:
		x, err := tr.table.Number(at.row, at.column)
		tr.r.Add(tr, err)
		text.number(x)
		if wants := c.store(risk, x); wants != "" && err == nil {
			tr.r.Fail(at, "got %s, expected %s", doc.Quote(content), wants)
		}
	}
}

func (c *column) holdsText() bool {
	switch c.name {
	case "name", "family", "group", "obligor", "rating":
		return true
	}
	return c.onlyLabels() || c.parameter && strings.HasSuffix(c.name, ".family")
}

// refuseGap points at the empty cell that keeps a marginal from being complete, if there is one.
func (tr *tableReader) refuseGap(row int, s *marginals.Spec) {
	var gap *column
	for _, form := range words().forms[s.Family] {
		lacking := slices.DeleteFunc(slices.Clone(form), func(parameter string) bool { return has(s, parameter) })
		if len(lacking) == 0 {
			return
		}
		if len(lacking) == 1 && gap == nil {
			gap = tr.column(lacking[0])
		}
	}
	if gap != nil && gap.holdsText() {
		tr.r.Fail(cell{tr.table, row, gap.index}, "the cell is empty; a %s is needed", gap.name)
	} else if gap != nil {
		_, err := tr.table.Number(row, gap.index)
		tr.r.Add(tr, err)
	}
}

// skips reports whether a cell that is not empty says nothing about its risk.
func (tr *tableReader) skips(risk *Risk, c *column, row int, content string) bool {
	family := risk.Marginal.Family
	switch {
	case c.name == "group" || c.onlyLabels():
		return false
	case c.name == "obligor":
		return tr.lacksObligor(cell{tr.table, row, c.index})
	case isLoan(family) && !c.mapped && c.misleadsForLoans():
		return true
	case !tr.table.Missing(row, c.index):
		return false
	case c.parameter && !takes(family, c.name):
		return true
	case content[0] == '#' || tr.fills(c):
		// A failed formula, or a value marked as unknown, must not turn into the fill unseen.
		return false
	}
	if tr.blanks++; tr.blanks == 1 {
		tr.blankAt = cell{tr.table, row, c.index}
	}
	return true
}

func (tr *tableReader) fills(c *column) bool {
	outer, _, _ := strings.Cut(c.name, ".")
	return given(tr.entry.fill.At, c.name, outer) != nil || c.driver != "" && loadsOn(tr.fill.Loadings, c.driver)
}

// readText stores a cell of text, and returns it as the resolved job has it.
func (tr *tableReader) readText(risk *Risk, c *column, at cell, content string) string {
	if len(content) > maxNameBytes {
		checkLength(tr.r, at, content)
	}
	content, err := tr.table.Label(at.row, at.column)
	if err != nil {
		tr.r.Add(at, err)
		return content
	}
	if c.namesDriver {
		return tr.loadOnNamed(risk, c, at, content)
	}
	switch c.name {
	case tagPrefix + c.tag:
		tr.setTag(risk, c, content)
	case "rating":
		risk.Marginal.Rating = content
	case "name":
		if risk.Name = content; content == "" {
			tr.r.Fail(at, "the row has no name")
		}
	case "obligor":
		risk.Obligor = content
	case "group":
		if risk.Group = tr.groups[content]; risk.Group == "" {
			risk.Group = groupPath(tr.r, at, content)
			tr.groups[content] = risk.Group
		}
	default:
		content = strings.ToLower(content)
		spec, _ := partOf(risk.Marginal, c.name)
		if spec.Family = cmp.Or(content, spec.Family); slices.Contains(tableFamilies(), spec.Family) {
			tr.r.Fail(at, "%s", tableStandsAlone(spec.Family))
		} else if words().takes[spec.Family] == nil {
			tr.r.Fail(at, "got %s, expected one of %s%s", doc.Quote(content), strings.Join(words().families, ", "), problem.Suggest(content, words().families))
		}
	}
	return content
}

// store puts a number in its place. If it is out of range, store returns what is allowed.
func (c *column) store(risk *Risk, x float64) (wants string) {
	switch {
	case c.parameter:
		storeParameter(risk.Marginal, c.name, x)
	case c.driver != "":
		squared := !strings.HasPrefix(c.name, "loading.")
		risk.Loadings = append(risk.Loadings, Loading{c.driver, x, squared})
		if squared && (x < 0 || x > 1) {
			return "an asset correlation from 0 to 1"
		}
	case c.name == "weight":
		risk.Weight = x
	case c.name == "r_squared":
		if risk.RSquared = new(x); x < 0 || x > 1 {
			return "a share from 0 to 1, such as 0.25 or 25%"
		}
	case c.name == "copula.skew":
		if risk.Skew = x; math.Abs(x) > maxSkew {
			return skewType().Wants
		}
	default:
		if risk.DF = x; x <= 0 {
			return "a number above 0"
		}
	}
	return ""
}
