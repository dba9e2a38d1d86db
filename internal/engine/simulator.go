package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tree"
)

// simulator makes blocks of one scenario's draws. Each goroutine needs its own.
type simulator struct {
	stack       *source.Stack
	walker      tree.Walker
	drivers     int
	extra       []float64                          // room for one of the tally's extras
	addDirectly func(node int, sum []float64) bool // for the walker, in whole blocks; may be nil
}

func (m *model) newSimulator() *simulator {
	stack := m.sources.NewStack(m.sampler.NewBlock(m.Job.Seed))
	w := tree.Walker{Tree: m.tree, Fill: stack.Fill, RoundTotal: m.roundTotal()}
	w.FillTreaty = func(node int, amounts []float64) { stack.Fill(m.treatyColumns[node], amounts) }
	return &simulator{stack: stack, walker: w, drivers: len(m.sampler.Drivers())}
}

// directAdder returns a function for tree.Walker.AddDirectly. It takes the loans whose
// own losses nobody wants, which then need no column of their own.
func (s *simulator) directAdder(wanted func(node int) bool) func(int, []float64) bool {
	t := s.walker.Tree
	risks := slices.Repeat([]int32{-1}, len(t.Nodes)) // by node; −1 for those that it leaves
	for risk, node := range t.RiskNodes {
		if s.stack.Accumulates(risk) && len(t.Nodes[node].Layers) == 0 && !wanted(node) {
			risks[node] = int32(risk)
		}
	}
	return func(node int, sum []float64) bool {
		if risks[node] < 0 {
			return false
		}
		s.stack.AddSoFar(int(risks[node]), sum)
		return true
	}
}

// load shows visit every node in the kernel.Width draws from first, but for those that s.addDirectly takes.
func (s *simulator) load(first int64, visit tree.Visitor) {
	s.stack.Load(uint64(first))
	s.walker.AddDirectly = s.addDirectly
	s.walker.Walk(visit)
}

// visitDrivers shows visit the drivers of the latest block, numbered after the nodes.
func (s *simulator) visitDrivers(visit tree.Visitor) {
	for d := range s.drivers {
		visit(len(s.walker.Tree.Nodes)+d, s.stack.Block.Driver(d))
	}
}

// replay shows visit every node and driver in some chosen draws.
func (s *simulator) replay(draws []uint64, visit func(part int, values []float64)) {
	chosen := func(part int, values []float64) { visit(part, values[:len(draws)]) }
	s.stack.Pick(draws)
	s.walker.AddDirectly = nil
	s.walker.Walk(chosen)
	s.visitDrivers(chosen)
}
