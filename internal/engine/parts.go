package engine

import (
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// mostKeptParts bounds the columns that a worker keeps until the total is known: 16 MB.
const mostKeptParts = 4096

// partReader shows the total's weighted tails every node and driver of each block.
//
// The tails need a draw's total before its parts, but the walker comes to the total last. So the
// parts are kept meanwhile, or, if there are too many, the block is walked a second time.
type partReader struct {
	simulator *simulator
	loans     *loanReader
	kept      [][]float64 // by node; nil if the block is walked again
	// direct lists the risks that the walker adds straight to their sums, and that are not among the loans.
	direct []int
	column []float64
}

func (m *model) newPartReader(s *simulator) *partReader {
	r := &partReader{simulator: s, loans: m.tail.loans().newReader(s), column: kernel.NewColumns(1).At(0)}
	var visited []int
	for i := range m.tree.Nodes {
		switch {
		case r.loans.has(i):
		case s.addsDirectly(i):
			r.direct = append(r.direct, i)
		default:
			visited = append(visited, i)
		}
	}
	if len(visited) <= mostKeptParts {
		columns := kernel.NewColumns(len(visited))
		r.kept = make([][]float64, len(m.tree.Nodes))
		for k, node := range visited {
			r.kept[node] = columns.At(k)
		}
	}
	return r
}

// keep takes a node's values on the first walk.
func (r *partReader) keep(node int, values []float64) {
	if node == tree.Total {
		r.loans.keepTotals(values)
	}
	if r.kept != nil {
		copy(r.kept[node], values)
	}
}

// show follows the first walk of a block with so many draws.
func (r *partReader) show(tails []*weighted.Tail, rows int) {
	s := r.simulator
	show := func(part int, values []float64) {
		if !r.loans.has(part) {
			weighted.AddPart(tails, part, values[:rows])
		}
	}
	if r.kept == nil {
		s.walker.Walk(show)
	}
	for node, values := range r.kept {
		if values != nil {
			show(node, values)
		}
	}
	for _, node := range r.direct {
		s.walker.Fill(s.walker.Tree.Nodes[node].Risk, r.column)
		show(node, r.column)
	}
	s.visitDrivers(show)
	r.loans.show(tails, rows)
}
