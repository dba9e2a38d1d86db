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
	// periods counts those whose shared noises are drawn at the start, one period's after
	// another's. A condition on a later period moves the noises of those before it too.
	periods int
}

func newModelStreams(f *factorModel, r *memberList, prefix string, given []restriction) *modelStreams {
	w := &modelStreams{factorModel: f, shared: streamsOf(prefix, f.noises), own: streamsOf(prefix, r.labels()), conditioned: map[int]int{}}
	w.periods = lastPeriod(given) + 1
	for _, c := range given {
		if _, known := w.conditioned[c.index]; !c.driver && !known {
			w.conditioned[c.index] = len(w.shared)
			// The stream may be one of the model's too, but then the risk's weight on it here is 0.
			w.shared = append(w.shared, w.own[c.index])
		}
	}
	return w
}

// direction returns the weights on the shared noises that make up a driver, or a risk with a condition, in a period.
func (w *modelStreams) direction(t target, period int) []float64 {
	weights, l := make([]float64, w.periods*len(w.shared)), w.latent(t)
	inPeriod := weights[period*len(w.shared):]
	if w.memory != nil && period > 0 {
		w.memory.addNoiseWeights(weights, len(w.shared), l.loadings, period)
	} else {
		w.addNoiseWeights(inPeriod, l.loadings)
	}
	if !t.driver {
		inPeriod[w.conditioned[t.index]] = l.own
	}
	return weights
}

// normals holds a block of a factor model's normal variables.
type normals struct {
	*modelStreams
	batch           *random.Batch
	noises, factors kernel.Columns
	current         kernel.Columns // the noises of the period in hand
	ownParts        kernel.Columns // what the factors carry over, if they persist
	out             []float64
}

func (w *modelStreams) newNormals(batch *random.Batch) *normals {
	n := &normals{
		modelStreams: w, batch: batch,
		noises: kernel.NewColumns(w.periods * len(w.shared)), factors: kernel.NewColumns(w.factors), out: kernel.NewColumns(1).At(0),
	}
	if w.memory != nil {
		n.ownParts = kernel.NewColumns(w.factors)
	}
	return n
}

func (n *normals) drawNoises() {
	period, drawn := n.batch.Period(), n.periods
	if 0 < period && period < n.periods {
		n.current = n.noises.From(period * len(n.shared))
		return
	}
	if n.current = n.noises; period > 0 {
		drawn = 1
	}
	for ahead := range drawn {
		for i, stream := range n.shared {
			n.batch.Scores(n.noises.At(ahead*len(n.shared)+i), stream.InPeriod(ahead))
		}
	}
}

func (n *normals) combineNoises() {
	if n.memory != nil {
		n.memory.combine(n.factors, n.ownParts, n.current, n.batch.Period())
	} else {
		n.combine(n.factors, n.current)
	}
}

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
		addTerms(n.out, n.factors, l.loadings, 1)
		return n.out
	}
	noise := n.out
	if column, conditioned := n.conditioned[t.index]; conditioned {
		noise = n.current.At(column)
	} else {
		n.batch.Scores(noise, n.own[t.index])
	}
	if len(l.loadings) == 0 { // The own noise then has the weight 1.
		return noise
	}
	kernel.AddBothScaled(n.out, noise, n.factors.At(l.loadings[0].index), l.own, l.loadings[0].weight)
	addTerms(n.out, n.factors, l.loadings[1:], 1)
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
