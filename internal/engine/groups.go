package engine

import (
	"slices"
	"strings"
	"sync"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/ranked"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// groupYears is a group's years, ranked by their gross totals. Scenarios that leave the group alone share it.
type groupYears struct {
	table     func() *ranked.Table // built on first use
	newTotals func() *groupTotals
}

// groupKey holds all that a group's years depend on.
type groupKey struct {
	branch       *job.Job // a scenario that changes nothing in the group has the base job's
	rankedInside string   // the groups within it that are ranked too
}

// rankedGroup is a group whose score picks its year in some scenario.
type rankedGroup struct {
	copula.Group
	*groupYears
}

// rank gives a group its ranking. The copula calls it for inner groups first.
func (m *model) rank(g copula.Group) copula.Ranking {
	p, branches := &m.engine.presample, jobfile.BranchesOf(m.Job)
	key := groupKey{branch: branches[1+slices.IndexFunc(branches[1:], func(b *job.Job) bool { return b.Name == g.Name })]}
	for _, earlier := range m.rankedGroups() {
		if strings.HasPrefix(earlier.Name, g.Name+"/") {
			key.rankedInside += earlier.Name + "\n"
		}
	}
	years := p.groups[key]
	if years == nil {
		years = &groupYears{newTotals: func() *groupTotals {
			return &groupTotals{m.grossSources().NewStack(g.Years.NewBlock(m.Job.Seed)), g.Risks, kernel.NewColumns(1).At(0)}
		}}
		years.table = sync.OnceValue(func() *ranked.Table {
			return ranked.Build(p.years, func() ranked.Totals { return years.newTotals().ofBlock })
		})
		p.groups[key] = years
	}
	p.ranked[m.index] = append(p.ranked[m.index], rankedGroup{g, years})
	return copula.Ranking{Years: p.years, NewPicker: func() func([]float64) []uint64 { return years.table().NewPicker().Pick }}
}

// groupTotals adds up a group's gross losses. Each goroutine needs its own.
type groupTotals struct {
	stack  *source.Stack
	risks  []int
	losses []float64
}

func (t *groupTotals) ofBlock(first uint64, totals []float64) {
	t.stack.Load(first)
	t.sum(totals)
}

func (t *groupTotals) sum(totals []float64) {
	clear(totals)
	for _, risk := range t.risks {
		if t.stack.Accumulates(risk) {
			t.stack.AddSoFar(risk, totals)
		} else {
			t.stack.Fill(risk, t.losses)
			kernel.Add(totals, totals, t.losses)
		}
	}
}

// totalsAt returns the totals of the years that some scores pick.
func (y *groupYears) totalsAt(scores ...float64) []float64 {
	t, totals := y.newTotals(), kernel.NewColumns(1).At(0)
	t.stack.Pick(y.table().NewPicker().Pick(scores))
	t.sum(totals)
	return totals[:len(scores)]
}

// thresholdError is the 95% error of the group's total at the ends of a condition on its score.
func (g rankedGroup) thresholdError() float64 {
	return g.table().ThresholdError(g.Lo, g.Hi, g.totalsAt)
}
