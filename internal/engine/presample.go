package engine

import (
	"math"
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// presample is what a run's scenarios share of the years that are simulated ahead.
type presample struct {
	years  int // in each table
	groups map[groupKey]*groupYears

	// These are by scenario.
	ranked [][]rankedGroup                 // each group after those inside it
	errors []func() []tally.PresampleError // by node; nil if the scenario ranks nothing
}

// rankYears gives the model a sampler in which its groups pick their years.
func (m *model) rankYears() {
	p := &m.engine.presample
	p.ranked, p.errors = append(p.ranked, nil), append(p.errors, sync.OnceValue(func() []tally.PresampleError {
		if byRisk := m.presampleErrors(); byRisk != nil {
			return m.withExtras(m.engine.plan.PresampleByNode(m.throughTreaties(byRisk)))
		}
		return nil
	}))
	m.sampler = m.sampler.Ranked(m.rank)
}

func (m *model) rankedGroups() []rankedGroup { return m.engine.presample.ranked[m.index] }

// grossSources gives one period's losses before any treaty, by which a group's years are ranked.
func (m *model) grossSources() *source.Plan {
	return m.gross
}

// risksWithRankedYears lists the risks whose own scores pick among years that are simulated ahead.
func (m *model) risksWithRankedYears() []int {
	return m.occurrences.RankedRisks()
}

const (
	// timedYears is enough for timing: a draw's cost hardly depends on the size of its table.
	timedYears = 1 << 13
	// yearsToAccept is how many of them must meet a condition, so that rejection ends.
	yearsToAccept = 50
	nanosToSort   = 20 // for each year
)

// withFewYears returns an engine like e whose tables are quick to build, or e itself if it has none.
func (e *Engine) withFewYears() *Engine {
	years, ranks := float64(timedYears), false
	for _, m := range e.models {
		years, ranks = max(years, yearsToAccept/m.sampler.Acceptance()), ranks || len(m.rankedGroups())+len(m.risksWithRankedYears()) > 0
	}
	if !ranks {
		return e
	}
	trial := New(e.cases())
	trial.presample.years = min(int(years), e.job.Presample())
	return trial
}

// nanosToRank estimates one core's time to build the tables at their full size.
func (e *Engine) nanosToRank() (nanos float64) {
	totals := kernel.NewColumns(1).At(0)
	for _, group := range e.presample.groups {
		t := group.newTotals()
		perYear := fastestPerDraw(func(first int64) { t.ofBlock(uint64(first), totals) }) + nanosToSort
		nanos += perYear * float64(e.job.Presample())
	}
	for _, block := range e.occurrences.RankedBlocks() {
		nanos += (fastestPerDraw(func(first int64) { block(uint64(first), totals) }) + nanosToSort) * float64(e.job.Presample())
	}
	return nanos
}

// presampleErrors returns what the ranked years add to each risk's error, or nil if the scenario ranks none.
func (m *model) presampleErrors() []tally.PresampleError {
	occurrences := m.risksWithRankedYears()
	if len(m.rankedGroups()) == 0 && len(occurrences) == 0 {
		return nil
	}
	errors := make([]tally.PresampleError, len(m.Job.Risks))
	// Two draws share a risk's year if they pick the same one from any table above it.
	once := 1 / float64(m.engine.presample.years)
	innermost := map[int]int{} // by risk, its innermost ranked group
	for k, g := range m.rankedGroups() {
		threshold := g.thresholdError()
		for _, risk := range g.Risks {
			errors[risk].Repeats += once
			errors[risk].Threshold = max(errors[risk].Threshold, threshold)
			if _, found := innermost[risk]; !found {
				innermost[risk] = k
			}
		}
	}
	for _, risk := range occurrences {
		errors[risk].Repeats += once
	}
	if !m.conditioned {
		return errors
	}

	// Conditions crowd the draws onto some of the years, in a way that only a trial can tell.
	// All the risks of a group have one year, so one of them speaks for the others.
	var probes []probe
	speaker := map[int]int{} // by group, an index into probes
	for risk := range errors {
		if k, inGroup := innermost[risk]; inGroup {
			if _, found := speaker[k]; !found {
				speaker[k], probes = len(probes), append(probes, probe{risk: risk})
			}
		}
	}
	ofGroups := len(probes)
	for _, risk := range occurrences {
		probes = append(probes, probe{risk: risk, years: m.engine.presample.years})
	}
	repeats := m.measureRepeats(probes)
	for risk, k := range innermost {
		errors[risk].Repeats = max(errors[risk].Repeats, repeats[speaker[k]])
	}
	for i, risk := range occurrences {
		errors[risk].Repeats = max(errors[risk].Repeats, repeats[ofGroups+i])
	}
	m.addConditionErrors(errors)
	return errors
}

// addConditionErrors allows for the conditions on the scores of compounds and event tables.
func (m *model) addConditionErrors(errors []tally.PresampleError) {
	for _, model := range m.occurrences.Models {
		if !model.Ranked {
			continue
		}
		for _, c := range m.occurrences.Conditions(model) {
			var own tally.PresampleError
			own.Repeats, own.Threshold = model.ConditionError(c)
			for _, risk := range model.Risks {
				if c.At != 0 && c.Period <= 1 {
					errors[risk].Repeats = own.Repeats // The trial saw one score, and not the years that it is spread over.
				}
				errors[risk] = errors[risk].Larger(own)
			}
		}
	}
}

// probe tells the years of a risk apart by its score.
type probe struct {
	risk  int
	years int // if set, the score picks among so many years; otherwise each score is a year of its own
}

// repeatsSought is how many repeated years a trial expects even without conditions. That gives an interval's width to 3%.
const repeatsSought = 300

// measureRepeats returns, for each probe, the share of pairs of draws that have the same year.
func (m *model) measureRepeats(probes []probe) []float64 {
	// n draws make n²/2 pairs.
	blocks := int(math.Sqrt(2*repeatsSought*float64(m.engine.presample.years)))/kernel.Width + 1
	block, percentiles := m.sampler.NewBlock(m.Job.Seed), kernel.NewColumns(1).At(0)
	years := make([][]float64, len(probes))
	for b := range blocks {
		block.Load(uint64(b * kernel.Width))
		for i, p := range probes {
			year := block.Scores(p.risk)
			if p.years > 0 {
				ranked.Percentiles(percentiles, year)
				for k, u := range percentiles {
					percentiles[k] = math.Floor(u * float64(p.years))
				}
				year = percentiles
			}
			years[i] = append(years[i], year...)
		}
	}
	shares := make([]float64, len(probes))
	for i, seen := range years {
		slices.Sort(seen)
		pairs, equalBefore := 0, 0
		for k := 1; k < len(seen); k++ {
			if equalBefore++; seen[k] != seen[k-1] {
				equalBefore = 0
			}
			pairs += equalBefore
		}
		shares[i] = 2 * float64(pairs) / float64(len(seen)*(len(seen)-1))
	}
	return shares
}
