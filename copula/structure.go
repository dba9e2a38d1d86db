package copula

import "github.com/riskagg/aggregate/internal/simd/kernel"

// Structure gives a Gaussian or t copula its correlations: see [NewMatrix],
// [NewExchangeable] and [NewGraph].
type Structure interface {
	// Correlation is that of two different risks.
	Correlation(i, j int) float64

	size() int
	describe() string // completes "gaussian copula ..."
	factorModel(r *memberList) (*factorModel, error)
}

// factorModel is the form in which every structure is sampled.
// Independent noises combine into factors,
// and each risk's latent normal variable loads on those and on noise of its own.
type factorModel struct {
	noises       []label
	factors      int // how many; in a graph they are the drivers
	combine      func(factors, noises kernel.Columns)
	noiseWeights func(factor int) []term // one factor's weights on the noises
	risks        []latent
	memory       *memory // nil unless some factor persists from one period to the next
}

// term is a weight on one noise or factor.
type term struct {
	index  int
	weight float64
}

// latent is the standard normal variable behind a risk's score:
// Σ loading × factor + own × the risk's own noise.
type latent struct {
	loadings []term  // on factors
	own      float64 // on its own noise
}

func (f *factorModel) latent(t target) latent {
	if t.driver {
		return latent{loadings: []term{{t.index, 1}}}
	}
	return f.risks[t.index]
}

// addNoiseWeights turns loadings on factors into weights on noises, and adds them to weights.
func (f *factorModel) addNoiseWeights(weights []float64, loadings []term) {
	for _, l := range loadings {
		for _, t := range f.noiseWeights(l.index) {
			weights[t.index] += l.weight * t.weight
		}
	}
}

// variance is that of a weighted sum of the risks.
func (f *factorModel) variance(weights []float64) float64 {
	variance := 0.0
	loadings := make([]term, f.factors)
	for i, w := range weights {
		variance += w * w * f.risks[i].own * f.risks[i].own
		for _, l := range f.risks[i].loadings {
			loadings[l.index] = term{l.index, loadings[l.index].weight + w*l.weight}
		}
	}
	common := make([]float64, len(f.noises))
	f.addNoiseWeights(common, loadings)
	for _, w := range common {
		variance += w * w
	}
	return variance
}

// addTerms adds the weighted columns, times scale, to dst.
func addTerms(dst []float64, columns kernel.Columns, terms []term, scale float64) {
	for _, t := range terms {
		kernel.AddScaled(dst, dst, columns.At(t.index), t.weight*scale)
	}
}
