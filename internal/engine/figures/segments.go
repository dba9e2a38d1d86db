package figures

import (
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/risk"
)

// allocatedNode returns a node, and how to find its share among those of the tree's nodes.
//
// The segments that have only an allocation are numbered after the tree. Each has the sum
// of its risks' shares. Their errors add up whole, as they do among the loans of one obligor.
func (s *scenario) allocatedNode(i int) (n *tree.Node, shareIn func(shares []risk.Estimate) figure) {
	if i < len(s.tree.Nodes) {
		return &s.tree.Nodes[i], func(shares []risk.Estimate) figure { return figure{Estimate: shares[i]} }
	}
	n = &s.tree.Unmeasured[i-len(s.tree.Nodes)]
	return n, func(shares []risk.Estimate) figure {
		sum := exactly(0)
		for _, part := range n.Parts {
			sum = sum.plus(figure{Estimate: shares[part]})
			for _, payout := range s.tree.Nodes[part].CededPayouts() {
				sum = sum.plus(figure{Estimate: shares[payout]})
			}
		}
		return sum
	}
}
