package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/hooks"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// simulator makes blocks of one scenario's draws. Each goroutine needs its own.
type simulator struct {
	stack       *source.Stack
	moved       *proposal.Block // the streams that tail sampling moves; nil for plain draws
	walker      tree.Walker
	drivers     int
	extra       []float64                          // room for one of the tally's extras
	directRisks []int32                            // by node, the risk that addDirectly takes, or −1
	addDirectly func(node int, sum []float64) bool // for the walker, in whole blocks; may be nil
	addOnTheWay func(node int, sum []float64) bool // likewise before the last period
	pathPlaces  []int32                            // the model's
}

// newSimulator returns a simulator of draws from a mixture, or of plain ones for nil.
func (m *model) newSimulator(mixture *proposal.Sampler) *simulator {
	block := m.sampler.NewBlock(m.Job.Seed)
	var moved *proposal.Block
	if mixture != nil {
		moved = mixture.NewBlock(m.Job.Seed)
		hooks.Of(block).OuterBatch().SetSubstitute(moved)
	}
	stack := m.sources.NewStack(block)
	w := tree.Walker{Tree: m.tree, Fill: stack.Fill, RoundTotal: m.roundTotal()}
	w.FillTreaty = func(node int, amounts []float64) { stack.Fill(m.treatyColumns[node], amounts) }
	return &simulator{stack: stack, moved: moved, walker: w, drivers: len(m.sampler.Drivers()), pathPlaces: m.pathPlaces}
}

// skipColumns has whole blocks add the loans whose own losses nobody wants straight
// to their sums, so that they need no column of their own.
func (s *simulator) skipColumns(wanted func(node int) bool) {
	s.directRisks, s.addDirectly = s.directAdder(wanted)
}

// directAdder returns a function for tree.Walker.AddDirectly, and by node the risk that it takes, or −1.
func (s *simulator) directAdder(wanted func(node int) bool) ([]int32, func(node int, sum []float64) bool) {
	t := s.walker.Tree
	risks := slices.Repeat([]int32{-1}, len(t.Nodes))
	for risk, node := range t.RiskNodes {
		if s.stack.Accumulates(risk) && len(t.Nodes[node].Layers) == 0 && !wanted(node) {
			risks[node] = int32(risk)
		}
	}
	return risks, func(node int, sum []float64) bool {
		if risks[node] < 0 {
			return false
		}
		s.stack.AddSoFar(int(risks[node]), sum)
		return true
	}
}

func (s *simulator) addsDirectly(node int) bool {
	return s.directRisks != nil && s.directRisks[node] >= 0
}

var unitWeights = slices.Repeat([]float64{1}, kernel.Width)

// weights returns those of the latest block's draws.
func (s *simulator) weights() []float64 {
	if s.moved == nil {
		return unitWeights
	}
	return s.moved.Weights()
}

// load shows visit every node in the kernel.Width draws from first, but for those that s.addDirectly takes.
func (s *simulator) load(first int64, visit tree.Visitor) {
	s.seek(first)
	s.walk(visit)
}

// seek is the first half of load. The draws' weights are known after it.
func (s *simulator) seek(first int64) {
	if s.moved != nil {
		s.moved.Load(uint64(first))
	}
	s.stack.Load(uint64(first))
}

// walk is the second half. It takes the draws through whatever periods they have left.
func (s *simulator) walk(visit tree.Visitor) {
	s.toLastPeriod()
	s.walker.AddDirectly = s.addDirectly
	s.walker.Walk(visit)
}

// visitDrivers shows visit the drivers of the latest block, numbered after the nodes.
func (s *simulator) visitDrivers(visit tree.Visitor) {
	for d := range s.drivers {
		visit(len(s.walker.Tree.Nodes)+d, s.stack.Driver(d))
	}
}

// replay shows visit every node and driver in some chosen draws.
func (s *simulator) replay(draws []uint64, visit func(part int, values []float64)) {
	chosen := func(part int, values []float64) { visit(part, values[:len(draws)]) }
	if s.moved != nil {
		s.moved.Pick(draws)
	}
	s.stack.Pick(draws)
	s.toLastPeriod()
	s.walker.AddDirectly = nil
	s.walker.Walk(chosen)
	s.visitDrivers(chosen)
}
