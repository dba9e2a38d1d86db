package findings

import (
	"math"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// PlainDraws returns how many plain draws a run is worth at a level: for a run without weights, its draws.
func PlainDraws(m *manifest.Manifest, level float64) float64 {
	if m.Sampling != nil {
		for _, equivalent := range m.Sampling.EquivalentDraws {
			if equivalent.Level == level {
				return equivalent.PlainDraws
			}
		}
	}
	return float64(m.Draws)
}

// CountedDraws gives "200,000 draws", or "200,000 weighted draws".
func CountedDraws(m *manifest.Manifest) string {
	if m.IsWeighted() {
		return text.Counted(m.Draws, "weighted draw")
	}
	return text.Counted(m.Draws, "draw")
}

// plannedDraws says what a job that has not run asks for.
func plannedDraws(j *job.Job) string {
	kind := "draw"
	if j.Sampling == job.TailSampling {
		kind = "weighted draw"
	}
	if j.Precision > 0 {
		return kind + "s to a precision of " + text.Number(100*j.Precision) + "%"
	}
	return text.Counted(j.Draws, kind)
}

// Draws is the number in each scenario. Under a precision it is not the job's.
func (r *Run) Draws() int64 {
	return r.manifest.Draws
}

// SamplingNote says what the weights gained and what precision was reached. It is empty for a plain run of so many draws.
func (r *Run) SamplingNote() string {
	var sheet Sheet
	s := r.manifest.Sampling
	if s == nil {
		return ""
	}
	// A run in which tail sampling could not help has a warning instead.
	if equivalent := PlainDraws(r.manifest, r.Level); math.Abs(equivalent/float64(r.Draws())-1) > 0.05 {
		sheet.addNote("Plain sampling would take about " + text.Roughly(equivalent) + " draws to give VaR at " + text.Level(r.Level) +
			" this interval, " + text.Roughly(equivalent/float64(r.Draws())) + " times as many.")
	}
	if s.Reached != nil {
		sheet.addNote("The precision reached is " + text.Roughly(100**s.Reached) + "%, where " + text.Number(100*s.Precision) + "% was asked for.")
	}
	return sheet.Note
}
