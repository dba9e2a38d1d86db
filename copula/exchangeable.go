package copula

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/num/correlation"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// mostRisksAsMatrix is the most risks for which one correlation is sampled as a matrix.
// That keeps the noise of a scenario that changes a few pairs, and up to here it
// costs no more than the rest of the sampling.
const mostRisksAsMatrix = 100

type exchangeable struct {
	risks int
	rho   float64
}

// NewExchangeable returns the structure in which every pair of n risks has one
// correlation, from −1/(n − 1) to 1. Unless that is negative, n has no limit.
func NewExchangeable(n int, rho float64) (Structure, error) {
	if !(math.Abs(rho) <= 1) {
		return nil, refuse("rho", "rho is %v; it must be from -1 to 1", rho)
	}
	if smallest := 1 + float64(n-1)*rho; smallest < -1e-12 {
		cause := &correlation.Indefinite{Smallest: smallest}
		err := refuse("rho", "%v, as %d risks cannot all have a correlation below %.4g", cause, n, -1/float64(n-1))
		err.cause = cause
		return nil, err
	}
	if rho < 0 && n > correlation.MaxSize {
		return nil, refuse("rho", "a negative rho needs a full matrix, which is limited to %d risks; there are %d",
			correlation.MaxSize, n)
	}
	return exchangeable{n, rho}, nil
}

func (e exchangeable) Correlation(_, _ int) float64 { return e.rho }

func (e exchangeable) size() int { return e.risks }

func (e exchangeable) describe() string { return describeRho(e.rho) }

func (e exchangeable) factorModel(r *memberList) (*factorModel, error) {
	if e.rho >= 0 && e.risks > mostRisksAsMatrix {
		return commonFactor(e.risks, e.rho), nil
	}
	m, err := NewMatrix(correlation.Filled(e.risks, func(i, j int) float64 {
		if r.leaders[i] == r.leaders[j] {
			return 1
		}
		return e.rho
	}))
	if err != nil {
		return nil, err
	}
	return m.factorModel(r)
}

// commonFactor gives every risk the loading √rho on one factor that has no name.
func commonFactor(risks int, rho float64) *factorModel {
	each := latent{own: math.Sqrt(1 - rho)}
	if rho > 0 {
		each.loadings = []term{{0, math.Sqrt(rho)}}
	}
	return &factorModel{
		noises:       []label{{kind: "common factor"}},
		factors:      1,
		combine:      func(factors, noises kernel.Columns) { copy(factors.At(0), noises.At(0)) },
		noiseWeights: func(int) []term { return []term{{0, 1}} },
		risks:        slices.Repeat([]latent{each}, risks),
	}
}
