package fit

import (
	"context"
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/text"
)

// columns lists the risks, then the observed drivers.
func (m *Model) columns() []dataset.Column {
	var columns []dataset.Column
	for _, r := range m.risks {
		columns = append(columns, r.Column)
	}
	return append(columns, m.observed...)
}

// takeSample takes the marginals out of the complete rows.
func (m *Model) takeSample(ctx context.Context, log dataset.Log) error {
	columns := m.columns()
	var values [][]float64
	m.rows, values = dataset.Complete(columns...)
	if err := m.checkRows(columns); err != nil {
		return err
	}
	ranks, scores := make([]*rank.Ranks, len(columns)), make([][]float64, len(columns))
	err := parallel.Each(ctx, len(columns), dataset.Stage(log, "ranks"), func(i int) {
		ranks[i] = rank.Of(values[i])
		if m.options.Method == joint.IFM && i < len(m.risks) && m.risks[i].best().Family != Empirical {
			scores[i] = m.risks[i].best().Scores(values[i])
		} else {
			scores[i] = ranks[i].Scores()
		}
	})
	if err != nil {
		return err
	}
	m.sample = joint.NewSample(ranks, scores)
	if m.options.Copula == Empirical {
		return nil
	}
	return m.checkRanks(columns)
}

func (m *Model) checkRows(columns []dataset.Column) error {
	needed, advice := dataset.LeastRows, ""
	if cheap := m.options.Copula == Empirical || m.options.Factors > 0 && m.options.FactorMethod != ML; !cheap && len(columns)+2 > needed {
		needed, advice = len(columns)+2, "; --factors with --factor-method pca needs fewer"
	}
	if len(m.rows) < needed {
		if m.calendar != nil {
			return m.data.Problem("too few periods: there are %s, and the dependence of %d cells needs %d; try a shorter --period",
				text.Counted(len(m.rows), "whole "+string(m.calendar.Period)), len(columns), needed)
		}
		return m.data.Problem("too few rows: %s have a value in each of %s, and their dependence needs %d%s",
			text.Count(len(m.rows)), text.List(quoted(columns), 6), needed, advice)
	}
	if len(m.rows) < m.data.Rows() && m.calendar == nil {
		m.warn("the dependence is fitted to the %s of %s with no missing cell; each marginal uses all of its column",
			text.Count(len(m.rows)), text.Counted(m.data.Rows(), "row"))
	}
	return nil
}

func (m *Model) checkRanks(columns []dataset.Column) error {
	var problems problem.List
	for i, ranks := range m.sample.Ranks {
		if ranks.Distinct() == 1 {
			problems = append(problems, m.data.Problem("column %q is constant in the rows with no missing cell", columns[i].Name))
		} else if j := slices.IndexFunc(m.sample.Ranks[:i], func(other *rank.Ranks) bool { return rank.Same(ranks, other) }); j >= 0 {
			problems = append(problems, m.data.Problem("column %q repeats the ranks of %q, which no fitted copula can do; "+
				"leave one out with --columns, or use --copula empirical", columns[i].Name, columns[j].Name))
		}
		if m.sample.Tied(i) && !m.sample.Censors(m.options.Method) {
			m.doubt(columns[i], "many rows have one value, which biases --method "+string(m.options.Method)+"; mpl treats such ties as censored")
		}
	}
	return problems.Err()
}

func (m *Model) fitCopula(ctx context.Context, log dataset.Log) (err error) {
	request := joint.Request{Names: m.options.candidates(), Method: m.options.Method}
	if m.options.hasDrivers() {
		if err := m.fitDrivers(ctx); err != nil {
			return err
		}
		request.Rho, request.Parameters = m.drivers.implied(), m.drivers.parameters
		// A t copula can pass off an error in the loadings as tail dependence, so df is judged at
		// the full matrix, if there are rows enough to estimate one.
		request.Held = m.drivers.full
		if _, _, err := factor.Invert(request.Held); err != nil || len(m.rows) < 10*len(m.sample.Ranks) {
			request.Held = request.Rho
		}
	}
	if m.copulas, err = joint.Rank(ctx, m.sample, request, dataset.Stage(log, "copulas")); err != nil {
		return err
	}
	if len(m.copulas.Fits) == 0 {
		first := m.copulas.LeftOut[0]
		return m.data.Problem("the %s copula cannot be fitted to %s: %v", first.Name, text.List(quoted(m.columns()), 6), first.Reason)
	}
	best := m.copulas.Fits[0]
	if best.Caveat != "" {
		m.warn("the %s copula: %s", best.Name, best.Caveat)
	}
	m.copulaError, err = joint.StandardError(ctx, m.sample, request, best, dataset.Stage(log, "standard error"))
	return err
}

func quoted(columns []dataset.Column) []string {
	names := dataset.Names(columns)
	for i, name := range names {
		names[i] = fmt.Sprintf("%q", name)
	}
	return names
}
