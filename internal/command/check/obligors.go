package check

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// obligor sums the risks that share one score.
type obligor struct {
	name       string
	risks      int
	mean, tail float64
	simulated  bool // the figures are only a guide to its size
}

// obligorSheet lists the largest obligors, among which a placeholder that was taken for a name stands out.
func obligorSheet(j *job.Job, laws func(risk int) source.Distribution, most int) findings.Sheet {
	level := slices.Max(j.Levels)
	var all []obligor
	position := map[string]int{}
	for i, written := range jobfile.Of(j).Risks {
		if written.Obligor == "" || written.Table != nil { // A catalogue shares a score too, but has a sheet of its own.
			continue
		}
		if _, met := position[written.Obligor]; !met {
			position[written.Obligor], all = len(all), append(all, obligor{name: written.Obligor})
		}
		o, loss := &all[position[written.Obligor]], laws(i)
		if loss == nil {
			loss, o.simulated = j.Risks[i].Loss, true
		}
		o.risks, o.mean, o.tail = o.risks+1, o.mean+loss.Mean(), o.tail+loss.ES(level)
	}
	shown := findings.Largest(all, min(most, len(all)), func(o obligor) float64 { return o.tail })
	sheet := findings.Sheet{
		Title: "Largest obligors", Subject: "obligor",
		Columns: []findings.Column{{Heading: "risks"}, {Heading: "mean"}, {Heading: "sum of " + findings.Label(results.ES, &level)}},
		Note:    cutShort(len(shown), len(all), "largest") + "The risks of an obligor share one score, so they move together.",
	}
	if j.Periods > 1 {
		sheet.Title += ", in one period"
	}
	for _, o := range shown {
		mean, tail := amount(o.mean), amount(o.tail)
		if o.simulated {
			mean, tail = needsRun, needsRun
		}
		sheet.Rows = append(sheet.Rows, row(o.name, text.Count(o.risks), mean, tail))
	}
	return sheet
}
