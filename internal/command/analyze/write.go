package analyze

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
)

// How much is shown to people. The JSON has everything.
const (
	mostPairs      = 28 // all the pairs of eight columns
	mostFindings   = 10
	mostComponents = 6
	pageWidth      = 100
)

type page struct {
	strings.Builder
	colour text.Colour
}

func (p *page) section(heading string, table *text.Table) {
	p.WriteString("\n" + p.colour.Paint(text.Bold, heading) + "\n")
	if table != nil {
		table.Indent = "  "
		p.WriteString(table.Render(p.colour))
	}
}

func (p *page) sentence(tone text.Tone, lead, sentence string) {
	for _, line := range text.Wrap(text.Safe(sentence), pageWidth-len(lead)) {
		p.WriteString(lead + p.colour.Paint(tone, line) + "\n")
		lead = strings.Repeat(" ", len(lead))
	}
}

// Write shows the analysis as tables for people, with what matters first.
func (a *Analysis) Write(w io.Writer) error {
	p := &page{colour: text.ColourFor(w)}
	p.sentence(text.Plain, "", fmt.Sprintf("%s: %s, %s", a.data.Source,
		cmp.Or(a.Sample, text.Counted(a.Rows, a.data.Transform.Noun())), text.Counted(len(a.Columns), "column")))
	a.writeFindings(p)
	a.writeColumns(p)
	a.writePairs(p)
	if !math.IsNaN(float64(a.TotalCorrelation)) {
		table := text.NewTable(text.Left(""), text.Right(""))
		table.Row("total correlation", a.TotalCorrelation.fixed(4))
		table.Row("dual total correlation", a.DualTotalCorrelation.fixed(4))
		p.section("Overall dependence, in nats (estimator: "+a.Estimator+")", table)
	}
	a.writeComponents(p)
	a.writeCanonicals(p)
	_, err := io.WriteString(w, p.String())
	return err
}

func (f Figure) with(write func(float64) string) string {
	if math.IsNaN(float64(f)) {
		return "-"
	}
	return write(float64(f))
}

func (f Figure) fixed(decimals int) string {
	return f.with(func(x float64) string { return text.Fixed(x, decimals) })
}

func (a *Analysis) writeFindings(p *page) {
	if len(a.Pairs) == 0 {
		return
	}
	p.section("What stands out, with tails beyond the "+text.Level(a.Level)+" level", nil)
	if len(a.Findings) == 0 {
		p.sentence(text.Plain, "  ", "No pair departs clearly from a Gaussian copula with its rank correlation.")
	}
	for _, finding := range a.Findings[:min(len(a.Findings), mostFindings)] {
		p.sentence(text.Yellow, "  - ", finding)
	}
	if more := len(a.Findings) - mostFindings; more > 0 {
		p.sentence(text.Plain, "  ", fmt.Sprintf("--json has %s more.", text.Count(more)))
	}
}

func headed(first []text.Column, headings ...string) *text.Table {
	for _, heading := range headings {
		first = append(first, text.Right(heading))
	}
	return text.NewTable(first...)
}

func (a *Analysis) writeColumns(p *page) {
	table := headed([]text.Column{text.Names("column")}, "count", "missing", "mean", "sd", "min", "1%", "25%", "median", "75%", "99%", "max")
	for _, c := range a.Columns {
		cells := []string{c.Name, text.Count(c.Count), text.Count(c.Missing)}
		q := c.Quantiles
		for _, f := range []Figure{c.Mean, c.SD, c.Min, q[0].Value, q[2].Value, q[3].Value, q[4].Value, q[6].Value, c.Max} {
			cells = append(cells, f.with(text.Amount))
		}
		table.Row(cells...)
	}
	p.section("Columns", table)
}

func (a *Analysis) writePairs(p *page) {
	if len(a.Pairs) == 0 {
		return
	}
	pairs, which := a.Pairs, ""
	if len(pairs) > mostPairs {
		pairs = slices.SortedStableFunc(slices.Values(pairs), func(x, y Pair) int { return cmp.Compare(y.MutualInformation, x.MutualInformation) })[:mostPairs]
		which = fmt.Sprintf(" (the %d most dependent of %s; --json has all)", mostPairs, text.Count(len(a.Pairs)))
	}
	names := func() []text.Column { return []text.Column{text.Names("a"), text.Names("b")} }
	body := headed(names(), "n", "Pearson", "Spearman", "Kendall", "Gini", "mutual information")
	tails := headed(names(), "joint", "standardised", "upper", "if Gaussian", "lower", "opposing", "")
	for _, pair := range pairs {
		body.Row(pair.A, pair.B, text.Count(pair.N), pair.Pearson.fixed(4), pair.Spearman.fixed(4), pair.Kendall.fixed(4),
			pair.Gini.fixed(4), pair.MutualInformation.fixed(3))
		tone, mark := text.Plain, ""
		if len(pair.findings) > 0 {
			tone, mark = text.Yellow, "stands out"
		}
		tails.TonedRow(tone, pair.A, pair.B, pair.JointExceedance.with(text.Percent), pair.StandardisedExceedance.fixed(3), pair.UpperTail.fixed(3),
			pair.GaussianTail.fixed(3), pair.LowerTail.fixed(3), pair.OpposingTail.fixed(3), mark)
	}
	p.section("Pairs"+which, body)
	p.section("Joint exceedance and tail dependence at "+text.Level(a.Level), tails)
}

func numbered(heading string, count int) *text.Table {
	columns := []text.Column{text.Names(heading)}
	for k := range count {
		columns = append(columns, text.Right(strconv.Itoa(k+1)))
	}
	return text.NewTable(columns...)
}

// row adds a row with a cell for each item, unless they are all empty.
func row[T any](table *text.Table, name string, items []T, cell func(T) string) {
	cells := []string{name}
	for _, item := range items {
		cells = append(cells, cell(item))
	}
	if slices.Max(cells[1:]) != "" {
		table.Row(cells...)
	}
}

func weight(weights map[string]float64, name string) string {
	switch w, ok := weights[name]; {
	case !ok:
		return ""
	case w == 0:
		return "0"
	default:
		return text.Fixed(w, 3)
	}
}

func (a *Analysis) writeComponents(p *page) {
	if len(a.PCA) == 0 {
		return
	}
	shown := a.PCA[:min(len(a.PCA), mostComponents)]
	table, sum := numbered("component", len(shown)), 0.0
	row(table, "variance", shown, func(c Component) string { return text.Significant(c.Variance, 3) })
	row(table, "share", shown, func(c Component) string { return text.Percent(c.Share) })
	row(table, "so far", shown, func(c Component) string {
		sum += c.Share
		return text.Fixed(100*sum, 1) + "%"
	})
	for _, column := range a.Columns {
		row(table, "  "+column.Name, shown, func(c Component) string { return weight(c.Loadings, column.Name) })
	}
	p.section("Principal components of the covariance matrix, with their loadings", table)
}

func (a *Analysis) writeCanonicals(p *page) {
	if len(a.CCA) == 0 {
		return
	}
	shown := a.CCA[:min(len(a.CCA), mostComponents)]
	table := numbered("pair", len(shown))
	row(table, "correlation", shown, func(c Canonical) string { return text.Fixed(c.Correlation, 4) })
	for _, column := range a.Columns {
		row(table, "  left: "+column.Name, shown, func(c Canonical) string { return weight(c.Left, column.Name) })
	}
	for _, column := range a.Columns {
		row(table, "  right: "+column.Name, shown, func(c Canonical) string { return weight(c.Right, column.Name) })
	}
	heading := "Canonical correlations"
	if a.options.Sparse {
		heading = "Sparse canonical correlations"
	}
	p.section(heading+", with the weights of the standardised columns", table)
}
