package engine

import (
	"math"
	"time"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// What a tally adds to the making of the draws, in round figures from profiles of the benchmark jobs.
const (
	nanosPerTalliedValue = 2  // each value of a node with simulated figures
	nanosPerTailValue    = 30 // each of those beyond a level
	replayFactor         = 3  // a draw of the total's tail, made again and summed
)

// weightedFactor is how much longer a weighted draw takes than a plain one.
const weightedFactor = 3

// Cost estimates one core's time for the planned draws, from timing a few blocks of each scenario.
// It leaves the tally out of the timing, because at first every draw is in the tail.
func (e *Engine) Cost() time.Duration {
	return e.costOf(e.PlannedDraws())
}

// PilotCost is the same for a job's pilots, at their usual size.
func (e *Engine) PilotCost() time.Duration {
	return e.costOf(4 * firstPlanningDraws)
}

func (e *Engine) costOf(draws int64) time.Duration {
	e = e.withFewYears()
	var inTails, total float64
	for _, level := range e.job.Levels {
		inTails += 1 - level
	}
	for _, m := range e.models {
		tallied := len(e.tree.Nodes)
		for _, law := range m.laws() {
			if law.Exact != nil {
				tallied--
			}
		}
		making := m.nanosPerDraw()
		total += making*(1+replayFactor*inTails) + float64(tallied)*(nanosPerTalliedValue+nanosPerTailValue*inTails)
		if e.plan.NeedsSecondPass() || e.job.Output.Draws == job.KeepTail {
			total += making
		}
	}
	if e.job.Sampling == job.TailSampling {
		total, draws = weightedFactor*total, draws+pilotRounds*int64(e.pilotDraws())
	}
	return time.Duration(min(total*float64(draws)+e.nanosToRank(), 1<<62))
}

func (m *model) nanosPerDraw() float64 {
	s := m.newSimulator(nil)
	return fastestPerDraw(func(first int64) { s.load(first, func(int, []float64) {}) })
}

// fastestPerDraw times the making of a few blocks, in nanoseconds a draw.
func fastestPerDraw(load func(first int64)) float64 {
	const timedBlocks = 20
	load(0)                                 // builds the tables
	fastest := time.Duration(math.MaxInt64) // A slower block was interrupted, or built a table that is rarely needed.
	for block, start := int64(1), time.Now(); block <= timedBlocks && time.Since(start) < time.Second; block++ {
		began := time.Now()
		load((block + 1) / 2 * kernel.Width) // Each comes twice, since the first time may fit the betas of new events.
		fastest = min(fastest, time.Since(began))
	}
	return float64(fastest) / kernel.Width
}
