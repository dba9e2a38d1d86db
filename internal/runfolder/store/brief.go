package store

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	// largeRun is the number of risks times scenarios above which the measures and
	// allocation, at over 2 kB for each, are not held in memory.
	largeRun = 30_000
	// briefRisks is more than any sheet or figure shows of the largest risks.
	briefRisks = 50
)

// IsLarge reports whether a run's measures and allocation are worth writing as they are worked out.
func IsLarge(cases []scenarios.Case) bool { return len(cases)*len(cases[0].Job.Risks) > largeRun }

// Brief keeps, of the measures and allocation of a large run, what a summary or
// a report can show. That is every row but those of the smaller risks: a risk
// stays if its share of some figure in base is among the largest at its depth
// of the tree, or its obligor's among the obligors'. The base scenario's allocation must be added first.
type Brief struct {
	Measures   []results.Measure
	Allocation []results.Allocation

	largest  map[string]bool // the risks that stay; nil until they are known
	pruned   int             // the rows of Allocation after it was last pruned
	obligors *obligorShares  // may be nil
}

// ranked reports whether a kind of node can be so many that only the largest stay.
func ranked(kind results.Kind) bool { return kind == results.Risk }

// Add takes what it keeps of the tables' measures and allocation.
func (b *Brief) Add(t *results.Tables) {
	for i := range t.Allocation {
		row := &t.Allocation[i]
		if row.Scenario != results.Base {
			b.settle()
		} else if n := len(b.Allocation); n > 2*b.pruned+tableBatchRows && b.Allocation[n-1].Node != row.Node {
			b.prune()
		}
		if row.Scenario == results.Base {
			b.obligors.add(row)
		}
		if b.largest == nil || !ranked(row.Kind) || b.largest[row.Node] {
			b.Allocation = append(b.Allocation, *row)
		}
	}
	for i := range t.Measures {
		b.settle()
		if row := &t.Measures[i]; !ranked(row.Kind) || b.largest[row.Node] {
			b.Measures = append(b.Measures, *row)
		}
	}
}

func (b *Brief) settle() {
	if b.largest == nil {
		b.largest = b.prune()
		b.Allocation, b.obligors = append(b.Allocation, b.obligors.missingRows(b.largest)...), nil
	}
}

// prune drops the rows of the risks that are not among the largest so far, and returns those that are.
func (b *Brief) prune() (largest map[string]bool) {
	type contest struct {
		measure string
		level   float64
		kind    results.Kind
		depth   int
	}
	type entry struct {
		node string
		size float64
	}
	leaders := map[contest][]entry{}
	for i := range b.Allocation {
		row := &b.Allocation[i]
		if !ranked(row.Kind) {
			continue
		}
		c, e := contest{row.Measure, row.Level, row.Kind, 0}, entry{node: row.Node}
		if row.Parent != string(results.Total) {
			c.depth = 1 + strings.Count(row.Parent, "/")
		}
		if row.Value != nil {
			e.size = math.Abs(*row.Value)
		}
		// Of equal shares the first leads, as it does in a sheet.
		list := leaders[c]
		at, _ := slices.BinarySearchFunc(list, e, func(leader, e entry) int { return cmp.Or(cmp.Compare(e.size, leader.size), -1) })
		if at < briefRisks {
			leaders[c] = slices.Insert(list, at, e)[:min(len(list)+1, briefRisks)]
		}
	}
	largest = map[string]bool{}
	for _, list := range leaders {
		for _, e := range list {
			largest[e.node] = true
		}
	}
	b.Allocation = slices.DeleteFunc(b.Allocation, func(row results.Allocation) bool { return ranked(row.Kind) && !largest[row.Node] })
	b.pruned = len(b.Allocation)
	return largest
}
