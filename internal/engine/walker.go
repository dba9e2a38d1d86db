package engine

import (
	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// visitor is shown a node's values, which are valid only during the call.
type visitor func(node int, values []float64)

// walker works out every node from the risks' losses. It goes depth first, so
// it holds a column for each level of the tree and not for each node.
type walker struct {
	tree  *tree
	fill  func(risk int, losses []float64)
	visit visitor
	atoms bool // the total is made of them
	// addUnseen, if set, may add a part straight to its group's sum, and then reports true.
	addUnseen func(part int, sum []float64) bool
	columns   [][]float64
}

// walk shows visit every node, each after those it depends on.
func (w *walker) walk(visit visitor) {
	w.visit = visit
	w.sum(total, 0)
}

func (w *walker) column(depth int) []float64 {
	for len(w.columns) <= depth {
		w.columns = append(w.columns, kernel.NewColumns(1).At(0))
	}
	return w.columns[depth]
}

// sum works out a risk or a group, and returns what it adds to its parent.
func (w *walker) sum(i, depth int) []float64 {
	n, values := &w.tree.nodes[i], w.column(depth)
	if len(n.parts) == 0 {
		w.fill(n.risk, values)
	} else {
		clear(values)
		for _, part := range n.parts {
			if w.addUnseen == nil || !w.addUnseen(part, values) {
				kernel.Add(values, values, w.sum(part, depth+1))
			}
		}
	}
	if i == total && w.atoms {
		ties.Round(values)
	}
	w.show(i, values, depth)
	if n.retained == nil {
		return values
	}
	net := w.column(depth + 1)
	n.retained.apply(net, values, w.column(depth+2))
	return net
}

// show visits a node and then the layers on it.
func (w *walker) show(i int, values []float64, depth int) {
	w.visit(i, values)
	for k := range w.tree.nodes[i].layers {
		l, derived := &w.tree.nodes[i].layers[k], w.column(depth+1)
		l.pay(derived, values)
		w.show(l.payout, derived, depth+1)
		l.retention.apply(derived, values, w.column(depth+2))
		w.show(l.net, derived, depth+1)
	}
}

// at returns every node's value when each risk has a given loss.
func (t *tree) at(loss func(risk int) float64) []float64 {
	values := make([]float64, len(t.nodes))
	w := walker{tree: t, fill: func(risk int, losses []float64) { losses[0] = loss(risk) }}
	w.walk(func(node int, column []float64) { values[node] = column[0] })
	return values
}
