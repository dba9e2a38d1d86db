package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

func (m *Model) methodName() string {
	switch {
	case m.sample.Censors(m.options.Method) && len(m.sample.Ranks) > 2:
		return "likelihood over pairs of columns, with large ties censored"
	case m.sample.Censors(m.options.Method):
		return "likelihood, with large ties censored"
	case m.drivers != nil:
		return "likelihood, with the correlation held"
	case m.options.Method == joint.IFM:
		return "two-stage likelihood"
	case m.options.Method == joint.Tau:
		return "inversion of Kendall's tau"
	case m.options.Method == joint.Robust:
		return "iteratively reweighted correlation"
	}
	return "pseudo-likelihood"
}

// describeRows says what the dependence was fitted to.
func (m *Model) describeRows() string {
	if m.calendar != nil {
		return "the totals of " + text.Counted(len(m.rows), string(m.calendar.Period))
	}
	return text.Counted(len(m.rows), "row")
}

func (m *Model) copulaFinding() string {
	return fmt.Sprintf("%s, from %s by %s", m.copulas.Fits[0].Name, m.describeRows(), m.methodName())
}

func (m *Model) copulaSheet() findings.Sheet {
	sheet := findings.Sheet{Subject: "copula", Columns: []findings.Column{
		{Heading: "log-likelihood"}, {Heading: "AIC"}, {Heading: "behind"}, {Heading: "distance"}, {Heading: "parameters", Words: true},
	}}
	for _, fit := range m.copulas.Fits {
		likelihood := tenths(fit.LogLikelihood)
		if !math.IsInf(fit.LogLikelihood, 0) {
			likelihood = text.Fixed(fit.LogLikelihood, 2)
		}
		sheet.Rows = append(sheet.Rows,
			rowOf(fit.String(), likelihood, tenths(fit.AIC()), behind(fit.AIC(), m.copulas.Fits[0].AIC()), text.Fixed(fit.Distance, 4), m.copulaParameters(fit)))
	}
	return sheet
}

func (m *Model) reportCopulas() string {
	refused := m.copulas.LeftOut
	reasons := leftOut(len(refused), func(i int) (string, error) { return refused[i].String(), refused[i].Reason })
	if m.options.Copula == Auto {
		reasons += "  left out: empirical (it has no likelihood to compare)\n"
	}
	return wrapped("", "Copula: "+m.copulaFinding()) + plainly(m.copulaSheet()) + reasons
}

func (m *Model) copulaParameters(fit *joint.Fit) string {
	standardError := math.NaN()
	if fit == m.copulas.Fits[0] {
		standardError = m.copulaError
	}
	if !fit.Elliptical() {
		return "theta " + withError(fit.Theta, standardError)
	}
	var all []float64
	for i, row := range joint.Rows(fit.Rho) {
		all = append(all, row[:i]...)
	}
	rho := "rho " + text.Fixed(slices.Min(all), 4)
	if len(all) > 1 {
		rho += " to " + text.Fixed(slices.Max(all), 4)
	}
	if fit.Family == joint.T {
		return rho + ", df " + withError(fit.DF, standardError)
	}
	return rho
}

// reportTails shows the pairs whose joint tails the fit misses most, in standard deviations of a count.
func (m *Model) reportTails() string {
	tails, columns := m.copulas.Tails, m.columns()
	heading := fmt.Sprintf("Rows with both columns beyond the %s level", text.Level(tails[0].Level))
	if len(tails) > mostTails {
		miss := func(t joint.Tail) float64 {
			return max(math.Abs(math.Sqrt(t.Upper.Observed)-math.Sqrt(t.Upper.Fitted)), math.Abs(math.Sqrt(t.Lower.Observed)-math.Sqrt(t.Lower.Fitted)))
		}
		tails = slices.SortedStableFunc(slices.Values(tails), func(a, b joint.Tail) int { return cmp.Compare(miss(b), miss(a)) })
		heading += fmt.Sprintf(" (the %d pairs fitted worst)", mostTails)
	}
	table := text.NewTable(text.Names("a"), text.Names("b"), text.Right("high: observed"), text.Right("fitted"), text.Right("independent"),
		text.Right("low: observed"), text.Right("fitted"), text.Right("independent"))
	row := func(a, b string, t joint.Tail) {
		table.Row(a, b, text.Fixed(t.Upper.Observed, 0), tenths(t.Upper.Fitted), tenths(t.Upper.Independent),
			text.Fixed(t.Lower.Observed, 0), tenths(t.Lower.Fitted), tenths(t.Lower.Independent))
	}
	var sum joint.Tail
	for i, t := range tails {
		if i < mostTails {
			row(columns[t.A].Name, columns[t.B].Name, t)
		}
		sum.Upper, sum.Lower = sum.Upper.Plus(t.Upper), sum.Lower.Plus(t.Lower)
	}
	if len(tails) > 1 {
		row("sum over", text.Counted(len(tails), "pair"), sum)
	}
	return section(heading, table)
}

func (m *Model) reportRegressions() string {
	if m.drivers.regressions == nil {
		return ""
	}
	columns := []text.Column{text.Names("risk"), text.Right("intercept")}
	for _, name := range m.drivers.names {
		columns = append(columns, text.Right(name))
	}
	table := text.NewTable(append(columns, text.Right("R squared"))...)
	for i, regression := range m.drivers.regressions {
		cells := []string{m.risks[i].Name}
		for j, coefficient := range regression.Coefficients {
			cells = append(cells, withError(coefficient, regression.Errors[j]))
		}
		table.Row(append(cells, text.Fixed(regression.RSquared, 4))...)
	}
	return section("Regression on the drivers, in the units of the data, ± standard errors", table)
}

func (m *Model) driverMethod() string {
	if m.drivers.hidden == nil {
		return "regression"
	}
	return map[FactorMethod]string{ML: "maximum likelihood", PCA: "principal components", PPCA: "probabilistic PCA"}[m.options.FactorMethod]
}

func (m *Model) reportLoadings() string {
	columns := []text.Column{text.Names("risk")}
	for _, name := range m.drivers.names {
		columns = append(columns, text.Right(name))
	}
	table := text.NewTable(append(columns, text.Right("explained"))...)
	for i, r := range m.risks {
		cells := []string{r.Name}
		for _, loading := range m.drivers.loadings.RawRowView(i) {
			cells = append(cells, text.Fixed(loading, 4))
		}
		table.Row(append(cells, text.Percent(m.drivers.explained(i)))...)
	}
	return section("Loadings, by "+m.driverMethod()+" on the normal scores", table)
}
