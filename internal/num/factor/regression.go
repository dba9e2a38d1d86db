package factor

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Regression is a least-squares fit with an intercept.
type Regression struct {
	Coefficients []float64 // the intercept, then a slope per factor
	Errors       []float64 // their standard errors, for independent residuals of equal variance
	RSquared     float64
}

// Explain regresses one variable of a correlation matrix on those in set.
// It returns the standardised slopes and the share of variance explained.
func Explain(correlation mat.Symmetric, target int, set []int) (slopes []float64, explained float64, err error) {
	inverse, _, err := Invert(Subset(correlation, set))
	if err != nil {
		return nil, 0, err
	}
	links := make([]float64, len(set))
	for i, j := range set {
		links[i] = correlation.At(target, j)
	}
	slopes = make([]float64, len(set))
	mat.NewVecDense(len(set), slopes).MulVec(inverse, mat.NewVecDense(len(set), links))
	return slopes, min(1, floats.Dot(slopes, links)), nil
}

// Regress fits y to the factors. It works on standardised columns, so units do not matter.
func Regress(y []float64, factors [][]float64) (*Regression, error) {
	k, n := len(factors), float64(len(y))
	correlation := Correlation(append(factors[:k:k], y))
	slopes, explained, err := Explain(correlation, k, Span(0, k))
	if err != nil {
		return nil, err
	}
	inverse, _, err := Invert(Subset(correlation, Span(0, k)))
	if err != nil {
		return nil, err
	}
	intercept, sdY := stat.MeanStdDev(y, nil)
	residualSD := sdY * math.Sqrt((1-explained)*(n-1)/(n-float64(k)-1))
	r := &Regression{make([]float64, k+1), make([]float64, k+1), explained}
	centre := mat.NewVecDense(k, nil)
	for j, column := range factors {
		mean, sd := stat.MeanStdDev(column, nil)
		r.Coefficients[j+1] = slopes[j] * sdY / sd
		r.Errors[j+1] = residualSD / sd * math.Sqrt(inverse.At(j, j)/(n-1))
		intercept -= r.Coefficients[j+1] * mean
		centre.SetVec(j, mean/sd)
	}
	r.Coefficients[0] = intercept
	r.Errors[0] = residualSD * math.Sqrt(1/n+mat.Inner(centre, inverse, centre)/(n-1))
	return r, nil
}

// Span lists the whole numbers from first up to, and without, end.
func Span(first, end int) []int {
	span := make([]int, end-first)
	for i := range span {
		span[i] = first + i
	}
	return span
}
