package check

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// shownLevels keeps the risks' sheet within the page. The highest are shown.
const shownLevels = 2

// needsRun stands for a figure that only draws can give.
const needsRun = "needs a run"

// sizes ranks the risks, by how far their ES at the highest level lies above their
// median. Unlike capital that is not 0 for a loan that rarely defaults.
type sizes []float64

func sizesOf(j *job.Job) sizes {
	s := make(sizes, len(j.Risks))
	for i, risk := range j.Risks {
		s[i] = risk.Loss.ES(slices.Max(j.Levels)) - risk.Loss.VaR(0.5)
	}
	return s
}

// largest returns up to most risks, in the job's order.
func (s sizes) largest(most int) []int {
	risks := make([]int, len(s))
	for i := range risks {
		risks[i] = i
	}
	if len(risks) > most {
		risks = findings.Largest(risks, most, func(i int) float64 { return s[i] })
		slices.Sort(risks)
	}
	return risks
}

func riskSheet(j *job.Job, laws func(risk int) source.Distribution, s sizes, most int) findings.Sheet {
	shown, levels := s.largest(most), j.Levels[max(0, len(j.Levels)-shownLevels):]
	sheet := findings.Sheet{
		Title: "Each risk alone", Subject: "risk",
		Columns: []findings.Column{{Heading: "mean"}, {Heading: "sd"}},
		Note:    cutShort(len(shown), len(j.Risks), "largest") + "A positive amount is a loss. Nothing here is simulated.",
	}
	if j.Periods > 1 {
		sheet.Title += ", in one period"
	}
	if len(j.Treaties) > 0 {
		sheet.Title += ", gross of treaties"
	}
	for _, level := range levels {
		sheet.Columns = append(sheet.Columns, findings.Column{Heading: findings.Label(results.VaR, &level)})
	}
	sheet.Columns = append(sheet.Columns, findings.Column{Heading: "distribution", Words: true, Wide: true})
	for _, i := range shown {
		loss := laws(i)
		if loss == nil {
			sheet.Rows = append(sheet.Rows, row(j.Risks[i].Name, append(slices.Repeat([]string{needsRun}, 2+len(levels)), j.Describe(i))...))
			continue
		}
		cells := []string{amount(loss.Mean()), amount(loss.SD())}
		for _, level := range levels {
			cells = append(cells, amount(loss.VaR(level)))
			if j.Risks[i].Family == "event_table" {
				cells[len(cells)-1] = needsRun // Its Loss has only the true mean and sd.
			}
		}
		sheet.Rows = append(sheet.Rows, row(j.Risks[i].Name, append(cells, j.Describe(i))...))
	}
	return sheet
}

func amount(x float64) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return findings.NotFinite
	}
	return text.Amount(x)
}

func layerSheet(j *job.Job, most int) findings.Sheet {
	shown := j.Layers[:min(len(j.Layers), most)]
	sheet := findings.Sheet{
		Title: "Layers", Subject: "layer",
		Columns: []findings.Column{
			{Heading: "of", Words: true}, {Heading: "attach"}, {Heading: "limit"}, {Heading: "share"}, {Heading: "the total is", Words: true},
		},
		Note: cutShort(len(shown), len(j.Layers), "first"),
	}
	for _, l := range shown {
		limit, effect := text.Number(l.Limit), "unchanged"
		if math.IsInf(l.Limit, 1) {
			limit = "none"
		}
		if l.Ceded {
			effect = "net of the payout"
		}
		sheet.Rows = append(sheet.Rows, row(l.Name, l.Of, text.Number(l.Attach), limit, text.Level(l.Share), effect))
	}
	return sheet
}
