package engine

import (
	"math"

	"github.com/riskagg/aggregate/job"
)

// What a run holds, in round figures from heap profiles of large jobs.
const (
	bytesPerSource     = 120 // a risk in a scenario: how its losses are made, its law and its centre
	bytesPerTable      = 6e3 // the polynomials of one shape of marginal
	bytesPerBlockEntry = 40  // a risk in a worker's block

	bytesPerMoments = 700
	bytesPerTail    = 500 // without the draws in its window
	bytesPerCurve   = 60e3
	packedShare     = 0.15 // of those three, once a scenario is finished

	bytesPerLoanShare     = 24 // a node's sums in the total's tail at one level
	bytesPerShare         = 140
	bytesPerWeightedShare = 400

	bytesPerFigures      = 350 // a node's while its rows are worked out
	bytesPerLevelFigures = 100
	bytesPerRow          = 170
	bytesOfDrainedRows   = 50e6

	bytesOfKeptDraws = 8e6 // a worker's batch
)

// Memory estimates the bytes that a run on so many workers adds to the heap, at its
// peak, beyond the job and the engine as they stand. With drained, Options.Drain is set.
func (e *Engine) Memory(workers int, drained bool) float64 {
	nodes, levels, forks := float64(len(e.tree.Nodes)), float64(len(e.job.Levels)), float64(workers)
	held := bytesPerTable*float64(countShapes(e.job)) + e.bytesToRank()
	var passing float64
	for _, m := range e.models {
		active, finished, windows := m.tallyBytes()
		held += bytesPerSource*nodes + finished + windows/2
		// The workers share the draws, so their windows together are about as long as the tally's.
		passing = max(passing, active-finished+windows+forks*(active+bytesPerBlockEntry*nodes))
	}
	if e.job.Output.Draws != job.KeepNone {
		passing += forks * bytesOfKeptDraws
	}
	finishing, rows := nodes*(bytesPerFigures+levels*bytesPerLevelFigures), nodes*(2+7*levels)*bytesPerRow
	if len(e.models) > 1 {
		finishing = 2*finishing + rows/2 // The base scenario's figures and measures are kept.
	}
	if drained {
		finishing += bytesOfDrainedRows
	} else {
		finishing += rows * float64(len(e.models))
	}
	return held + max(passing, finishing)
}

// tallyBytes estimates a scenario's tally during its pass and after it, and apart from those the draws in its windows.
func (m *model) tallyBytes() (active, finished, windows float64) {
	e, laws := m.engine, m.laws()
	levels, draws := float64(len(e.job.Levels)), float64(e.job.Draws)
	if e.job.Precision > 0 {
		draws = min(draws, mostPlanningDraws) // How many it will take is not yet known.
	}
	var window float64
	for _, level := range e.job.Levels {
		// It reaches nine standard errors to each side, at 16 bytes a draw, and has as much room to spare.
		spread := math.Sqrt(draws * level * (1 - level))
		if e.job.Sampling == job.TailSampling {
			spread = math.Sqrt(draws) // Weighted draws crowd around each level, and take half as much again.
		}
		window += 2 * 2 * 16 * 9 * spread
	}
	for i := range e.tree.Nodes {
		n, isLoan := &e.tree.Nodes[i], false
		if n.IsRisk() {
			_, _, _, isLoan = m.Job.Risks[n.Risk].Loss.Step()
		}
		shares, own := float64(bytesPerShare), bytesPerMoments+levels*bytesPerTail
		switch {
		case e.job.Sampling == job.TailSampling:
			shares = bytesPerWeightedShare
		case isLoan:
			shares = bytesPerLoanShare
		}
		stored := own
		switch {
		case n.IsRisk() && laws[n.Risk].Exact != nil:
			own, stored = 0, 0
		case e.plan.HasCurve[i]:
			own, stored = own+bytesPerCurve, own+bytesPerCurve
		case n.IsRisk() && m.index > 0:
			stored *= packedShare
		}
		if own > 0 && !isLoan {
			windows += window
		}
		active, finished = active+own+levels*shares, finished+stored+levels*shares
	}
	return active, finished, windows
}

// countShapes estimates how many tables a job's marginals need, from a sample of its risks.
// Those of one family and one coefficient of variation mostly share a table.
func countShapes(j *job.Job) int {
	const sampled = 200
	if len(j.Risks) <= sampled {
		return len(j.Risks)
	}
	type shape struct {
		family string
		cv     float32
	}
	met, stride := map[shape]int{}, len(j.Risks)/sampled
	for i := 0; i < len(j.Risks); i += stride {
		r := &j.Risks[i]
		if _, _, _, twoValued := r.Loss.Step(); twoValued || r.Family == "normal" || r.Family == "lognormal" {
			continue
		}
		if cv := float32(r.Loss.SD() / r.Loss.Mean()); !math.IsNaN(float64(cv)) {
			met[shape{r.Family, cv}]++
		}
	}
	shapes := 0
	for _, times := range met {
		if shapes++; times == 1 {
			shapes += stride - 1 // A shape that was met once stands for others that were not met at all.
		}
	}
	return shapes
}

// bytesToRank estimates the base scenario's tables of ranked years: 4 bytes a year each, and 16 more while one is sorted.
func (e *Engine) bytesToRank() float64 {
	tables := len(e.models[0].rankedGroups()) + len(e.models[0].risksWithRankedYears())
	if tables == 0 {
		return 0
	}
	return float64(4*tables+16) * float64(e.presample.years)
}
