package fit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/text"
)

// driverModel explains the risks' scores by drivers, hidden or observed.
type driverModel struct {
	names      []string
	loadings   *mat.Dense    // a row per risk
	rho        *mat.SymDense // between the drivers
	full       *mat.SymDense // the correlation of the scores, which the model approximates
	parameters int

	hidden      *factor.Model        // for --factors
	regressions []*factor.Regression // for --drivers: each risk's, in the units of the data
}

func (m *Model) fitDrivers(ctx context.Context) error {
	rho, caveat, err := m.sample.Correlation(ctx, m.options.Method)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if caveat != "" {
		m.warn("%s", caveat)
	}
	if err == nil && m.options.Factors > 0 {
		m.drivers, err = m.fitHidden(rho)
	} else if err == nil {
		m.drivers, err = m.fitObserved(rho)
	}
	if problem.Is(err) {
		return err
	} else if err != nil {
		return m.data.Problem("drivers cannot be fitted to %s: %v", text.List(quoted(m.columns()), 6), err)
	}
	m.drivers.full = rho
	for i, r := range m.risks {
		// A little noise of its own keeps the variance at most 1 once the loadings are rounded.
		if explained := m.drivers.explained(i); explained > 1-2*factor.LeastNoise {
			row := m.drivers.loadings.RowView(i).(*mat.VecDense)
			row.ScaleVec(min(1, math.Sqrt((1-factor.LeastNoise)/explained)), row)
			m.doubt(r.Column, "the drivers explain all of the variance, of which "+text.Level(factor.LeastNoise)+" is kept as noise; there may be too many drivers")
		}
	}
	return nil
}

func (m *Model) fitHidden(rho *mat.SymDense) (*driverModel, error) {
	d, k := len(m.risks), m.options.Factors
	if k >= d {
		return nil, problem.Usage("--factors %d needs more columns than factors, and there are %d", k, d)
	}
	estimate := factor.MaximumLikelihood
	switch most := factor.MostIdentified(d); {
	case m.options.FactorMethod == PCA:
		estimate = factor.PCA
	case m.options.FactorMethod == PPCA:
		estimate = factor.PPCA
	case k > most:
		return nil, problem.Usage("--factors %d: maximum likelihood can determine at most %s from %d columns; --factor-method pca or ppca can take more",
			k, text.Counted(most, "factor"), d)
	}
	hidden, err := estimate(rho, k)
	if err != nil {
		return nil, err
	}
	// Turning the factors about changes nothing, which takes k (k - 1)/2 from the parameters.
	model := &driverModel{
		loadings: hidden.Loadings, hidden: hidden, parameters: d*k - k*(k-1)/2,
		rho: factor.Symmetric(k, func(int, int) float64 { return 0 }),
	}
	for j := range k {
		model.names = append(model.names, fmt.Sprintf("factor_%d", j+1))
	}
	return model, nil
}

// fitObserved regresses twice: the values, for people to read, and the scores, on which loadings act.
func (m *Model) fitObserved(rho *mat.SymDense) (*driverModel, error) {
	d, k := len(m.risks), len(m.observed)
	set := factor.Span(d, d+k)
	model := &driverModel{names: dataset.Names(m.observed), loadings: mat.NewDense(d, k, nil), rho: factor.Subset(rho, set), parameters: d*k + k*(k-1)/2}
	for i, r := range m.risks {
		slopes, _, err := factor.Explain(rho, i, set)
		if err != nil {
			return nil, err
		}
		model.loadings.SetRow(i, slopes)
		_, values := dataset.Complete(append([]dataset.Column{r.Column}, m.observed...)...)
		regression, err := factor.Regress(values[0], values[1:])
		if err != nil {
			return nil, err
		}
		model.regressions = append(model.regressions, regression)
	}
	return model, nil
}

// explained is the share of the variance of a risk's score that comes from the drivers.
func (d *driverModel) explained(risk int) float64 {
	return mat.Inner(d.loadings.RowView(risk), d.rho, d.loadings.RowView(risk))
}

// implied is the correlation matrix of the sample's columns under the model.
func (d *driverModel) implied() *mat.SymDense {
	all := d.loadings
	if d.hidden == nil { // an observed driver is a column with loading 1 on itself
		all = new(mat.Dense)
		all.Stack(d.loadings, factor.Symmetric(len(d.names), func(int, int) float64 { return 0 }))
	}
	var product mat.Dense
	product.Product(all, d.rho, all.T())
	return factor.Symmetric(product.RawMatrix().Rows, product.At)
}
