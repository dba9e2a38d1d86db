// Package tree adds a job's risks up to its groups and its total, and applies
// its layers on the way. Each of those is a node, and has a number: its place
// in job.Job.Nodes, where a group comes before its parts.
package tree

import (
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Total is the number of the tree's root.
const Total = 0

// Tree says how a job's risks add up to its nodes. It does not change once it is made.
type Tree struct {
	Nodes       []Node
	Index       map[string]int // the number of each node, by name
	RiskNodes   []int          // the number of each of the job's risks
	TreatyNodes []int          // the recoveries and reinstatement premiums
	Segments    []int          // the nodes of the segments
	Unmeasured  []Node         // the segments that have only an allocation, and so no number
	AnyCeded    bool           // some layer is ceded, so the total is not the plain sum of the risks
}

// Node is a risk, a group, a segment, the total, or one of the nodes that a treaty or a layer adds.
type Node struct {
	job.Node
	Risk     int        // its index among the job's risks, if it is one
	Parts    []int      // the risks and groups that it sums
	Layers   []Layer    // the layers that act on its loss
	Retained *Retention // what its ceded layers leave for its parent; nil if it has none

	segments []int32 // those that a risk is in, as indexes into the tree's Segments
}

// New returns the tree of a job.
func New(j *job.Job) *Tree {
	listed := withoutUnmeasured(j, j.Nodes())
	t := &Tree{Nodes: make([]Node, len(listed)), Index: make(map[string]int, len(listed))}
	for i, n := range listed {
		t.Nodes[i].Node = n
		t.Index[n.Name] = i
		if n.Kind == results.Risk || n.Kind == results.Group {
			parent := &t.Nodes[t.Index[n.Parent]]
			parent.Parts = append(parent.Parts, i)
		}
		if n.Kind == results.Treaty {
			t.TreatyNodes = append(t.TreatyNodes, i)
		}
	}
	for i, r := range j.Risks {
		t.RiskNodes = append(t.RiskNodes, t.Index[r.Name])
		t.Nodes[t.RiskNodes[i]].Risk = i
	}
	t.addSegments(j)
	ceded := map[int][]job.Layer{}
	for _, l := range j.Layers {
		of := t.Index[l.Of]
		t.Nodes[of].Layers = append(t.Nodes[of].Layers, Layer{
			Layer: l, PayoutNode: t.Index[l.Name], NetNode: t.Index[l.Net()], Retention: newRetention(l),
		})
		if l.Ceded {
			ceded[of] = append(ceded[of], l)
		}
	}
	for of, layers := range ceded {
		t.Nodes[of].Retained, t.AnyCeded = newRetention(layers...), true
	}
	return t
}

// IsRisk reports whether the node is one of the job's risks.
func (n *Node) IsRisk() bool {
	return n.Kind == results.Risk
}

// IsSum reports whether the node is the total, a group or a segment.
func (n *Node) IsSum() bool {
	return n.Kind == results.Total || n.Kind == results.Group || n.Kind == results.Segment
}

// CededPayouts returns the nodes of the payouts that are taken off this node's parent.
func (n *Node) CededPayouts() (payouts []int) {
	for _, l := range n.Layers {
		if l.Ceded {
			payouts = append(payouts, l.PayoutNode)
		}
	}
	return payouts
}

// Signs returns the sign with which each node enters the total: 1 for a risk,
// −1 for the payout of a ceded layer, and 0 for a node that is made of those.
func (t *Tree) Signs() []float64 {
	signs := make([]float64, len(t.Nodes))
	for i := range t.Nodes {
		if t.Nodes[i].IsRisk() {
			signs[i] = 1
		}
		for _, payout := range t.Nodes[i].CededPayouts() {
			signs[payout] = -1
		}
	}
	return signs
}
