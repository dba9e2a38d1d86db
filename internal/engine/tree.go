package engine

import (
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// total is the index of the tree's root.
const total = 0

// tree is how a job's risks add up to its nodes. Nodes are in the job's order.
type tree struct {
	nodes     []node
	index     map[string]int
	riskNodes []int // each risk's node
	ceded     bool  // whether any layer is
}

type node struct {
	job.Node
	risk     int        // its index among the job's risks, if it is one
	parts    []int      // the risks and groups that it sums
	layers   []layer    // those that are of it
	retained *retention // what its ceded layers leave for its parent; nil if it has none
}

func newTree(j *job.Job) *tree {
	listed := j.Nodes()
	t := &tree{nodes: make([]node, len(listed)), index: make(map[string]int, len(listed))}
	for i, n := range listed {
		t.nodes[i].Node = n
		t.index[n.Name] = i
		if n.Kind == results.Risk || n.Kind == results.Group {
			parent := &t.nodes[t.index[n.Parent]]
			parent.parts = append(parent.parts, i)
		}
	}
	for i, r := range j.Risks {
		t.riskNodes = append(t.riskNodes, t.index[r.Name])
		t.nodes[t.riskNodes[i]].risk = i
	}
	ceded := map[int][]job.Layer{}
	for _, l := range j.Layers {
		of := t.index[l.Of]
		t.nodes[of].layers = append(t.nodes[of].layers, layer{
			Layer: l, payout: t.index[l.Name], net: t.index[l.Net()], retention: newRetention(l),
		})
		if l.Ceded {
			ceded[of] = append(ceded[of], l)
		}
	}
	for of, layers := range ceded {
		t.nodes[of].retained, t.ceded = newRetention(layers...), true
	}
	return t
}

func (n *node) isRisk() bool {
	return n.Kind == results.Risk
}

// isSum reports whether the node is the total or a group.
func (n *node) isSum() bool {
	return n.Kind == results.Total || n.Kind == results.Group
}

// cededLayers returns the nodes of the payouts that are taken off this node's parent.
func (n *node) cededLayers() (payouts []int) {
	for _, l := range n.layers {
		if l.Ceded {
			payouts = append(payouts, l.payout)
		}
	}
	return payouts
}
