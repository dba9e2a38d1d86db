package engine

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/results"
)

// mostPathPoints bounds the nodes times the periods of the path. Each takes about 100 kB for each worker.
const mostPathPoints = 4000

// addPath gives the total, then the groups from the top down, and then the segments, an extra for each period but the last.
func (m *model) addPath() {
	if m.Job.Periods <= 1 {
		return
	}
	var sums []int
	for node := range m.tree.Nodes {
		if m.tree.Nodes[node].IsSum() {
			sums = append(sums, node)
		}
	}
	rank := func(node int) int {
		if n := &m.tree.Nodes[node]; n.Kind != results.Segment {
			return strings.Count(n.Name, "/")
		}
		return math.MaxInt
	}
	slices.SortStableFunc(sums, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	sums = sums[:min(len(sums), mostPathPoints/m.Job.Periods)]
	slices.Sort(sums)

	m.pathPlaces = make([]int32, len(m.tree.Nodes))
	for _, node := range sums {
		m.pathPlaces[node] = int32(len(m.tree.Nodes) + len(m.extras))
		for period := 1; period < m.Job.Periods; period++ {
			m.extras = append(m.extras, tally.Extra{Kind: tally.OnTheWay, Of: node, Period: period})
		}
	}
}

// periodWatcher is a watcher that also wants the losses up to each period before the last.
type periodWatcher interface {
	takeOnTheWay(node int, values []float64)
	endPeriod()
}

// walkEarlierPeriods follows seek, and takes the draws to their last period. On the way it
// shows the losses so far to the path's extras, through add, and to the events that want them.
func (s *simulator) walkEarlierPeriods(t *tally.Tally, add tree.Visitor, rows int, w watcher) {
	hasPath := len(t.Nodes) > len(s.walker.Tree.Nodes) // The tally of a second pass has no extras.
	watching, _ := w.(periodWatcher)
	for s.walker.AddDirectly = s.addOnTheWay; !s.stack.InLastPeriod(); s.stack.NextPeriod() {
		s.walker.Walk(func(node int, values []float64) {
			if place := int(s.pathPlaces[node]); place > 0 && hasPath {
				add(place+s.stack.Period, values)
			}
			if t.AddOnTheWay(node, values[:rows]); watching != nil {
				watching.takeOnTheWay(node, values)
			}
		})
		if t.EndPeriod(); watching != nil {
			watching.endPeriod()
		}
	}
}

// toLastPeriod takes the draws in hand through the rest of their periods.
func (s *simulator) toLastPeriod() {
	for !s.stack.InLastPeriod() {
		s.stack.NextPeriod()
	}
}
