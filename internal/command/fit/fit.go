// Package fit turns observations into a job: a marginal for each column, and the dependence between them.
package fit

import (
	"context"
	"slices"

	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/command/history"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
)

// Model is what was fitted.
type Model struct {
	warnings    []warning
	data        *history.Data
	options     Options
	risks       []risk
	observed    []history.Column // the columns that are drivers
	rows        []int            // those with no missing cell, from which the dependence comes
	sample      *joint.Sample    // of the risks, then the observed drivers; nil if there is no dependence
	copulas     *joint.Ranking   // nil if the copula is empirical or there is none
	copulaError float64          // the standard error of the best copula's df or theta; NaN if there is none
	drivers     *driverModel     // nil without drivers
}

type risk struct {
	history.Column
	*margin.Ranking
	node string // its name in the job
}

func (r risk) best() *margin.Fit { return r.Fits[0] }

// Run fits a model to the data. Only progress, and columns that it leaves out, go to the log.
func Run(ctx context.Context, data *history.Data, o Options, log history.Log) (*Model, error) {
	if o.hasDrivers() && !slices.Contains([]string{Auto, joint.Gaussian, joint.T}, o.Copula) {
		return nil, problem.Usage("--copula %s takes no drivers: with --factors or --drivers choose gaussian, t or auto", o.Copula)
	}
	m := &Model{data: data, options: o}
	if err := m.screen(log); err != nil {
		return nil, err
	}
	m.nameRisks()
	if err := m.fitMarginals(ctx, log); err != nil {
		return nil, err
	}
	if len(m.risks) == 1 && !o.hasDrivers() {
		return m, nil
	}
	if err := m.takeSample(ctx, log); err != nil {
		return nil, err
	}
	if o.Copula == Empirical {
		return m, nil
	}
	return m, m.fitCopula(ctx, log)
}

// screen parts the columns into risks and drivers. A flawed column is left out, unless it was asked for by name.
func (m *Model) screen(log history.Log) error {
	isDriver := make([]bool, len(m.data.Columns))
	for _, name := range m.options.Drivers {
		i := m.data.Find(name)
		if isDriver[i] {
			return problem.Usage("--drivers names %q twice", name)
		}
		isDriver[i], m.observed = true, append(m.observed, m.data.Columns[i])
	}
	var refused, dropped problem.List
	for i, flaw := range m.data.Flaws() {
		switch column := m.data.Columns[i]; {
		case flaw.Fault == history.Sound:
		case !column.Asked:
			dropped = append(dropped, m.data.Problem("%s", flaw.Message))
			continue
		case flaw.Fault == history.Combination && !isDriver[i]:
			m.warn("%s, so the job's total counts them twice", flaw.Message)
		default:
			refused = append(refused, m.data.Problem("%s", flaw.Message))
		}
		if !isDriver[i] {
			m.risks = append(m.risks, risk{Column: m.data.Columns[i]})
		}
	}
	if len(m.risks) == 0 && len(refused) == 0 {
		return append(dropped, m.data.Problem("no column is left to fit"))
	}
	for _, p := range dropped {
		log.Warn(p.Error() + ", so it is left out")
	}
	return refused.Err()
}

func (m *Model) fitMarginals(ctx context.Context, log history.Log) error {
	err := parallel.Each(ctx, len(m.risks), history.Stage(log, "marginals"), func(i int) {
		m.risks[i].Ranking = margin.Rank(m.risks[i].Present(), m.options.Family)
	})
	if err != nil {
		return err
	}
	var problems problem.List
	for _, r := range m.risks {
		if len(r.Fits) == 0 {
			problems = append(problems, m.data.Problem("column %q cannot be fitted as %s: %v; --family auto picks one that can",
				r.Name, m.options.Family, r.LeftOut[0].Reason))
			continue
		}
		m.judge(r)
	}
	return problems.Err()
}
