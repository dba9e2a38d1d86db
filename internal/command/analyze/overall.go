package analyze

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/factor"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/text"
)

const estimator = "Gaussian copula of the normal scores"

// Component is a principal component of the covariance matrix.
type Component struct {
	Variance float64            `json:"variance"`
	Share    float64            `json:"share"`
	Loadings map[string]float64 `json:"loadings"` // a vector of length 1, by column
}

// Canonical is a canonical correlation, with the weights of the standardised columns in each set.
type Canonical struct {
	Correlation float64            `json:"correlation"`
	Left        map[string]float64 `json:"left"`
	Right       map[string]float64 `json:"right"`
}

func (a *Analysis) pick(indexes []int) []dataset.Column {
	columns := make([]dataset.Column, len(indexes))
	for k, i := range indexes {
		columns[k] = a.data.Columns[i]
	}
	return columns
}

func byName(columns []dataset.Column, values []float64) map[string]float64 {
	named := make(map[string]float64, len(values))
	for i, value := range values {
		named[columns[i].Name] = value
	}
	return named
}

func (a *Analysis) measureOverall(indexes []int, ranks []*rank.Ranks, log dataset.Log) error {
	if len(indexes) < 2 {
		return nil
	}
	columns := a.pick(indexes)
	rows, values := dataset.Complete(columns...)
	if len(rows) < dataset.LeastRows {
		log.Warn(a.data.Problem("%s in every column: too few for the total correlation and the principal components",
			text.Counted(len(rows), "row")+" with a value").Error())
		return nil
	}
	if len(rows) < a.Rows {
		log.Note(fmt.Sprintf("The total correlation and the principal components use the %s with no missing cell.", text.Counted(len(rows), "row")))
	}
	covariance := factor.Covariance(values)
	components, err := factor.Components(covariance)
	if err != nil {
		return err
	}
	for _, c := range components {
		if c.Variance > 0 {
			a.PCA = append(a.PCA, Component{c.Variance, c.Variance / mat.Trace(covariance), byName(columns, c.Vector)})
		}
	}
	scores := make([][]float64, len(indexes))
	for k, i := range indexes {
		scores[k] = ranks[i].Subset(rows).Scores()
	}
	if a.TotalCorrelation, a.DualTotalCorrelation, err = totalCorrelations(factor.Correlation(scores)); err != nil {
		log.Warn(a.data.Problem("there is no total correlation: some columns have the same ranks, or there are more columns than rows").Error())
	}
	return nil
}

// totalCorrelations gives, in nats, the sum of the columns' entropies less their joint entropy, and the joint
// entropy less the sum of each column's entropy given the rest, for normal variables with this correlation.
func totalCorrelations(rho mat.Symmetric) (total, dual Figure, err error) {
	inverse, logDeterminant, err := factor.Invert(rho)
	if err != nil || math.IsNaN(logDeterminant) {
		return none, none, factor.ErrSingular
	}
	sum := logDeterminant
	for i := range rho.SymmetricDim() {
		sum += math.Log(inverse.At(i, i))
	}
	return Figure(max(0, -logDeterminant/2)), Figure(max(0, sum/2)), nil
}

func (a *Analysis) measureCanonicals(varying []int) error {
	var indexes []int
	for _, name := range slices.Concat(a.options.CCA[0], a.options.CCA[1]) {
		i := a.data.Find(name)
		if slices.Contains(indexes, i) {
			return problem.Usage("--cca names %q twice", name)
		}
		if !slices.Contains(varying, i) {
			return problem.Usage("--cca: column %q is constant or has too few rows", name)
		}
		indexes = append(indexes, i)
	}
	if len(indexes) == 0 {
		return nil
	}
	columns, left := a.pick(indexes), len(a.options.CCA[0])
	rows, values := dataset.Complete(columns...)
	if len(rows) < max(dataset.LeastRows, len(columns)+2) {
		return a.data.Problem("--cca: too few rows: only %d have all of %s", len(rows), text.List(dataset.Names(columns), 6))
	}
	for i, column := range values {
		if floats.Min(column) == floats.Max(column) {
			return a.data.Problem("--cca: column %q is constant in the rows that have all of the columns", columns[i].Name)
		}
	}
	pairs, err := factor.Canonicals(factor.Correlation(values), left)
	if a.options.Sparse && err == nil {
		pairs, err = factor.SparseCanonicals(factor.Correlation(values), left, len(rows))
	}
	if err != nil {
		return a.data.Problem("--cca: within one of the sets, %v", err)
	}
	for _, pair := range pairs {
		a.CCA = append(a.CCA, Canonical{pair.Correlation, byName(columns[:left], pair.Weights[0]), byName(columns[left:], pair.Weights[1])})
	}
	return nil
}
