// Package analyze measures the dependence in observations, without fitting a model.
package analyze

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/parallel"
)

// Options says what to measure.
type Options struct {
	Level  float64     // a tail begins above this quantile
	CCA    [2][]string // the two sets of columns for canonical correlations; empty for none
	Sparse bool
}

// Figure is a number that may not exist. It is then NaN, and null in JSON.
type Figure float64

var none = Figure(math.NaN())

// MarshalJSON implements json.Marshaler.
func (f Figure) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// Analysis is the result. Its JSON names are a promise to users.
type Analysis struct {
	Rows    int       `json:"rows"`
	Sample  string    `json:"sample,omitempty"`
	Level   float64   `json:"level"`
	Columns []Summary `json:"columns"`
	Pairs   []Pair    `json:"pairs"`

	TotalCorrelation     Figure `json:"total_correlation"`
	DualTotalCorrelation Figure `json:"dual_total_correlation"`
	Estimator            string `json:"total_correlation_estimator"`

	PCA      []Component `json:"pca"`
	CCA      []Canonical `json:"cca"`
	Findings []string    `json:"findings"`
	Warnings []string    `json:"warnings"`

	data    *dataset.Data
	options Options
}

// Summary describes one column.
type Summary struct {
	Name      string     `json:"name"`
	Count     int        `json:"count"`
	Missing   int        `json:"missing"`
	Mean      Figure     `json:"mean"`
	SD        Figure     `json:"sd"`
	Min       Figure     `json:"min"`
	Max       Figure     `json:"max"`
	Quantiles []Quantile `json:"quantiles"`
}

// Quantile is the ceil(n level)-th smallest value.
type Quantile struct {
	Level float64 `json:"level"`
	Value Figure  `json:"value"`
}

var quantileLevels = [...]float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}

// Run measures the data. Columns that spoil some measure are warned of, and left out of it.
func Run(ctx context.Context, data *dataset.Data, o Options, log dataset.Log) (*Analysis, error) {
	a := &Analysis{
		Rows: data.Rows(), Sample: data.Sample, Level: o.Level, Columns: make([]Summary, len(data.Columns)),
		TotalCorrelation: none, DualTotalCorrelation: none, Estimator: estimator,
		Pairs: []Pair{}, PCA: []Component{}, CCA: []Canonical{}, Findings: []string{}, Warnings: []string{},
		data: data, options: o,
	}
	varying, independent, err := screen(data, log)
	if err != nil {
		return nil, err
	}
	if err := a.measureCanonicals(varying); err != nil {
		return nil, err
	}
	ranks := make([]*rank.Ranks, len(data.Columns))
	err = parallel.Each(ctx, len(ranks), dataset.Stage(log, "columns"), func(i int) {
		a.Columns[i], ranks[i] = summarise(data.Columns[i]), rank.Of(data.Columns[i].Values)
	})
	if err != nil {
		return nil, err
	}
	if err := a.measurePairs(ctx, varying, ranks, log); err != nil {
		return nil, err
	}
	return a, a.measureOverall(independent, ranks, log)
}

// screen returns the columns that can be paired, and those of them that the others do not determine.
func screen(data *dataset.Data, log dataset.Log) (varying, independent []int, err error) {
	var unusable problem.List
	flaws := data.Flaws()
	for i, flaw := range flaws {
		switch flaw.Fault {
		case dataset.Short, dataset.Constant:
			unusable = append(unusable, data.Problem("%s", flaw.Message))
		case dataset.Repeated, dataset.Combination:
			varying = append(varying, i)
			log.Warn(data.Problem("%s, so it is left out of the total correlation and the principal components", flaw.Message).Error())
		case dataset.Sound:
			varying, independent = append(varying, i), append(independent, i)
		}
	}
	if len(varying) == 0 {
		return nil, nil, unusable
	}
	for _, p := range unusable {
		log.Warn(p.Error() + ", so its dependence is not measured")
	}
	return varying, independent, nil
}

func summarise(c dataset.Column) Summary {
	values := c.Present()
	slices.Sort(values)
	at := func(level float64) Figure {
		if len(values) == 0 {
			return none
		}
		return Figure(values[rank.Position(len(values), level)])
	}
	mean, sd := stat.MeanStdDev(values, nil)
	s := Summary{Name: c.Name, Count: len(values), Missing: len(c.Values) - len(values), Mean: Figure(mean), SD: Figure(sd), Min: at(0), Max: at(1)}
	for _, level := range quantileLevels {
		s.Quantiles = append(s.Quantiles, Quantile{level, at(level)})
	}
	return s
}
