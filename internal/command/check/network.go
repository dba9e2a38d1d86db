package check

import (
	"slices"
	"strings"
)

// network is a directed acyclic graph of random variables.
type network struct {
	names             []string
	parents, children [][]int
}

func (n *network) add(name string) int {
	n.names, n.parents, n.children = append(n.names, name), append(n.parents, nil), append(n.children, nil)
	return len(n.names) - 1
}

func (n *network) link(parent, child int) {
	n.parents[child], n.children[parent] = append(n.parents[child], parent), append(n.children[parent], child)
}

// step is an arrival at a variable, along an edge or against it.
type step struct {
	at         int
	fromParent bool
}

// openPath returns a shortest path that the known variables leave open from one set
// to another, or nil if they d-separate the sets.
//
// This is the Bayes ball. A variable that is not known lets it through, but not
// from one parent to another. A known one stops it, but bounces it from a parent
// back to all its parents: that is how a common effect joins its causes.
func (n *network) openPath(from, to, known []int) []step {
	isKnown, isEnd := n.marks(known), n.marks(to)
	previous := map[step]step{}
	var queue []step
	visit := func(before step, next []int, fromParent bool) {
		for _, at := range next {
			s := step{at, fromParent}
			if _, seen := previous[s]; !seen {
				previous[s], queue = before, append(queue, s)
			}
		}
	}
	start := step{at: -1}
	for visit(start, from, false); len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		if isEnd[s.at] && !isKnown[s.at] {
			var path []step
			for ; s != start; s = previous[s] {
				path = append(path, s)
			}
			slices.Reverse(path)
			return path
		}
		if s.fromParent == isKnown[s.at] {
			visit(s, n.parents[s.at], false)
		}
		if !isKnown[s.at] {
			visit(s, n.children[s.at], true)
		}
	}
	return nil
}

func (n *network) marks(variables []int) []bool {
	marked := make([]bool, len(n.names))
	for _, v := range variables {
		marked[v] = true
	}
	return marked
}

// spell writes a path with arrows from cause to effect. Neighbours of one name are one to the reader.
func (n *network) spell(path []step) string {
	var b strings.Builder
	b.WriteString(n.names[path[0].at])
	for i, s := range path[1:] {
		switch {
		case n.names[s.at] == n.names[path[i].at]:
			continue
		case s.fromParent:
			b.WriteString(" -> ")
		default:
			b.WriteString(" <- ")
		}
		b.WriteString(n.names[s.at])
	}
	return b.String()
}
