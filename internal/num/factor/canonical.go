package factor

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Canonical is a pair of combinations, one of each set of columns, and their correlation.
type Canonical struct {
	Correlation float64
	// Weights holds a weight per standardised column, for the left set and the right.
	// Each combination has variance 1.
	Weights [2][]float64
}

// sets is a correlation matrix cut in two.
type sets struct {
	within  [2]*mat.SymDense
	between *mat.Dense // a row per left column
}

func split(correlation *mat.SymDense, left int) sets {
	d := correlation.SymmetricDim()
	return sets{
		within:  [2]*mat.SymDense{Subset(correlation, Span(0, left)), Subset(correlation, Span(left, d))},
		between: mat.DenseCopyOf(mat.DenseCopyOf(correlation).Slice(0, left, left, d)),
	}
}

// Canonicals returns the canonical correlations between the first left columns and the rest, largest first.
func Canonicals(correlation *mat.SymDense, left int) ([]Canonical, error) {
	return split(correlation, left).solve()
}

// solve whitens each set and takes the singular values of what is then between them.
func (s sets) solve() ([]Canonical, error) {
	var whiten [2]mat.TriDense
	for side, within := range s.within {
		var root mat.Cholesky
		if !root.Factorize(within) || root.Cond() > 1e13 || whiten[side].InverseTri(root.RawU()) != nil {
			return nil, ErrSingular
		}
	}
	var white mat.Dense
	white.Product(whiten[0].T(), s.between, &whiten[1])
	var svd mat.SVD
	if !svd.Factorize(&white, mat.SVDThin) {
		return nil, errors.New("the singular values did not converge")
	}
	var u, v, left, right mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	left.Mul(&whiten[0], &u)
	right.Mul(&whiten[1], &v)
	var pairs []Canonical
	for k, value := range svd.Values(nil) {
		pair := Canonical{min(1, value), [2][]float64{mat.Col(nil, k, &left), mat.Col(nil, k, &right)}}
		sign := orientation(pair.Weights[0])
		floats.Scale(sign, pair.Weights[0])
		floats.Scale(sign, pair.Weights[1])
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// SparseCanonicals is Canonicals with a weight of exactly zero on every column that does not earn
// its place by the Bayesian information criterion, given the number of rows. What a pair explains
// is taken out before the next is sought.
func SparseCanonicals(correlation *mat.SymDense, left, rows int) ([]Canonical, error) {
	whole, rest := split(correlation, left), split(correlation, left)
	var pairs []Canonical
	for range min(left, correlation.SymmetricDim()-left) {
		pair, err := rest.prune(float64(rows))
		if err != nil {
			return nil, err
		}
		var weights, links [2]mat.VecDense
		for side, w := range pair.Weights {
			weights[side].CloneFromVec(mat.NewVecDense(len(w), w))
			links[side].MulVec(rest.within[side], &weights[side])
		}
		rest.between.RankOne(rest.between, -pair.Correlation, &links[0], &links[1])
		pair.Correlation = mat.Inner(&weights[0], whole.between, &weights[1])
		if pair.Correlation < 0 {
			floats.Scale(-1, pair.Weights[1])
		}
		pair.Correlation = min(1, math.Abs(pair.Correlation))
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// prune finds the first pair, then drops its weakest column for as long as that costs less than log(rows) of deviance.
func (s sets) prune(rows float64) (Canonical, error) {
	p, q := s.between.Dims()
	kept := [2][]int{Span(0, p), Span(0, q)}
	for {
		part := s.subset(kept)
		pairs, err := part.solve()
		if err != nil {
			return Canonical{}, err
		}
		side, column, loss := part.weakest(pairs[0])
		unexplained := max(1e-12, 1-pairs[0].Correlation*pairs[0].Correlation)
		if rows*math.Log1p(loss/unexplained) < math.Log(rows) {
			kept[side] = slices.Delete(kept[side], column, column+1)
			continue
		}
		pair := Canonical{pairs[0].Correlation, [2][]float64{make([]float64, p), make([]float64, q)}}
		for side, columns := range kept {
			for i, column := range columns {
				pair.Weights[side][column] = pairs[0].Weights[side][i]
			}
		}
		return pair, nil
	}
}

func (s sets) subset(kept [2][]int) sets {
	between := mat.NewDense(len(kept[0]), len(kept[1]), nil)
	between.Apply(func(i, j int, _ float64) float64 { return s.between.At(kept[0][i], kept[1][j]) }, between)
	return sets{[2]*mat.SymDense{Subset(s.within[0], kept[0]), Subset(s.within[1], kept[1])}, between}
}

// weakest finds the column whose removal lowers the squared correlation least while the other
// set's combination is held. That is a regression, with slopes correlation x weight.
func (s sets) weakest(pair Canonical) (side, column int, loss float64) {
	loss = math.Inf(1)
	for candidate, weights := range pair.Weights {
		inverse, _, err := Invert(s.within[candidate])
		if err != nil || len(weights) == 1 {
			continue
		}
		for i, weight := range weights {
			slope := pair.Correlation * weight
			if cost := slope * slope / inverse.At(i, i); cost < loss {
				side, column, loss = candidate, i, cost
			}
		}
	}
	return side, column, loss
}
