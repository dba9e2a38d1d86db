package copula

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// graphBuilder checks a graph and works out its noises, gathering every fault on the way.
type graphBuilder struct {
	*graph
	index map[string]int
	dense []float64 // scratch, by noise; zero between uses
	errs  []error
}

// terms sorts a node's loadings, so that their order does not change a sum's bits.
func (b *graphBuilder) terms(n Node, blame func(*Error, string) *Error) []term {
	fail := func(format string, args ...any) {
		b.errs = append(b.errs, blame(refuse("loadings", format, args...), n.Name))
	}
	terms := make([]term, 0, len(n.Loadings))
	for _, l := range n.Loadings {
		switch i, known := b.index[l.Driver]; {
		case !known:
			fail("%q loads on %q, which is not among the drivers%s", n.Name, l.Driver, problem.Suggest(l.Driver, b.names))
		case math.IsNaN(l.Value) || math.IsInf(l.Value, 0):
			fail("%q has the loading %v on %q; it must be a finite number", n.Name, l.Value, l.Driver)
		case l.Value != 0:
			terms = append(terms, term{i, l.Value})
		}
	}
	slices.SortFunc(terms, byIndex)
	for k := 1; k < len(terms); k++ {
		if terms[k].index == terms[k-1].index {
			fail("%q has two loadings on %q", n.Name, b.names[terms[k].index])
		}
	}
	return terms
}

func byIndex(a, b term) int { return cmp.Compare(a.index, b.index) }

// sortDrivers searches depth first, and names the first cycle that it meets.
func (b *graphBuilder) sortDrivers() bool {
	entered, placed := make([]bool, len(b.names)), make([]bool, len(b.names))
	var path []string
	var visit func(i int) bool
	visit = func(i int) bool {
		if placed[i] {
			return true
		}
		path = append(path, b.names[i])
		if entered[i] {
			cycle := strings.Join(path[slices.Index(path, b.names[i]):], " -> ")
			b.errs = append(b.errs, refuse("loadings", "the drivers form a cycle, each loading on the next: %s", cycle).ofDriver(b.names[i]))
			return false
		}
		entered[i] = true
		for _, parent := range b.parents[i] {
			if !visit(parent.index) {
				return false
			}
		}
		path, placed[i], b.order = path[:len(path)-1], true, append(b.order, i)
		return true
	}
	for i := range b.names {
		if !visit(i) {
			return false
		}
	}
	return true
}

func (b *graphBuilder) correlateRoots(drivers []Node, rho [][]float64) bool {
	if rho == nil {
		return true
	}
	var roots []int
	for i, d := range drivers {
		if len(d.Loadings) == 0 {
			roots = append(roots, i)
		}
	}
	if len(rho) != len(roots) {
		b.errs = append(b.errs, refuse("driver_rho", "driver_rho has %d rows, but %d drivers have no parents", len(rho), len(roots)))
		return false
	}
	root, err := factor("driver_rho", rho)
	if err != nil {
		b.errs = append(b.errs, err)
		return false
	}
	for k, row := range root.Rows {
		for j, weight := range row {
			if weight != 0 {
				b.ownNoise[roots[k]] = append(b.ownNoise[roots[k]], term{roots[root.Owners[j]], weight})
			}
		}
	}
	return true
}

// weighOwnNoises gives each driver and risk the weight on its own noise that makes its variance 1.
func (b *graphBuilder) weighOwnNoises(risks []Node) {
	for _, i := range b.order {
		inherited := b.expand(nil, b.parents[i])
		if b.ownNoise[i] == nil {
			b.ownNoise[i] = []term{{i, b.ownWeight(b.names[i], inherited, (*Error).ofDriver)}}
		}
		b.noiseWeights[i] = append(inherited, b.ownNoise[i]...)
		slices.SortFunc(b.noiseWeights[i], byIndex)
	}
	var inherited []term
	for i, r := range b.risks {
		// One driver has variance 1, whatever its ancestors.
		explaining := r.loadings
		if len(r.loadings) > 1 {
			inherited = b.expand(inherited[:0], r.loadings)
			explaining = inherited
		}
		b.risks[i].own = b.ownWeight(risks[i].Name, explaining, (*Error).ofRisk)
	}
}

// expand appends to dst the weights on noises that loadings on drivers amount to.
func (b *graphBuilder) expand(dst, loadings []term) []term {
	for _, l := range loadings {
		for _, t := range b.noiseWeights[l.index] {
			b.dense[t.index] += l.weight * t.weight
		}
	}
	for _, l := range loadings {
		for _, t := range b.noiseWeights[l.index] {
			if weight := b.dense[t.index]; weight != 0 {
				dst, b.dense[t.index] = append(dst, term{t.index, weight}), 0
			}
		}
	}
	return dst
}

func (b *graphBuilder) ownWeight(name string, inherited []term, blame func(*Error, string) *Error) float64 {
	explained := 0.0
	for _, t := range inherited {
		explained += t.weight * t.weight
	}
	if !(explained <= 1+varianceRounding) {
		b.errs = append(b.errs, blame(refuse("loadings",
			"the loadings of %q explain a variance of %.12g, counting the drivers' correlations; it must be at most 1",
			name, explained), name))
	}
	if !(explained < 1-varianceRounding) {
		return 0
	}
	return math.Sqrt(1 - explained)
}
