package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/num/rank"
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
		sections = append(sections, r.report(len(m.risks) <= mostRanked))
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
	count := text.Counted(len(r.Sorted), "value")
	if zeros := r.best().Zeros; zeros > 0 {
		count += ", " + text.Count(zeros) + " of them zero"
	}
	return count
}

func (r risk) report(rivals bool) string {
	reasons := leftOut(len(r.LeftOut), func(i int) (string, error) { return r.LeftOut[i].Family, r.LeftOut[i].Reason })
	if r.best().Family == Empirical {
		return wrapped("", fmt.Sprintf("%s: empirical, from %s", r.Name, r.describe())) + reasons
	}
	fits := r.Fits
	if !rivals {
		fits, reasons = fits[:1], ""
	}
	table := text.NewTable(text.Left("family"), text.Right("AIC"), text.Right("behind"), text.Right("KS"), text.Right("99%"), text.Left("parameters"))
	for _, fit := range fits {
		var parameters []string
		for _, p := range fit.Parameters {
			parameters = append(parameters, p.Name+" "+withError(p.Value, p.Error))
		}
		table.Row(fit.Family, tenths(fit.AIC()), behind(fit.AIC(), r.best().AIC()), text.Fixed(fit.Distance, 4),
			text.Amount(fit.Loss.VaR(0.99)), strings.Join(parameters, ", "))
	}
	observed := r.Sorted[rank.Position(len(r.Sorted), 0.99)]
	return section(fmt.Sprintf("%s: %s, from %s; observed 99%% quantile %s", r.Name, r.best().Family, r.describe(), text.Amount(observed)), table) + reasons
}

func (m *Model) mayBeReturns() bool {
	return m.data.Transform.Changes() || slices.ContainsFunc(m.risks, func(r risk) bool { return r.Sorted[0] < 0 })
}

const weightAdvice = "A positive number is a loss, and a risk's loss is its weight times its value. If the columns are returns, " +
	"give each risk minus the position's size: `weight: -1000000` for a million held, or -10000 if they are in percent. " +
	"For changes in a rate or price, the weight is the loss from a rise of 1."
