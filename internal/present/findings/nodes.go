package findings

import (
	"math"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
)

// Node is a node's rows in base, at the leading level. It only points into the
// tables, because a job can have a million nodes.
type Node struct {
	*results.Node

	parent    *Node
	own       [slots]*results.Measure
	allocated [slots]*results.Allocation
}

// slots counts the measures that are shown of every node.
const slots = 4

func slot(measure string) (int, bool) {
	switch measure {
	case results.Mean:
		return 0, true
	case results.VaR:
		return 1, true
	case results.ES:
		return 2, true
	case results.Capital:
		return 3, true
	}
	return 0, false
}

func (r *Run) gatherNodes() {
	r.Nodes = make([]Node, 0, len(r.tables.Nodes))
	named := make(map[string]*Node, len(r.tables.Nodes))
	for i := range r.tables.Nodes {
		row := &r.tables.Nodes[i]
		node := Node{Node: row, parent: named[row.Parent]}
		if row.Kind == results.Segment {
			named[row.Node] = new(node)
			r.segments = append(r.segments, named[row.Node])
			continue
		}
		if node.parent != nil && node.parent.Kind == results.Segment { // A layer on a segment stands under the total.
			node.parent = node.parent.parent
		}
		r.Nodes = append(r.Nodes, node)
		named[row.Node] = &r.Nodes[len(r.Nodes)-1]
	}
	for i := range r.tables.Measures {
		row := &r.tables.Measures[i]
		if at, ok := slot(row.Measure); ok && row.Scenario == results.Base && (row.Level == nil || *row.Level == r.Level) {
			named[row.Node].own[at] = row
		}
	}
	for i := range r.tables.Allocation {
		row := &r.tables.Allocation[i]
		if at, ok := slot(row.Measure); ok && row.Level == r.Level && row.Scenario == results.Base {
			named[row.Node].allocated[at] = row
		}
	}
}

// Own returns the node's stand-alone mean, VaR, ES or capital.
func (n *Node) Own(measure string) Figure {
	if at, ok := slot(measure); ok && n.own[at] != nil {
		return measured(n.own[at])
	}
	return Figure{}
}

// Allocated returns the node's share of the total's VaR, ES or capital.
func (n *Node) Allocated(measure string) Figure {
	if n.parent == nil {
		return n.Own(measure)
	}
	if at, ok := slot(measure); ok && n.allocated[at] != nil {
		return figure(n.allocated[at].Value, n.allocated[at].Low, n.allocated[at].High)
	}
	return Figure{}
}

// Name is the node's name, without the path of the group above it, or the tag of a segment.
func (n *Node) Name() string {
	if n.Kind == results.Segment {
		_, value := jobfile.TagOf(n.Node.Node)
		return value
	}
	if n.Kind == results.Group {
		return n.Node.Node[strings.LastIndexByte(n.Node.Node, '/')+1:]
	}
	return n.Node.Node
}

// Path is the node's name in full.
func (n *Node) Path() string {
	return n.Node.Node
}

// Basis is the measure to compare parts by: capital, or VaR where the mean
// does not exist.
func (r *Run) Basis() string {
	if r.Total(results.Capital).Known {
		return results.Capital
	}
	return results.VaR
}

// ranking is the measure to rank nodes by. ES rests on more draws than VaR,
// which matters for one loan among thousands.
func (r *Run) ranking() string {
	if r.Total(results.ES).Known {
		return results.ES
	}
	return results.VaR
}

// Select returns the nodes of one kind.
func (r *Run) Select(kind results.Kind) []*Node {
	var nodes []*Node
	for i := range r.Nodes {
		if r.Nodes[i].Kind == kind {
			nodes = append(nodes, &r.Nodes[i])
		}
	}
	return nodes
}

// Contributors returns the nodes that weigh most in the total's tail, either way.
func (r *Run) Contributors(nodes []*Node, most int) []*Node {
	return LargestBy(r.ranking(), nodes, most)
}

// LargestBy returns the nodes with the largest allocation of a measure, of either sign.
func LargestBy(measure string, nodes []*Node, most int) []*Node {
	return Largest(nodes, most, func(n *Node) float64 { return math.Abs(n.Allocated(measure).Value) })
}

// Parts returns the first division of the total: the groups, risks and ceded
// layers that add up to it. A group that is the only part gives way to its own.
func (r *Run) Parts() []*Node {
	whole := &r.Nodes[0]
	for {
		var parts []*Node
		for i := range r.Nodes {
			if n := &r.Nodes[i]; n.parent == whole && n.Kind != results.Treaty && (n.Kind != results.Layer || n.Allocated(results.VaR).Known) {
				parts = append(parts, n)
			}
		}
		if len(parts) != 1 || parts[0].Kind != results.Group {
			return parts
		}
		whole = parts[0]
	}
}
