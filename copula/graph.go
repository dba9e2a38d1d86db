package copula

import (
	"errors"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// maxDrivers bounds a block's memory, at 4 kB a driver, and the noise weights of a long chain.
const maxDrivers = 5000

// varianceRounding lets loadings such as √0.3 and √0.7 explain exactly everything.
const varianceRounding = 1e-12

// Node is a driver or a risk in a driver graph.
type Node struct {
	Name     string
	Loadings []Loading
	// Persistence, from −1 to 1, is the correlation of a driver's own noise with that
	// of the period before: see [Block.NextPeriod]. A risk has none.
	Persistence float64
}

// Loading is the weight of a driver's score in another driver's, or in a risk's.
type Loading struct {
	Driver string
	Value  float64
}

type graph struct {
	names        []string // of the drivers
	order        []int    // parents before children
	parents      [][]term // each driver's loadings on its parents
	ownNoise     [][]term // each driver's weight on its own noise; a root under driver_rho has several
	noiseWeights [][]term // each driver's weights on all noises, its ancestors' included
	risks        []latent
	memory       *memory // nil unless some driver persists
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
		parents: make([][]term, n), ownNoise: make([][]term, n), noiseWeights: make([][]term, n), risks: make([]latent, len(risks)),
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
		b.weighOwnNoises(risks)
		b.remember(drivers, driverRho)
	}
	if b.errs != nil {
		return nil, errors.Join(b.errs...)
	}
	return b.graph, nil
}

func (g *graph) Correlation(i, j int) float64 {
	f := g.unnamedModel()
	a, b := make([]float64, len(g.names)), make([]float64, len(g.names))
	f.addNoiseWeights(a, g.risks[i].loadings)
	f.addNoiseWeights(b, g.risks[j].loadings)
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

func (g *graph) factorModel(r *memberList) (*factorModel, error) {
	f := g.unnamedModel()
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

// unnamedModel is the factor model without the labels of its noises, which only sampling needs.
func (g *graph) unnamedModel() *factorModel {
	return &factorModel{
		factors: len(g.names),
		combine: func(drivers, noises kernel.Columns) {
			for _, i := range g.order {
				clear(drivers.At(i))
				addTerms(drivers.At(i), noises, g.ownNoise[i], 1)
				addTerms(drivers.At(i), drivers, g.parents[i], 1)
			}
		},
		noiseWeights: func(driver int) []term { return g.noiseWeights[driver] },
		risks:        g.risks,
		memory:       g.memory,
	}
}
