package audit

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/results"
)

const (
	// Another build or processor may round differently. Its figures must still agree
	// to a millionth, but for the curve, which is only kept to 0.1%.
	otherBuildTolerance = 1e-6
	curveTolerance      = 2e-3
	// A difference is only as accurate as the amounts that it is made from. The diversification of
	// comonotonic risks is 0 in one build and 1e-13 in another, and no share of itself covers that.
	// Each build's draws are within 1e-9 of their size, and a heavy tail multiplies that a few times.
	termTolerance = 2e-8
)

// tolerance says how far a replay may be from a run. The zero value allows nothing.
type tolerance struct {
	relative float64
	// floors holds, for each node, the difference that rounding in its terms can make to any of its amounts.
	floors map[string]float64
	// flat holds the scenarios whose total is constant but for rounding, as under a full hedge. Rounding
	// alone then decides which draws are the worst, and so the allocation and the drivers' scores.
	flat map[string]bool
}

// toleranceOfAnotherBuild takes the size of a node's terms to be its own largest figure, or
// the sum of its parts' sizes if that is more. A layer is a difference from the node above it.
func toleranceOfAnotherBuild(t *results.Tables) tolerance {
	floors, ofParts := map[string]float64{}, map[string]float64{}
	for _, row := range t.Measures {
		if row.Value != nil {
			floors[row.Node] = max(floors[row.Node], termTolerance*math.Abs(*row.Value))
		}
	}
	for _, node := range slices.Backward(t.Nodes) { // A node comes before its parts.
		if floors[node.Node] = max(floors[node.Node], ofParts[node.Node]); node.Kind == results.Risk || node.Kind == results.Group {
			ofParts[node.Parent] += floors[node.Node]
		}
	}
	for _, node := range t.Nodes {
		if node.Kind != results.Risk && node.Kind != results.Group {
			floors[node.Node] = max(floors[node.Node], floors[node.Parent])
		}
	}
	flat := map[string]bool{}
	for _, row := range t.Measures {
		if row.Kind == results.Total && row.Measure == results.SD && row.Value != nil {
			flat[row.Scenario] = *row.Value <= floors[row.Node]
		}
	}
	return tolerance{otherBuildTolerance, floors, flat}
}

// allows reports whether y may stand for x, in a column of a row that has this node and value.
func (t tolerance) allows(x, y float64, column, node string, value float64) bool {
	size, floor := math.Abs(x), 0.0
	switch column {
	case "value", "low", "high", "change": // A change or an interval's end is as uncertain as the value.
		size, floor = max(size, math.Abs(value)), t.floors[node]
	case "loss":
		size, floor = size*curveTolerance/otherBuildTolerance, t.floors[node]
	case "share":
		if size = max(size, 1); value != 0 {
			floor = t.floors[node] * math.Abs(x/value)
		}
	case "score":
		size = max(size, 1)
	}
	return math.Abs(x-y) <= t.relative*size+floor
}
