package source

import (
	"sync"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/job"
)

// Plan lists the stages of one scenario. Once they are all added, it is safe for concurrent use.
type Plan struct {
	job    *job.Job
	tables *Tables
	stages []Stage
	// owners holds, for each column, 1 more than the index of the last stage that
	// fills it, or 0 for a risk that keeps its marginal.
	owners []uint8

	largest []int // the columns that keep their largest value over the periods, and not the sum

	// These are worked out on first use.
	marginals func() []marginal
	laws      func() []Law
}

// NewPlan returns the plan in which every risk is its marginal at its own score.
func NewPlan(j *job.Job, tables *Tables) *Plan {
	p := &Plan{job: j, tables: tables, owners: make([]uint8, len(j.Risks))}
	p.marginals, p.laws = sync.OnceValue(p.buildMarginals), sync.OnceValue(p.workOutLaws)
	return p
}

// NewColumn returns the number of a column beyond the risks, for a stage to fill.
func (p *Plan) NewColumn() int {
	p.owners = append(p.owners, 0)
	return len(p.owners) - 1
}

// KeepLargest makes a column's value over several periods the largest of theirs, and not their sum.
func (p *Plan) KeepLargest(column int) {
	p.largest = append(p.largest, column)
}

// Add puts a stage after those that the plan has. One without columns is left out.
func (p *Plan) Add(stage Stage) {
	if len(stage.Columns) == 0 {
		return
	}
	p.stages = append(p.stages, stage)
	for _, column := range stage.Columns {
		p.owners[column] = uint8(len(p.stages))
	}
}

// Laws returns what is known of each risk's loss over all periods, before any conditions.
func (p *Plan) Laws() []Law {
	return p.laws()
}

func (p *Plan) workOutLaws() []Law {
	laws := make([]Law, len(p.job.Risks))
	parallel.For(len(laws), func(risk int) {
		if owner := p.owners[risk]; owner == 0 {
			laws[risk] = Law{Exact: p.job.Risks[risk].Loss}.overPeriods(p.job.Periods)
		} else if stage := &p.stages[owner-1]; stage.Law != nil && stage.Remembers {
			laws[risk] = stage.Law(risk)
		} else if stage.Law != nil {
			laws[risk] = stage.Law(risk).overPeriods(p.job.Periods)
		}
	})
	return laws
}
