package tree

import (
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Visitor is shown a node's values in a block of draws. They are valid only during the call.
type Visitor func(node int, values []float64)

// Walker works out every node of a block from the risks' losses. It goes depth
// first, so it holds a column for each level of the tree and not for each node.
// Each goroutine needs its own.
type Walker struct {
	Tree *Tree
	// Fill writes the losses of one of the job's risks.
	Fill func(risk int, losses []float64)
	// FillTreaty writes the amounts of one of the tree's TreatyNodes. If it is nil, they are 0.
	FillTreaty func(node int, amounts []float64)
	// AddDirectly may be nil. It is offered each part of a sum first. If it adds the
	// part to the sum itself, it reports true, and the part is neither filled nor visited.
	AddDirectly func(node int, sum []float64) bool
	// RoundTotal is set where every risk is discrete: the total is rounded so that equal sums tie.
	RoundTotal bool

	visit    Visitor
	columns  [][]float64 // by depth
	segments kernel.Columns
}

// Walk shows visit every node, each after those it depends on.
func (w *Walker) Walk(visit Visitor) {
	w.visit = visit
	w.clearSegments()
	w.sum(Total, 0)
	w.visitSegments()
	for _, node := range w.Tree.TreatyNodes {
		amounts := w.column(0)
		if clear(amounts); w.FillTreaty != nil {
			w.FillTreaty(node, amounts)
		}
		w.visitWithLayers(node, amounts, 0)
	}
}

func (w *Walker) column(depth int) []float64 {
	for len(w.columns) <= depth {
		w.columns = append(w.columns, kernel.NewColumns(1).At(0))
	}
	return w.columns[depth]
}

// sum works out a risk or a group, and returns what it adds to its parent.
func (w *Walker) sum(i, depth int) []float64 {
	n, values := &w.Tree.Nodes[i], w.column(depth)
	if len(n.Parts) == 0 {
		w.Fill(n.Risk, values)
	} else {
		clear(values)
		for _, part := range n.Parts {
			w.addPart(part, values, depth+1)
		}
	}
	if i == Total && w.RoundTotal {
		ties.Round(values)
	}
	w.visitWithLayers(i, values, depth)
	if n.Retained == nil {
		return values
	}
	net := w.column(depth + 1)
	n.Retained.apply(net, values, w.column(depth+2))
	return net
}

// visitWithLayers visits a node, and then the payout and the net loss of each layer on it.
func (w *Walker) visitWithLayers(i int, values []float64, depth int) {
	w.visit(i, values)
	for k := range w.Tree.Nodes[i].Layers {
		l, derived := &w.Tree.Nodes[i].Layers[k], w.column(depth+1)
		l.pay(derived, values)
		w.visitWithLayers(l.PayoutNode, derived, depth+1)
		l.Retention.apply(derived, values, w.column(depth+2))
		w.visitWithLayers(l.NetNode, derived, depth+1)
	}
}

// Evaluate returns every node's value in the one outcome where each risk has the given loss.
func (t *Tree) Evaluate(loss func(risk int) float64) []float64 {
	values := make([]float64, len(t.Nodes))
	w := Walker{Tree: t, Fill: func(risk int, losses []float64) { losses[0] = loss(risk) }}
	w.Walk(func(node int, column []float64) { values[node] = column[0] })
	return values
}
