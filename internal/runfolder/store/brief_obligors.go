package store

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// obligorShares finds the loans of the largest obligors, which a brief keeps however small they are
// themselves. An obligor's loans come far apart, so it notes every loan's shares, without their intervals.
type obligorShares struct {
	obligorOf map[string]string    // by loan
	columns   []results.Allocation // a row for each measure and level
	loans     []loanShares
}

type loanShares struct {
	node, parent string
	values       []float64 // by column; NaN for none
}

// NewBrief returns an empty brief of a job's run.
func NewBrief(j *job.Job) Brief {
	shares := &obligorShares{obligorOf: map[string]string{}}
	for _, risk := range jobfile.Of(j).Risks {
		if risk.Obligor != "" && risk.IsLoan() {
			shares.obligorOf[risk.Name] = risk.Obligor
		}
	}
	return Brief{obligors: shares}
}

// add takes a row of the base scenario. It may be called on nil.
func (o *obligorShares) add(row *results.Allocation) {
	if o == nil || o.obligorOf[row.Node] == "" {
		return
	}
	if len(o.loans) == 0 || o.loans[len(o.loans)-1].node != row.Node {
		o.loans = append(o.loans, loanShares{row.Node, row.Parent, make([]float64, 0, len(o.columns))})
	}
	if len(o.loans) == 1 {
		o.columns = append(o.columns, results.Allocation{Scenario: row.Scenario, Kind: row.Kind, Measure: row.Measure, Level: row.Level, Unit: row.Unit})
	}
	loan, value := &o.loans[len(o.loans)-1], math.NaN()
	if row.Value != nil {
		value = *row.Value
	}
	loan.values = append(loan.values, value)
}

// missingRows adds the loans of the largest obligors to those that are kept, and returns the rows of those that were not yet.
func (o *obligorShares) missingRows(kept map[string]bool) (rows []results.Allocation) {
	if o == nil {
		return nil
	}
	largest := map[string]bool{}
	for column := range o.columns {
		sums := map[string]float64{}
		for _, loan := range o.loans {
			sums[o.obligorOf[loan.node]] += loan.values[column]
		}
		names := slices.SortedFunc(maps.Keys(sums), func(a, b string) int {
			return cmp.Or(cmp.Compare(math.Abs(sums[b]), math.Abs(sums[a])), cmp.Compare(a, b))
		})
		for _, name := range names[:min(len(names), briefRisks)] {
			largest[name] = true
		}
	}
	for _, loan := range o.loans {
		if kept[loan.node] || !largest[o.obligorOf[loan.node]] {
			continue
		}
		kept[loan.node] = true
		for column, row := range o.columns {
			if row.Node, row.Parent = loan.node, loan.parent; !math.IsNaN(loan.values[column]) {
				row.Value = new(loan.values[column])
			}
			rows = append(rows, row)
		}
	}
	return rows
}
