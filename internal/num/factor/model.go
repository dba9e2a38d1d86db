package factor

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
)

// LeastNoise is the smallest share of a column's variance that maximum likelihood leaves to
// its own noise. The likelihood often rises all the way to zero (a Heywood case).
const LeastNoise = 1e-4

// Model explains a correlation matrix by independent factors of variance 1.
type Model struct {
	Loadings *mat.Dense // a row per column of the data, a column per factor
	Noise    []float64  // the variance that the method leaves to each column
}

// PCA takes the first k principal components, scaled to variance 1, as the factors.
func PCA(correlation mat.Symmetric, k int) (*Model, error) {
	components, err := Components(correlation)
	if err != nil {
		return nil, err
	}
	m := &Model{Loadings: loadings(components[:k], 0), Noise: make([]float64, len(components))}
	for i := range m.Noise {
		row := m.Loadings.RawRowView(i)
		m.Noise[i] = max(LeastNoise, 1-floats.Dot(row, row))
	}
	return m, nil
}

// PPCA is probabilistic PCA (Tipping and Bishop, 1999): maximum likelihood when every column
// has the same noise, which is then the mean variance of the components left out.
func PPCA(correlation mat.Symmetric, k int) (*Model, error) {
	components, err := Components(correlation)
	if err != nil {
		return nil, err
	}
	noise := 0.0
	for _, c := range components[k:] {
		noise += c.Variance / float64(len(components)-k)
	}
	m := &Model{Loadings: loadings(components[:k], noise), Noise: make([]float64, len(components))}
	floats.AddConst(max(LeastNoise, noise), m.Noise)
	return m, nil
}

// loadings scales each component by the root of its variance in excess of noise.
func loadings(components []Component, noise float64) *mat.Dense {
	m := mat.NewDense(len(components[0].Vector), len(components), nil)
	for k, c := range components {
		for i, v := range c.Vector {
			m.Set(i, k, v*math.Sqrt(max(0, c.Variance-noise)))
		}
	}
	return m
}

// MostIdentified is the most factors that maximum likelihood can determine from d columns:
// the model must not have more parameters than the matrix has entries, so (d - k)^2 >= d + k.
func MostIdentified(d int) int {
	k := 0
	for k+1 < d && (d-k-1)*(d-k-1) >= d+k+1 {
		k++
	}
	return k
}

// MaximumLikelihood fits k factors to normal data (Jöreskog, 1967). For given noise the best
// loadings are known, so only the noise is searched, from several starts: there are local maxima.
func MaximumLikelihood(correlation mat.Symmetric, k int) (*Model, error) {
	inverse, _, err := Invert(correlation)
	if err != nil {
		return nil, err
	}
	d := correlation.SymmetricDim()
	var best *profile
	for _, trust := range []float64{1, 0.5, 0} {
		start := make([]float64, d)
		for i := range start {
			unexplained := (1 - 0.5*float64(k)/float64(d)) / inverse.At(i, i)
			start[i] = math.Sqrt(math.Pow(unexplained, trust) * math.Pow(0.5, 1-trust))
		}
		if p := descend(correlation, k, start); p != nil && (best == nil || p.misfit < best.misfit-1e-9) {
			best = p
		}
	}
	if best == nil {
		return nil, errors.New("the factor likelihood did not converge")
	}
	for j := range k {
		column := mat.Col(nil, j, best.Loadings)
		floats.Scale(orientation(column), column)
		best.Loadings.SetCol(j, column)
	}
	return &best.Model, nil
}

// profile is the best model for given noise.
type profile struct {
	Model
	roots    []float64 // noise is LeastNoise + root^2, so the search needs no bounds
	misfit   float64   // the log-likelihood lost against a full matrix, times 2/n
	gradient []float64 // of misfit, by roots
}

// descend returns the nearest maximum of the likelihood, or nil if it is not reached.
func descend(correlation mat.Symmetric, k int, start []float64) *profile {
	var last *profile
	at := func(roots []float64) *profile {
		if last == nil || !floats.Equal(last.roots, roots) {
			last = profileAt(correlation, k, roots)
		}
		return last
	}
	// A line search fails once rounding hides further gains, so the gradient judges the result.
	result, _ := optimize.Minimize(optimize.Problem{
		Func: func(roots []float64) float64 { return at(roots).misfit },
		Grad: func(gradient, roots []float64) { copy(gradient, at(roots).gradient) },
	}, start, &optimize.Settings{GradientThreshold: 1e-8, MajorIterations: 2000}, &optimize.LBFGS{})
	if result == nil || floats.Norm(at(result.X).gradient, math.Inf(1)) > 1e-3 || math.IsInf(last.misfit, 1) {
		return nil
	}
	return last
}

func profileAt(correlation mat.Symmetric, k int, roots []float64) *profile {
	d := len(roots)
	p := &profile{Model: Model{Noise: make([]float64, d)}, roots: append([]float64(nil), roots...), gradient: make([]float64, d)}
	scaled := mat.NewSymDense(d, nil)
	for i, root := range roots {
		p.Noise[i] = LeastNoise + root*root
		for j := range i + 1 {
			scaled.SetSym(i, j, correlation.At(i, j)/math.Sqrt(p.Noise[i]*p.Noise[j]))
		}
	}
	components, err := Components(scaled)
	if err != nil {
		p.misfit = math.Inf(1)
		return p
	}
	for m, c := range components {
		if m >= k || c.Variance < 1 {
			p.misfit += c.Variance - math.Log(c.Variance) - 1
		}
	}
	p.Loadings = loadings(components[:k], 1)
	for i, noise := range p.Noise {
		row := p.Loadings.RawRowView(i)
		floats.Scale(math.Sqrt(noise), row)
		p.gradient[i] = 2 * roots[i] * (floats.Dot(row, row) + noise - 1) / (noise * noise)
	}
	return p
}

// Scores returns each factor's value in each row by weighted least squares (Bartlett's scores):
// the standardised row is regressed on the loadings, each column weighted by 1/noise.
func (m *Model) Scores(columns [][]float64) ([][]float64, error) {
	d, k := m.Loadings.Dims()
	var weighted, normal, weights mat.Dense
	weighted.Apply(func(i, _ int, loading float64) float64 { return loading / m.Noise[i] }, m.Loadings)
	normal.Mul(weighted.T(), m.Loadings)
	if weights.Solve(&normal, weighted.T()) != nil {
		return nil, errors.New("a factor has no loadings")
	}
	scores := make([][]float64, k)
	for j := range scores {
		scores[j] = make([]float64, len(columns[0]))
	}
	for i := range d {
		mean, sd := stat.MeanStdDev(columns[i], nil)
		for j, score := range scores {
			floats.AddScaled(score, weights.At(j, i)/sd, columns[i])
			floats.AddConst(-mean*weights.At(j, i)/sd, score)
		}
	}
	return scores, nil
}
