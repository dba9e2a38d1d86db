package copula

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/kernel"
	"github.com/riskagg/aggregate/internal/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// maxDrivers bounds a block's memory, at 4 kB a driver, and the recipes of a long chain.
const maxDrivers = 5000

// varianceRounding lets loadings such as √0.3 and √0.7 explain exactly everything.
const varianceRounding = 1e-12

// Node is a driver or a risk in a driver graph.
type Node struct {
	Name     string
	Loadings []Loading
}

// Loading is the weight of a driver's score in another driver's, or in a risk's.
type Loading struct {
	Driver string
	Value  float64
}

type graph struct {
	names   []string // of the drivers
	order   []int    // parents before children
	parents [][]term // of each driver
	fresh   [][]term // its weights on noises: its own, or those of correlated roots
	recipes [][]term // its weights on noises, through every ancestor
	risks   []latent
}

// NewGraph returns the structure of a directed acyclic graph of up to 5,000 drivers.
// Each driver's and risk's score is
//
//	Σ loading × the parent's score + own × noise,
//
// where own makes the variance 1. The parents' covariances count, and loadings that
// explain more than 1 are an error. driverRho, if not nil, correlates the drivers
// that have no loadings, in their order. Time and memory follow the number of loadings.
func NewGraph(drivers []Node, driverRho [][]float64, risks []Node) (Structure, error) {
	if len(drivers) > maxDrivers {
		return nil, refuse("drivers", "there are %d drivers; at most %d are allowed", len(drivers), maxDrivers)
	}
	n := len(drivers)
	b := &graphBuilder{index: map[string]int{}, dense: make([]float64, n), graph: &graph{
		parents: make([][]term, n), fresh: make([][]term, n), recipes: make([][]term, n), risks: make([]latent, len(risks)),
	}}
	for i, d := range drivers {
		if _, taken := b.index[d.Name]; taken {
			b.errs = append(b.errs, refuse("name", "there are two drivers named %q", d.Name).ofDriver(d.Name))
		}
		b.index[d.Name] = i
		b.names = append(b.names, d.Name)
	}
	for i, d := range drivers {
		b.parents[i] = b.terms(d, (*Error).ofDriver)
	}
	for i, r := range risks {
		b.risks[i].loadings = b.terms(r, (*Error).ofRisk)
	}
	if b.sortDrivers() && b.correlateRoots(drivers, driverRho) {
		b.sizeNoises(risks)
	}
	if b.errs != nil {
		return nil, errors.Join(b.errs...)
	}
	return b.graph, nil
}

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
				b.fresh[roots[k]] = append(b.fresh[roots[k]], term{roots[root.Owners[j]], weight})
			}
		}
	}
	return true
}

func (b *graphBuilder) sizeNoises(risks []Node) {
	for _, i := range b.order {
		inherited := b.expand(nil, b.parents[i])
		if b.fresh[i] == nil {
			b.fresh[i] = []term{{i, b.ownWeight(b.names[i], inherited, (*Error).ofDriver)}}
		}
		b.recipes[i] = append(inherited, b.fresh[i]...)
		slices.SortFunc(b.recipes[i], byIndex)
	}
	var inherited []term
	for i, r := range b.risks {
		// One driver has variance 1, whatever its recipe.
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
		for _, t := range b.recipes[l.index] {
			b.dense[t.index] += l.weight * t.weight
		}
	}
	for _, l := range loadings {
		for _, t := range b.recipes[l.index] {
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

func (g *graph) Correlation(i, j int) float64 {
	f := g.sharedField()
	a, b := make([]float64, len(g.names)), make([]float64, len(g.names))
	f.spread(a, g.risks[i].loadings)
	f.spread(b, g.risks[j].loadings)
	rho := 0.0
	for k := range a {
		rho += a[k] * b[k]
	}
	if math.Abs(rho) > 1-varianceRounding {
		return math.Copysign(1, rho)
	}
	return rho
}

func (g *graph) size() int { return len(g.risks) }

func (g *graph) describe() string { return "on " + text.Counted(len(g.names), "driver") }

func (g *graph) field(r *roster) (*field, error) {
	f := g.sharedField()
	for _, name := range g.names {
		f.noises = append(f.noises, label{"driver", name})
	}
	return f, r.checkObligors(func(leader, risk int) string {
		if !slices.Equal(g.risks[leader].loadings, g.risks[risk].loadings) {
			return "their loadings differ"
		}
		return ""
	})
}

func (g *graph) sharedField() *field {
	return &field{
		factors: len(g.names),
		combine: func(drivers, noises kernel.Columns) {
			for _, i := range g.order {
				clear(drivers.At(i))
				addTerms(drivers.At(i), noises, g.fresh[i], 1)
				addTerms(drivers.At(i), drivers, g.parents[i], 1)
			}
		},
		recipe: func(driver int) []term { return g.recipes[driver] },
		risks:  g.risks,
	}
}
