package tree

import (
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// A segment is the sum of the risks with one value of a tag. Segments cut across
// the groups, so they are no parts of the total: each risk is added to its segments
// as the walk passes it.

// withoutUnmeasured takes the segments that have only an allocation, which are last, off a job's nodes.
func withoutUnmeasured(j *job.Job, listed []job.Node) []job.Node {
	for _, s := range jobfile.Of(j).Segments {
		if s.AllocationOnly {
			listed = listed[:len(listed)-1]
		}
	}
	return listed
}

func (t *Tree) addSegments(j *job.Job) {
	for _, s := range jobfile.Of(j).Segments {
		parts := make([]int, len(s.Risks))
		for i, risk := range s.Risks {
			parts[i] = t.RiskNodes[risk]
		}
		if s.AllocationOnly {
			t.Unmeasured = append(t.Unmeasured, Node{Node: job.Node{Name: s.Name, Kind: results.Segment, Parent: job.Total}, Parts: parts})
			continue
		}
		for _, part := range parts {
			t.Nodes[part].segments = append(t.Nodes[part].segments, int32(len(t.Segments)))
		}
		t.Nodes[t.Index[s.Name]].Parts, t.Segments = parts, append(t.Segments, t.Index[s.Name])
	}
}

func (w *Walker) clearSegments() {
	if w.segments.Len() < len(w.Tree.Segments) {
		w.segments = kernel.NewColumns(len(w.Tree.Segments))
	}
	for i := range w.Tree.Segments {
		clear(w.segments.At(i))
	}
}

// addPart adds a risk or a group to the sum above it, and a risk to its segments too.
func (w *Walker) addPart(part int, sum []float64, depth int) {
	var segments []int32
	if len(w.Tree.Segments) > 0 { // Looking at the node would cost a loan a read from memory.
		segments = w.Tree.Nodes[part].segments
	}
	if w.AddDirectly != nil && w.AddDirectly(part, sum) {
		for _, segment := range segments {
			w.AddDirectly(part, w.segments.At(int(segment)))
		}
		return
	}
	values := w.sum(part, depth)
	kernel.Add(sum, sum, values)
	for _, segment := range segments {
		kernel.Add(w.segments.At(int(segment)), w.segments.At(int(segment)), values)
	}
}

func (w *Walker) visitSegments() {
	for i, node := range w.Tree.Segments {
		w.visitWithLayers(node, w.segments.At(i), 0)
	}
}
