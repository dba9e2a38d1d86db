package copula

import (
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/simd/random"
)

// wiring gives a field its random streams.
type wiring struct {
	*field
	// shared are the noises kept for a whole block: the field's, then the own
	// noises of the risks in held, which conditions move.
	shared []random.Stream
	held   map[int]int // from a risk to its place in shared
	own    []random.Stream
}

func newWiring(f *field, r *roster, prefix string, given []restriction) *wiring {
	w := &wiring{field: f, shared: streamsOf(prefix, f.noises), own: streamsOf(prefix, r.labels()), held: map[int]int{}}
	for _, c := range given {
		if _, known := w.held[c.index]; !c.driver && !known {
			w.held[c.index] = len(w.shared)
			// The stream may be one of the field's too, but then own is 0.
			w.shared = append(w.shared, w.own[c.index])
		}
	}
	return w
}

// direction returns the weights on the shared noises that make up a driver or a held risk.
func (w *wiring) direction(t target) []float64 {
	weights, l := make([]float64, len(w.shared)), w.latent(t)
	w.spread(weights, l.loadings)
	if !t.driver {
		weights[w.held[t.index]] = l.own
	}
	return weights
}

// normals holds a block of a field's normal variables.
type normals struct {
	*wiring
	batch           *random.Batch
	noises, factors kernel.Columns
	out             []float64
}

func (w *wiring) newNormals(batch *random.Batch) *normals {
	return &normals{
		wiring: w, batch: batch,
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
	} else if column, held := n.held[t.index]; held {
		kernel.Affine(n.out, n.noises.At(column), l.own, 0)
	} else if n.batch.Scores(n.out, n.own[t.index]); l.own != 1 {
		kernel.Affine(n.out, n.out, l.own, 0)
	}
	addTerms(n.out, n.factors, l.loadings, 1)
	return n.out
}

// along sets dst to the noises' component in a direction of unit length.
func (n *normals) along(dst []float64, direction []term) {
	clear(dst)
	addTerms(dst, n.noises, direction, 1)
}

// move changes that component from one value to another. The components across it
// are independent of it and stay, so the result has the conditional law exactly.
// from is overwritten.
func (n *normals) move(direction []term, from, to []float64) {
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
