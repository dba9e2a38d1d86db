// Package ties decides when a loss equals an amount but for rounding.
//
// Six loans of 0.07 add up to 0.42000000000000004. Compared as it stands, that
// would be above 0.42, and the whole atom at six defaults would count as beyond it.
// Package rounding has the rule; this one finds the size of what went into each node.
package ties

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/rounding"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
)

// spareRoundings covers those of the amount itself, and of a risk's weight and terms.
const spareRoundings = 4

// Margins knows how far rounding can move each node of a job.
type Margins struct {
	relative float64
	// attached holds what layers took off a node: a small payout keeps the error of a large loss.
	attached map[string]float64
	// cancelled holds what a risk's own terms took off it, and offset how much
	// of the losses the gains can cancel in any other node.
	cancelled map[string]float64
	offset    float64
}

// Of returns a job's margins. A sum of n terms of one sign is off by at most n
// roundings of its own size.
func Of(j *job.Job) Margins {
	m := Margins{relative: 0x1p-52 * float64(len(j.Risks)+spareRoundings), attached: map[string]float64{}}
	if DiscreteTotal(j) {
		m.relative += roundedBy
	}
	if !jobfile.Of(j).ByRelease1 {
		m.relative += rounding.Margin(1)
		m.findCancellation(j)
	}
	for _, l := range j.Layers {
		m.attached[l.Name] = l.Share * (math.Abs(l.Attach) + m.attached[l.Of])
		m.attached[l.Net()] = m.attached[l.Of]
	}
	return m
}

// findCancellation finds the sizes that a result near 0 does not show: a full hedge
// leaves the rounding of both its legs. It serves every scenario of the job.
func (m *Margins) findCancellation(j *job.Job) {
	file := jobfile.Of(j)
	named := map[string]bool{}
	for _, e := range j.Events {
		for _, node := range e.Nodes {
			named[node] = true
		}
	}
	for _, l := range j.Limits {
		named[l.Node] = true
	}
	if len(named) == 0 {
		return
	}
	m.cancelled = map[string]float64{}
	var gains, losses, taken float64
	for i, r := range j.Risks {
		own := math.Abs(r.Loss.Weight()) * takenOff(file.Risks[i].Marginal)
		taken += own
		lo, hi := r.Loss.Range()
		if _, _, _, stepped := r.Loss.Step(); !stepped {
			// The margin is 10,000 roundings, so it also covers draws far beyond these levels.
			lo, hi = r.Loss.VaR(0.001), r.Loss.VaR(0.999)
		}
		gains, losses = gains+max(-lo, 0), losses+max(hi, 0)
		if len(j.Treaties) > 0 { // a net loss keeps the rounding of the gross one
			own += max(-lo, hi)
		}
		if named[r.Name] {
			m.cancelled[r.Name] = own
		}
	}
	m.offset = taken + min(gains, losses)
	// A treaty takes amounts off the losses, and a scenario that rewrites a risk may turn it into a hedge.
	if len(j.Treaties) > 0 || slices.ContainsFunc(file.Scenarios, func(s jobfile.Scenario) bool { return s.Risks != nil }) {
		m.offset = taken + max(gains, losses)
	}
}

// takenOff is the size of the amounts that a marginal's terms subtract.
func takenOff(s *marginals.Spec) float64 {
	size := max(-s.Numbers["shift"], 0)*cmp.Or(s.Inflation, 1) + s.Numbers["deductible"]
	for i := range s.Components {
		size += takenOff(&s.Components[i])
	}
	return size
}

func (m Margins) margin(node string, amount float64) float64 {
	cancelled, isRisk := m.cancelled[node]
	if !isRisk {
		cancelled = m.offset
	}
	return m.relative*(math.Abs(amount)+m.attached[node]) + rounding.Margin(cancelled)
}

// Exceeds reports whether a figure of a node is above an amount by more than rounding.
func (m Margins) Exceeds(node string, figure, amount float64) bool {
	return figure > amount+m.margin(node, amount)
}

// Strict returns what each of an event's nodes must be strictly above, or for a
// lower event strictly below, to pass its threshold.
func (m Margins) Strict(e job.Event, thresholds []float64) []float64 {
	strict := make([]float64, len(thresholds))
	for i, threshold := range thresholds {
		switch margin := m.margin(e.Nodes[i], threshold); {
		case !e.Lower:
			strict[i] = threshold + margin
		case e.Level == 0:
			strict[i] = threshold - margin
		default: // at or below
			strict[i] = math.Nextafter(threshold+margin, math.Inf(1))
		}
	}
	return strict
}

// Passes reports whether a node's loss passes one of the thresholds that Strict returned for an event.
func Passes(e job.Event, loss, strict float64) bool {
	if e.Lower {
		return loss < strict
	}
	return loss > strict
}
