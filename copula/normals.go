package copula

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// modelStreams is a factor model with a random stream for each of its noises.
type modelStreams struct {
	*factorModel
	// shared are the noises that are kept for a whole block. The model's come first.
	// The own noise of each risk with a condition follows, since the condition moves it.
	shared      []random.Stream
	conditioned map[int]int // maps a risk with a condition to its noise's index in shared
	own         []random.Stream
}

func newModelStreams(f *factorModel, r *memberList, prefix string, given []restriction) *modelStreams {
	w := &modelStreams{factorModel: f, shared: streamsOf(prefix, f.noises), own: streamsOf(prefix, r.labels()), conditioned: map[int]int{}}
	for _, c := range given {
		if _, known := w.conditioned[c.index]; !c.driver && !known {
			w.conditioned[c.index] = len(w.shared)
			// The stream may be one of the model's too, but then the risk's weight on it here is 0.
			w.shared = append(w.shared, w.own[c.index])
		}
	}
	return w
}

// direction returns the weights on the shared noises that make up a driver, or a risk with a condition.
func (w *modelStreams) direction(t target) []float64 {
	weights, l := make([]float64, len(w.shared)), w.latent(t)
	w.addNoiseWeights(weights, l.loadings)
	if !t.driver {
		weights[w.conditioned[t.index]] = l.own
	}
	return weights
}

// normals holds a block of a factor model's normal variables.
type normals struct {
	*modelStreams
	batch           *random.Batch
	noises, factors kernel.Columns
	out             []float64
}

func (w *modelStreams) newNormals(batch *random.Batch) *normals {
	return &normals{
		modelStreams: w, batch: batch,
		noises: kernel.NewColumns(len(w.shared)), factors: kernel.NewColumns(w.factors), out: kernel.NewColumns(1).At(0),
	}
}

func (n *normals) drawNoises() {
	for i, stream := range n.shared {
		n.batch.Scores(n.noises.At(i), stream)
	}
}

func (n *normals) combineNoises() { n.combine(n.factors, n.noises) }

func (n *normals) of(t target) []float64 {
	if t.driver {
		return n.factors.At(t.index)
	}
	l := &n.risks[t.index]
	if l.own == 0 {
		if len(l.loadings) == 1 && l.loadings[0].weight == 1 {
			return n.factors.At(l.loadings[0].index)
		}
		clear(n.out)
	} else if column, conditioned := n.conditioned[t.index]; conditioned {
		kernel.Affine(n.out, n.noises.At(column), l.own, 0)
	} else if n.batch.Scores(n.out, n.own[t.index]); l.own != 1 {
		kernel.Affine(n.out, n.out, l.own, 0)
	}
	addTerms(n.out, n.factors, l.loadings, 1)
	return n.out
}

// project sets dst to the noises' component in a direction of unit length.
func (n *normals) project(dst []float64, direction []term) {
	clear(dst)
	addTerms(dst, n.noises, direction, 1)
}

// setComponent changes the noises' component in a direction. The components at right
// angles are independent of it and stay, so the result has the conditional law exactly.
// from is overwritten.
func (n *normals) setComponent(direction []term, from, to []float64) {
	kernel.AddScaled(from, to, from, -1)
	for _, t := range direction {
		kernel.AddScaled(n.noises.At(t.index), n.noises.At(t.index), from, t.weight)
	}
}

func sparse(weights []float64) []term {
	var terms []term
	for i, weight := range weights {
		if weight != 0 {
			terms = append(terms, term{i, weight})
		}
	}
	return terms
}
