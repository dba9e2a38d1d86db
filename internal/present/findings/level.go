package findings

import (
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Levels returns the rising levels at which the tables have the total's VaR.
func Levels(t *results.Tables) (levels []float64) {
	for _, row := range t.Measures {
		if row.Scenario == results.Base && row.Kind == results.Total && row.Measure == results.VaR && row.Level != nil {
			levels = append(levels, *row.Level)
		}
	}
	slices.Sort(levels)
	return levels
}

// LeadingLevel is Run.Level for a run whose job is not loaded, which can take long. It is 0 if the tables have no level.
func LeadingLevel(t *results.Tables, m *manifest.Manifest) float64 {
	outline := &job.Job{Levels: Levels(t)}
	if len(outline.Levels) == 0 {
		return 0
	}
	for _, limit := range t.Limits {
		if limit.Level != nil {
			outline.Limits = append(outline.Limits, job.Limit{Node: limit.Node, Level: *limit.Level})
		}
	}
	return leadingLevel(outline, m)
}
