package tally

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/risk"
)

// Extra is a column of the sources that is accumulated beside the nodes, but is none of them.
type Extra struct {
	Kind   ExtraKind
	Of     int // a node; for Attached and Exhausted, the treaty's
	Column int
	Period int // of an extra that is OnTheWay, from 1
	// Law is set for a largest occurrence whose law may be known without draws. It returns nil if it is not.
	Law func() source.Distribution
}

// ExtraKind says what an Extra holds in each draw.
type ExtraKind int

// The kinds of Extra. The first has tails and a curve, and the last has tails; of the others the mean is enough.
const (
	Largest   ExtraKind = iota // the node's largest occurrence
	Ceded                      // a risk's gross loss less its net loss
	Attached                   // the number of periods in which a treaty pays
	Exhausted                  // and in which it pays all it can
	OnTheWay                   // the node's loss up to a period before the last; it has no column
)

// AddExtras gives a new tally accumulators for some extras. They follow the nodes', in order.
func (p *Plan) AddExtras(t *Tally, extras []Extra, centres []float64) {
	for _, extra := range extras {
		var centre float64
		if extra.Kind == OnTheWay {
			centre = centres[extra.Of] * float64(extra.Period) / float64(p.Job.Periods)
		}
		stats := t.newStatistics(centre)
		t.Nodes = append(t.Nodes, stats)
		if extra.Kind == Largest || extra.Kind == OnTheWay {
			t.addTails(len(t.Nodes)-1, risk.TailConfig{Centre: centre}, p.Job.Levels)
		}
		if extra.Kind == Largest && p.HasCurve[extra.Of] && !t.run.IsTrial {
			stats.Curve = newCurve(t.block)
		}
	}
	if len(extras) > 0 {
		t.eventsOf = slices.Concat(t.eventsOf, make([][]membership, len(extras)))
	}
}
