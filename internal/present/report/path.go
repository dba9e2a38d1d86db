package report

import (
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/results"
)

const (
	mostPeriods   = 20
	mostFanLevels = 6
)

// path shows how the loss of a job with several periods builds up.
func (r writer) path() section {
	sheet := r.PathSheet(mostPeriods)
	if len(sheet.Rows) == 0 {
		return section{}
	}
	sheet.Title = "Period by period"
	leading := r.Path(results.Base, results.VaR, r.Level)
	finding := fmt.Sprintf("%s goes from %s after the first period to %s after all %d.",
		r.label(results.VaR), r.money(leading[0].Value), r.money(leading[len(leading)-1].Value), len(leading))
	return section{ID: "path", Title: "How the loss builds up", Finding: finding, Figures: []figure{r.fan()}, Tables: tables(sheet)}
}

func (r writer) fan() figure {
	fan := chart.Fan{Description: "The total's loss up to each period", Y: r.amounts("loss so far")}
	// add returns the path's values, or nil if it has none because the tail is too heavy.
	add := func(measure string, level *float64, path chart.Path) []float64 {
		at := 0.0
		if level != nil {
			at = *level
		}
		figures := r.Path(results.Base, measure, at)
		for _, f := range figures {
			if !f.Known {
				return nil
			}
			path.Values = append(path.Values, f.Value)
		}
		path.Label = findings.Label(measure, level) + ": " + figures[len(figures)-1].Text(r.Scale)
		fan.Paths = append(fan.Paths, path)
		return path.Values
	}
	centre := add(results.Mean, nil, chart.Path{Ink: chart.Text, Leads: true})
	if centre == nil {
		centre = make([]float64, r.Job.Periods)
	}
	levels := r.Job.Levels
	if len(levels) > mostFanLevels {
		levels = slices.Compact(slices.Sorted(slices.Values([]float64{levels[0], levels[len(levels)/2], r.Level, levels[len(levels)-1]})))
	}
	// The outermost bands are the palest, and are drawn first so that the others cover them.
	var inner []chart.Band
	for k := range levels {
		band := chart.Band{Ink: chart.Soft, From: centre, To: add(results.VaR, &levels[k], chart.Path{Ink: chart.Main, Leads: levels[k] == r.Level})}
		if k == len(levels)-1 || k == 0 && levels[k] < 0.5 {
			band.Ink = chart.Wash
			fan.Bands = append(fan.Bands, band)
		} else {
			inner = append(inner, band)
		}
	}
	fan.Bands = append(fan.Bands, inner...)
	add(results.ES, &r.Level, chart.Path{Ink: chart.Warm, Dashed: true})
	return figure{SVG: fan.SVG(), Caption: "Each line is a figure of the loss up to that period, not the course of one draw."}
}
