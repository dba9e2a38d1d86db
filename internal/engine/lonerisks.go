package engine

import (
	"cmp"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/job"
)

// Under heavy tails the total is large because one risk is, and no one direction finds those draws.
// So each "lone" risk, which can do that, gets an index of its own. Leaving one out is costly: its draws
// then have weight 8, so a risk behind 1% of the tail would add 8% of the variance of plain draws, which
// tail sampling means to cut to under 1%.
//
// Below, the gap is the distance from the total's median to its VaR, and a part is a chance divided by 1 − p.

const (
	// A risk is a candidate if its chance of covering a quarter of the gap is at least this part.
	// A quarter can be enough, since the other risks rise with it.
	leastLonePart = 1e-4
	// Each index costs time, so usually there are at most so many. More are taken while the
	// chances that the remaining risks cover half the gap add up to over mostPartLeftOut.
	usualLoneRisks  = 96
	mostPartLeftOut = 0.005

	// mostLoneMembers is the size of the largest event whose members each get an index.
	mostLoneMembers = 32
)

// loneRisks returns the risks that need an index of their own, the most important first.
// The total's tail has the given chance, and lies gap above its median.
func (m *model) loneRisks(gap, chance float64) []proposal.LoneRisk {
	type candidate struct {
		proposal.LoneRisk
		quarter, half, whole float64 // the chances that the risk makes up that much of the gap
	}
	var candidates []candidate
	var leftOut, wholes float64
	for i, r := range m.Job.Risks {
		median := r.Loss.At(0)
		if quarter := r.Loss.Above(median + gap/4); quarter > leastLonePart*chance {
			half, whole := r.Loss.Above(median+gap/2), r.Loss.Above(median+gap)
			depth := depthOf(cmp.Or(whole, half, quarter))
			candidates = append(candidates, candidate{proposal.LoneRisk{Risk: i, Low: r.Loss.Falls(), Depth: depth}, quarter, half, whole})
			leftOut, wholes = leftOut+half, wholes+whole
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.quarter, a.quarter) })
	var lone []proposal.LoneRisk
	for _, event := range m.Job.Events[:min(len(m.Job.Events), mostEventAims)] {
		lone = append(lone, m.loneMembers(event)...)
	}
	for k, c := range candidates {
		if k >= usualLoneRisks && leftOut < mostPartLeftOut*chance {
			break
		}
		if c.half > leastLonePart*chance {
			c.Part = max(c.whole/max(wholes, chance), leastLonePart)
		}
		lone, leftOut = append(lone, c.LoneRisk), leftOut-c.half
	}
	return lone
}

// loneMembers returns the risks of an event that does not need all its members, and so can happen in several ways.
func (m *model) loneMembers(event job.Event) (lone []proposal.LoneRisk) {
	if event.AtLeast == len(event.Nodes) || len(event.Nodes) > mostLoneMembers {
		return nil
	}
	for _, name := range event.Nodes {
		if n := &m.tree.Nodes[m.tree.Index[name]]; n.IsRisk() {
			const unknownChance = 1e-4
			chance := unknownChance
			if event.Level != 0 {
				chance = 1 - event.Level
			}
			lone = append(lone, proposal.LoneRisk{Risk: n.Risk, Low: event.Lower != m.Job.Risks[n.Risk].Loss.Falls(), Depth: depthOf(chance), Part: leastLonePart})
		}
	}
	return lone
}

// depthOf returns the score with a chance above it, held to where a pilot should first look.
func depthOf(chance float64) float64 {
	return min(max(-special.NormalQuantile(chance), 2), 4.5)
}
