package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	// mostRanked is the number of columns up to which every candidate marginal is shown.
	mostRanked = 25
	mostTails  = 10
	pageWidth  = 100
)

// Report explains the fit to a person: the candidates ranked, and how well the chosen ones fit.
func (m *Model) Report() string {
	var sections []string
	for _, r := range m.risks {
		if rivals := len(m.risks) <= mostRanked; rivals || r.cell == nil {
			sections = append(sections, r.report(rivals))
		}
	}
	if m.calendar != nil {
		cells := m.cellSheet()
		sections = append(sections, wrapped("", cells.Title+", from "+m.describeList())+plainly(cells)+wrapped("  ", cells.Note))
	}
	if m.drivers != nil {
		sections = append(sections, m.reportRegressions(), m.reportLoadings())
	}
	if m.copulas != nil {
		sections = append(sections, m.reportCopulas(), m.reportTails())
	}
	if m.mayBeReturns() {
		sections = append(sections, wrapped("", weightAdvice))
	}
	return "\n" + strings.Join(slices.DeleteFunc(sections, func(s string) bool { return s == "" }), "\n")
}

func wrapped(indent, sentence string) string {
	return indent + strings.Join(text.Wrap(text.Safe(sentence), pageWidth), "\n"+indent) + "\n"
}

func section(heading string, table *text.Table) string {
	table.Indent = "  "
	return wrapped("", heading) + table.String()
}

func withError(value, standardError float64) string {
	if math.IsNaN(standardError) {
		return text.Significant(value, 6)
	}
	return text.Significant(value, 6) + " ± " + text.Significant(standardError, 2)
}

func tenths(x float64) string {
	if math.IsInf(x, 0) {
		return "impossible"
	}
	return text.Fixed(x, 1)
}

func behind(aic, best float64) string {
	if aic == best {
		return ""
	}
	return tenths(aic - best)
}

// leftOut has a line for each reason, with the candidates that it applies to.
func leftOut(count int, at func(i int) (name string, reason error)) string {
	var reasons []string
	names := map[string][]string{}
	for i := range count {
		name, reason := at(i)
		if names[reason.Error()] == nil {
			reasons = append(reasons, reason.Error())
		}
		names[reason.Error()] = append(names[reason.Error()], name)
	}
	var lines strings.Builder
	for _, reason := range reasons {
		lines.WriteString(wrapped("  ", "left out: "+strings.Join(names[reason], ", ")+" ("+reason+")"))
	}
	return lines.String()
}

func (r risk) describe() string {
	count, best := text.Counted(len(r.Sorted), "value"), r.best()
	if r.cell != nil {
		count = lossCount(len(r.Sorted))
		if r.pooled {
			count += " of all cells"
		}
	}
	if r.threshold > 0 {
		count += " recorded from " + text.Number(r.threshold)
	}
	if best.Zeros > 0 {
		count += ", " + text.Count(best.Zeros) + " of them zero"
	}
	if censored := len(best.Sample.Censored); censored > 0 {
		count += ", " + text.Count(censored) + " censored"
	}
	return count
}

// finding says what was chosen for a risk, and from what.
func (r risk) finding() string {
	best := r.best()
	if best.Family == Empirical {
		return "empirical, from " + r.describe()
	}
	family := best.Family
	if best.Splice != nil {
		family = fmt.Sprintf("%s up to %s and gpd above", best.Splice.Body.Family, text.Number(best.Splice.At))
	}
	finding := family + ", from " + r.describe()
	if len(r.Fits) > 1 && best.Splice == nil && r.Fits[1].AIC() < best.AIC() {
		finding += runnerUp(r.Fits)
	}
	if observed := r.Sorted[rank.Position(len(r.Sorted), 0.99)]; len(best.Sample.Censored) == 0 {
		finding += "; observed 99% quantile " + text.Amount(observed)
	}
	return finding
}

func listParameters(parameters []margin.Parameter) string {
	var parts []string
	for _, p := range parameters {
		parts = append(parts, p.Name+" "+withError(p.Value, p.Error))
	}
	return strings.Join(parts, ", ")
}

// candidates is the table of up to so many of a risk's fits.
func (r risk) candidates(most int) findings.Sheet {
	sheet := findings.Sheet{Subject: "family", Columns: []findings.Column{{Heading: "AIC"}, {Heading: "behind"}, {Heading: "KS"}, {Heading: "99%"}}}
	if r.cell != nil {
		sheet.Columns = append(sheet.Columns, findings.Column{Heading: annualFigure})
	}
	sheet.Columns = append(sheet.Columns, findings.Column{Heading: "parameters", Words: true})
	for i, fit := range r.Fits[:min(most, len(r.Fits))] {
		if fit.Family == Empirical {
			continue
		}
		cells := []string{tenths(fit.AIC()), behind(fit.AIC(), r.best().AIC()), text.Fixed(fit.Distance, 4), text.Amount(fit.Loss.VaR(0.99))}
		if r.cell != nil {
			cells = append(cells, rough(r.year.Rivals[i]))
		}
		if fit.Splice == nil {
			sheet.Rows = append(sheet.Rows, rowOf(fit.Family, append(cells, listParameters(fit.Parameters))...))
			continue
		}
		// The tail's two parameters and its share come first, and the body's get a row of their own.
		const ofTail = 3
		sheet.Rows = append(sheet.Rows, rowOf(fit.Family, append(cells, "tail: "+listParameters(fit.Parameters[:ofTail]))...),
			rowOf("", append(make([]string, len(cells)), "body: "+listParameters(fit.Parameters[ofTail:]))...))
	}
	return sheet
}

// evidence is the table of the tails from several thresholds.
func (r risk) evidence() findings.Sheet {
	sheet := findings.Sheet{Title: "A generalised Pareto above each threshold", Subject: "threshold", Columns: []findings.Column{
		{Heading: "losses above"}, {Heading: "xi"}, {Heading: "KS"}, {Heading: "allowed"}, {Heading: "verdict", Words: true},
	}}
	for _, t := range r.Thresholds {
		verdict := "passes"
		if !t.Close {
			verdict = "fits poorly"
		} else if !t.Stable {
			verdict = "xi still moves"
		}
		if splice := r.best().Splice; splice != nil && splice.At == t.At {
			verdict += "; taken"
		}
		xi := t.Parameters[0]
		shown := text.Fixed(xi.Value, 2)
		if !math.IsNaN(xi.Error) {
			shown += " ± " + text.Fixed(xi.Error, 2)
		}
		sheet.Rows = append(sheet.Rows, rowOf(text.Number(t.At), text.Count(t.Count()), shown, text.Fixed(t.Distance, 4), text.Fixed(t.Allowed(), 4), verdict))
	}
	return sheet
}

func rowOf(name string, cells ...string) findings.Row {
	row := findings.Row{Name: name}
	for _, cell := range cells {
		row.Cells = append(row.Cells, findings.Cell{Text: cell})
	}
	return row
}

// plainly sets a sheet for the terminal.
func plainly(sheet findings.Sheet) string {
	if len(sheet.Rows) == 0 {
		return ""
	}
	columns := []text.Column{text.Names(sheet.Subject)}
	for _, column := range sheet.Columns {
		if column.Words {
			columns = append(columns, text.Left(column.Heading))
		} else {
			columns = append(columns, text.Right(column.Heading))
		}
	}
	table := text.NewTable(columns...)
	table.Indent = "  "
	for _, row := range sheet.Rows {
		cells := []string{row.Name}
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		table.Row(cells...)
	}
	return table.String()
}

func (r risk) report(rivals bool) string {
	heading := wrapped("", r.Name+": "+r.finding())
	if !rivals {
		return heading + plainly(r.candidates(1))
	}
	report := heading + plainly(r.candidates(len(r.Fits))) +
		leftOut(len(r.LeftOut), func(i int) (string, error) { return r.LeftOut[i].Family, r.LeftOut[i].Reason })
	if evidence := r.evidence(); len(evidence.Rows) > 0 {
		report += wrapped("  ", evidence.Title+":") + plainly(evidence)
	}
	if r.cell != nil {
		report += wrapped("  ", "losses a year: "+r.frequency())
	}
	return report
}

func (m *Model) mayBeReturns() bool {
	return m.data.Transform.Changes() || slices.ContainsFunc(m.risks, func(r risk) bool { return r.Sorted[0] < 0 })
}

const weightAdvice = "A positive number is a loss, and a risk's loss is its weight times its value. If the columns are returns, " +
	"give each risk minus the position's size: `weight: -1000000` for a million held, or -10000 if they are in percent. " +
	"For changes in a rate or price, the weight is the loss from a rise of 1."
