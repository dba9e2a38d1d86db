package engine

import (
	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// simulator makes blocks of one scenario's draws. Each goroutine needs its own.
type simulator struct {
	block     *copula.Block
	walker    walker
	drivers   int
	addUnseen func(node int, sum []float64) bool // may be nil
}

func (m *model) newSimulator() *simulator {
	block, sources := m.sampler.NewBlock(m.Job.Seed), m.sources()
	fill := func(risk int, losses []float64) {
		s := &sources[risk]
		if !s.stepped {
			s.mapper.Map(losses, block.Scores(risk))
			return
		}
		values, limits := block.Below(risk)
		kernel.Step(losses, values, limits, s.below, s.otherwise)
	}
	w := walker{tree: m.engine.tree, fill: fill, atoms: m.atoms()}
	return &simulator{block: block, walker: w, drivers: len(m.sampler.Drivers())}
}

// shortcut returns a walker's addUnseen for the two-valued risks that are not
// wanted. Such a loan then costs one comparison and one addition.
func (m *model) shortcut(block *copula.Block, wanted func(node int) bool) func(int, []float64) bool {
	type step struct {
		unseen           bool
		risk             int32
		below, otherwise float64
	}
	tree := m.engine.tree
	steps := make([]step, len(tree.nodes))
	for risk, s := range m.sources() {
		if node := tree.riskNodes[risk]; s.stepped && len(tree.nodes[node].layers) == 0 && !wanted(node) {
			steps[node] = step{true, int32(risk), s.below, s.otherwise}
		}
	}
	return func(node int, sum []float64) bool {
		s := &steps[node]
		if s.unseen {
			values, limits := block.Below(int(s.risk))
			kernel.AddStep(sum, values, limits, s.below, s.otherwise)
		}
		return s.unseen
	}
}

// load shows visit every node in the kernel.Width draws from first, but for those that s.addUnseen takes.
func (s *simulator) load(first int64, visit visitor) {
	s.block.Load(uint64(first))
	s.walker.addUnseen = s.addUnseen
	s.walker.walk(visit)
}

// showDrivers shows visit the drivers of the latest block, numbered after the nodes.
func (s *simulator) showDrivers(visit visitor) {
	for d := range s.drivers {
		visit(len(s.walker.tree.nodes)+d, s.block.Driver(d))
	}
}

// replay shows visit every node and driver in some chosen draws.
func (s *simulator) replay(draws []uint64, visit func(part int, values []float64)) {
	chosen := func(part int, values []float64) { visit(part, values[:len(draws)]) }
	s.block.Pick(draws)
	s.walker.addUnseen = nil
	s.walker.walk(chosen)
	s.showDrivers(chosen)
}
