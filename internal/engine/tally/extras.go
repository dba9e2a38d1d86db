package tally

import (
	"slices"

	"github.com/riskagg/aggregate/risk"
)

// Extra is a column of the sources that is accumulated beside the nodes, but is none of them.
type Extra struct {
	Kind   ExtraKind
	Of     int // a node; for Attached and Exhausted, the treaty's
	Column int
}

// ExtraKind says what an Extra holds in each draw.
type ExtraKind int

// The kinds of Extra. Only the first has tails and a curve; of the others the mean is enough.
const (
	Largest   ExtraKind = iota // the node's largest occurrence
	Ceded                      // a risk's gross loss less its net loss
	Attached                   // the number of periods in which a treaty pays
	Exhausted                  // and in which it pays all it can
)

// AddExtras gives a new tally accumulators for some extras. They follow the nodes', in order.
func (p *Plan) AddExtras(t *Tally, extras []Extra) {
	for _, extra := range extras {
		stats := t.newStatistics(0)
		t.Nodes = append(t.Nodes, stats)
		if extra.Kind == Largest {
			t.addTails(len(t.Nodes)-1, risk.TailConfig{}, p.Job.Levels)
			if p.HasCurve[extra.Of] && !t.run.IsTrial {
				stats.Curve = newCurve(t.block)
			}
		}
	}
	if len(extras) > 0 {
		t.eventsOf = slices.Concat(t.eventsOf, make([][]membership, len(extras)))
	}
}
