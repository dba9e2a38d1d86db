package compare

import (
	"context"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/results"
)

// Totals is the part of Runs that judges the moves of the total's own figures in the base scenario,
// at one level. It takes the runs' tables as already read, and costs far less than a whole comparison.
func Totals(ctx context.Context, runA, runB *store.Run, tablesA, tablesB *results.Tables, level float64) (*Diff, error) {
	a, b := side{runA, tablesA}, side{runB, tablesB}
	totalsOf := func(t *results.Tables) *results.Tables {
		var totals results.Tables
		for _, row := range t.Measures {
			if row.Scenario == results.Base && row.Kind == results.Total && (row.Level == nil || *row.Level == level) &&
				slices.Contains([]string{results.Mean, results.VaR, results.ES, results.Capital}, row.Measure) {
				totals.Measures = append(totals.Measures, row)
			}
		}
		return &totals
	}
	d := &Diff{A: a.identity(), B: b.identity(), SharedNoise: a.Manifest.Seed == b.Manifest.Seed}
	d.compareFigures(totalsOf(tablesA), totalsOf(tablesB))
	if err := d.judgeMoves(ctx, a, b); err != nil {
		return nil, err
	}
	return d, nil
}
