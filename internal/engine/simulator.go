package engine

import (
	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// simulator makes blocks of one scenario's draws. Each goroutine needs its own.
type simulator struct {
	block       *copula.Block
	walker      tree.Walker
	drivers     int
	addDirectly func(node int, sum []float64) bool // for the walker, in whole blocks; may be nil
}

func (m *model) newSimulator() *simulator {
	block, sources := m.sampler.NewBlock(m.Job.Seed), m.sources()
	fill := func(risk int, losses []float64) {
		s := &sources[risk]
		if !s.twoValued {
			s.mapper.Map(losses, block.Scores(risk))
			return
		}
		values, limits := block.Below(risk)
		kernel.Step(losses, values, limits, s.below, s.otherwise)
	}
	w := tree.Walker{Tree: m.engine.tree, Fill: fill, RoundTotal: m.roundTotal()}
	return &simulator{block: block, walker: w, drivers: len(m.sampler.Drivers())}
}

// directAdder returns a function for tree.Walker.AddDirectly. It takes the two-valued
// risks whose own losses nobody wants, so such a loan costs one comparison and one addition.
func (m *model) directAdder(block *copula.Block, wanted func(node int) bool) func(int, []float64) bool {
	type step struct {
		direct           bool
		risk             int32
		below, otherwise float64
	}
	t := m.engine.tree
	steps := make([]step, len(t.Nodes))
	for risk, s := range m.sources() {
		if node := t.RiskNodes[risk]; s.twoValued && len(t.Nodes[node].Layers) == 0 && !wanted(node) {
			steps[node] = step{true, int32(risk), s.below, s.otherwise}
		}
	}
	return func(node int, sum []float64) bool {
		s := &steps[node]
		if s.direct {
			values, limits := block.Below(int(s.risk))
			kernel.AddStep(sum, values, limits, s.below, s.otherwise)
		}
		return s.direct
	}
}

// load shows visit every node in the kernel.Width draws from first, but for those that s.addDirectly takes.
func (s *simulator) load(first int64, visit tree.Visitor) {
	s.block.Load(uint64(first))
	s.walker.AddDirectly = s.addDirectly
	s.walker.Walk(visit)
}

// visitDrivers shows visit the drivers of the latest block, numbered after the nodes.
func (s *simulator) visitDrivers(visit tree.Visitor) {
	for d := range s.drivers {
		visit(len(s.walker.Tree.Nodes)+d, s.block.Driver(d))
	}
}

// replay shows visit every node and driver in some chosen draws.
func (s *simulator) replay(draws []uint64, visit func(part int, values []float64)) {
	chosen := func(part int, values []float64) { visit(part, values[:len(draws)]) }
	s.block.Pick(draws)
	s.walker.AddDirectly = nil
	s.walker.Walk(chosen)
	s.visitDrivers(chosen)
}
