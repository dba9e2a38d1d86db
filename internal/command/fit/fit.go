// Package fit turns observations into a job: a marginal for each column, and the dependence between them.
package fit

import (
	"context"
	"errors"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
)

// Model is what was fitted.
type Model struct {
	warnings    []warning
	data        *dataset.Data
	options     Options
	risks       []risk
	observed    []dataset.Column // the columns that are drivers
	rows        []int            // those with no missing cell, from which the dependence comes
	sample      *joint.Sample    // of the risks, then the observed drivers; nil if there is no dependence
	copulas     *joint.Ranking   // nil if the copula is empirical or there is none
	copulaError float64          // the standard error of the best copula's df or theta; NaN if there is none
	drivers     *driverModel     // nil without drivers

	calendar     *calendar // of a list of losses; otherwise nil
	independence string    // why its cells are taken as independent, if they are
}

type risk struct {
	dataset.Column
	*margin.Ranking
	recording
	*cell              // nil unless it is from a list of losses
	node, group string // its name and group in the job
}

func (r risk) best() *margin.Fit { return r.Fits[0] }

// Run fits a model to the data. Only progress, and columns that it leaves out, go to the log.
func Run(ctx context.Context, data *dataset.Data, o Options, log dataset.Log) (*Model, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	m := &Model{data: data, options: o}
	if err := m.screen(log); err != nil {
		return nil, err
	}
	m.nameRisks()
	if err := m.fitMarginals(ctx, log); err != nil {
		return nil, err
	}
	m.doubtList()
	if len(m.risks) == 1 && !o.hasDrivers() {
		return m, nil
	}
	return m, m.fitDependence(ctx, log)
}

func (m *Model) fitDependence(ctx context.Context, log dataset.Log) error {
	if err := m.takeSample(ctx, log); err != nil || m.options.Copula == Empirical {
		return err
	}
	return m.fitCopula(ctx, log)
}

// screen parts the columns into risks and drivers. A flawed column is left out, unless it was asked for by name.
func (m *Model) screen(log dataset.Log) error {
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
		case flaw.Fault == dataset.Sound:
		case !column.Asked:
			dropped = append(dropped, m.data.Problem("%s", flaw.Message))
			continue
		case flaw.Fault == dataset.Combination && !isDriver[i]:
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

func (m *Model) fitMarginals(ctx context.Context, log dataset.Log) error {
	samples, errs := make([]margin.Sample, len(m.risks)), make([]error, len(m.risks))
	if err := m.options.checkNames("column", dataset.Names(m.columns()[:len(m.risks)])); err != nil {
		return err
	}
	for i := range m.risks {
		var err error
		if samples[i], err = m.sampleOf(&m.risks[i]); err != nil {
			return err
		}
	}
	err := parallel.Each(ctx, len(m.risks), dataset.Stage(log, "marginals"), func(i int) {
		m.risks[i].Ranking = margin.Rank(samples[i], m.risks[i].request)
	})
	if err != nil {
		return err
	}
	for i, r := range m.risks {
		if errs[i] = m.unfitted(r); errs[i] == nil {
			m.judge(r)
		}
	}
	return errors.Join(errs...)
}

// unfitted returns the problem with a risk that has no fit, or nil.
func (m *Model) unfitted(r risk) error {
	switch {
	case len(r.Fits) == 0:
		return m.data.Problem("%s %q cannot be fitted as %s: %v; --family auto picks one that can", m.noun(), r.Name, r.request.Family, r.LeftOut[0].Reason)
	case r.best().Family == Empirical && len(r.best().Sample.Censored) > 0:
		return m.data.Problem("%s %q has censored values, which an empirical marginal would take for the whole loss; name a --family", m.noun(), r.Name)
	}
	return nil
}

// noun says what a risk is made from.
func (m *Model) noun() string {
	if m.options.Period != "" {
		return "cell"
	}
	return "column"
}
