// Package ties decides when a loss equals an amount but for rounding.
//
// Six loans of 0.07 add up to 0.42000000000000004. Compared as it stands, that
// would be above 0.42, and the whole atom at six defaults would count as beyond it.
package ties

import (
	"math"

	"github.com/riskagg/aggregate/job"
)

// spareRoundings covers those of the amount itself, and of a risk's weight and terms.
const spareRoundings = 4

// Margins knows how far rounding can move each node of a job.
type Margins struct {
	relative float64
	// attached holds what layers took off a node: a small payout keeps the error of a large loss.
	attached map[string]float64
}

// Of returns a job's margins. A sum of n terms of one sign is off by at most n
// roundings of its own size.
func Of(j *job.Job) Margins {
	m := Margins{relative: 0x1p-52 * float64(len(j.Risks)+spareRoundings), attached: map[string]float64{}}
	if DiscreteTotal(j) {
		m.relative += roundedBy
	}
	for _, l := range j.Layers {
		m.attached[l.Name] = l.Share * (math.Abs(l.Attach) + m.attached[l.Of])
		m.attached[l.Net()] = m.attached[l.Of]
	}
	return m
}

func (m Margins) margin(node string, amount float64) float64 {
	return m.relative * (math.Abs(amount) + m.attached[node])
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
