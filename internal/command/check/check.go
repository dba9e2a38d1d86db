// Package check explains a job without running it: its risks, the dependence that
// it implies, what a run will cost, and which risks its drivers leave independent.
package check

import (
	"context"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/loans"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/scenarios"
)

// Options say how much to explain, and where the run would be.
type Options struct {
	All     bool // no sheet is cut to a screenful
	Workers int
	Dir     string // that the run would be written under
}

// Explanation is what there is to say of a valid job.
type Explanation struct {
	Sheets   []findings.Sheet
	Warnings []string // beyond those of loading the job
}

// Explain describes the base case, which is the first, and what the others change.
// It simulates only the few blocks that it times, and for a precision the pilots, if they are quick.
func Explain(ctx context.Context, cases []scenarios.Case, o Options) (*Explanation, error) {
	base := cases[0].Job
	sizes, laws := sizesOf(base), loans.OnePeriod(base)
	dependence, dependenceWarnings, err := dependenceSheets(ctx, base, sizes, o)
	if err != nil {
		return nil, err
	}
	cost, costWarnings, err := costSheet(ctx, cases, o)
	if err != nil {
		return nil, err
	}
	return &Explanation{
		Sheets: slices.Concat([]findings.Sheet{
			riskSheet(base, laws, sizes, o.rows(mostRisks)),
			obligorSheet(base, laws, o.rows(mostObligors)),
			tagSheet(base),
			transitionSheet(base),
			ratingSheet(base),
			occurrenceSheet(base, o.rows(mostLayers)),
			stacked(findings.ProgrammeSheet(base, o.rows(mostLayers))),
			layerSheet(base, o.rows(mostLayers)),
		}, dependence, []findings.Sheet{
			scenarioSheet(cases),
			cost,
		}),
		Warnings: append(dependenceWarnings, costWarnings...),
	}, nil
}

// The rows that each sheet may take without Options.All.
const (
	mostRisks    = 40
	mostObligors = 5
	mostLayers   = 15
	mostDrivers  = 15
	mostPairs    = 21 // those of seven risks
)

func (o Options) rows(most int) int {
	if o.All {
		return math.MaxInt
	}
	return most
}

// Warnings gathers those of loading the cases, without repeats.
func Warnings(cases []scenarios.Case) []string {
	var all []string
	for _, c := range cases {
		for _, warning := range c.Job.Warnings {
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
	}
	return all
}

func row(name string, texts ...string) findings.Row {
	r := findings.Row{Name: name}
	for _, t := range texts {
		r.Cells = append(r.Cells, findings.Cell{Text: t})
	}
	return r
}

func cutShort(shown, all int, which string) string {
	if shown >= all {
		return ""
	}
	return "These are the " + text.Count(shown) + " " + which + " of " + text.Count(all) + "; --all shows the rest. "
}
