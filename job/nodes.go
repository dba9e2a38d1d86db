package job

import (
	"strings"

	"github.com/riskagg/aggregate/results"
)

// Node is a place in the job's hierarchy.
type Node struct {
	Name   string
	Kind   results.Kind
	Parent string // empty for the total
}

// Nodes lists the total and then its tree, depth first: segments, then risks and groups in
// the order in which the job first names them, then treaties, and then layers.
//
// A segment is a child of the total, though no part of its sum. Those that have only an allocation come last.
// A treaty is a child of the total, and its reinstatement premium a child of the treaty.
// A ceded layer is a child of the parent of the node that it is of, since it
// adds to that parent. Any other layer, and every net node, is a child of the
// node that it is of.
func (j *Job) Nodes() []Node {
	children := map[string][]Node{}
	add := func(n Node) { children[n.Parent] = append(children[n.Parent], n) }

	for _, segment := range j.segmentNodes(true) {
		add(segment)
	}
	groups := map[string]bool{Total: true}
	var addGroup func(path string) string
	addGroup = func(path string) string {
		if path == "" {
			return Total
		}
		if !groups[path] {
			groups[path] = true
			add(Node{path, results.Group, addGroup(parentGroup(path))})
		}
		return path
	}
	cededFrom := map[string]string{}
	for _, l := range j.Layers {
		if l.Ceded {
			cededFrom[l.Of] = parentGroup(l.Of)
		}
	}
	for _, r := range j.Risks {
		add(Node{r.Name, results.Risk, addGroup(r.Group)})
		if _, ceded := cededFrom[r.Name]; ceded {
			cededFrom[r.Name] = r.Group
		}
	}
	for _, t := range j.Treaties {
		add(Node{t.Name, results.Treaty, Total})
		if t.ReinstatementNode != "" {
			add(Node{t.ReinstatementNode, results.Treaty, t.Name})
		}
	}
	for _, l := range j.Layers {
		parent := l.Of
		if l.Ceded {
			parent = addGroup(cededFrom[l.Of])
		}
		add(Node{l.Name, results.Layer, parent})
		add(Node{l.Net(), results.Layer, l.Of})
	}

	nodes := make([]Node, 0, len(groups)+len(j.Risks)+2*len(j.Layers))
	var visit func(n Node)
	visit = func(n Node) {
		nodes = append(nodes, n)
		for _, child := range children[n.Name] {
			visit(child)
		}
	}
	visit(Node{Name: Total, Kind: results.Total})
	return append(nodes, j.segmentNodes(false)...)
}

// parentGroup is the path without its last part; empty for a group under the total.
func parentGroup(path string) string {
	return path[:max(strings.LastIndexByte(path, '/'), 0)]
}
