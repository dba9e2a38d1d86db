package history

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// SavePage writes one HTML page with each job's charts and tables. It needs no other file.
func (h *History) SavePage(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return problem.At(path, 0, "is a folder; name a file in it")
	}
	for _, j := range h.Jobs {
		for _, r := range j.Runs {
			if run := (store.Run{Dir: r.Dir}); run.Holds(path) {
				return problem.At(path, 0, "is inside a run's folder, which must stay as its manifest lists it; choose a place beside it")
			}
		}
	}
	if err := disk.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	file, err := disk.Create(path)
	if err != nil {
		return err
	}
	if err := h.writePage(file); err != nil {
		file.Discard()
		return err
	}
	return file.Commit()
}

func (h *History) writePage(w io.Writer) error {
	page := report.History{Title: text.Counted(len(h.Jobs), "job"), Warnings: h.Warnings}
	var dates []string
	for _, j := range h.Jobs {
		figures := j.figureSheet()
		figures.Title = "Every run: " + figures.Title
		part := report.JobHistory{Title: j.title(), Finding: j.finding(), Sheets: []findings.Sheet{figures, j.limitSheet()}}
		if j.Runs[0].AsOf != j.Runs[len(j.Runs)-1].AsOf {
			part.Charts = []chart.Timeline{j.basisChart(), j.lossChart(), j.limitChart()}
		}
		page.Jobs = append(page.Jobs, part)
		for _, r := range j.Runs {
			dates = append(dates, r.AsOf)
		}
	}
	page.Subtitle = fmt.Sprintf("%s, from %s to %s.", text.Counted(len(dates), "run"), slices.Min(dates), slices.Max(dates))
	if only := h.Jobs[0]; len(h.Jobs) == 1 {
		if page.Title, page.Jobs[0].Title = only.Name, ""; only.Unit != "" {
			page.Subtitle += " Amounts in " + only.Unit + "."
		}
	}
	return report.WriteHistory(w, page)
}

// finding says where the latest run stands.
func (j *Job) finding() string {
	latest, scale := j.Runs[len(j.Runs)-1], j.scale()
	f := *latest.figure(j.basis())
	if f == nil {
		return fmt.Sprintf("The run of %s has no figures at %s.", latest.AsOf, text.Level(j.Level))
	}
	s := fmt.Sprintf("On %s, %s at %s is %s", latest.AsOf, findings.Label(j.basis(), nil), text.Level(j.Level), f.text(scale))
	if f.known() && j.Unit != "" {
		s += " " + j.Unit
	}
	switch {
	case f.Change == nil:
	case *f.Change == 0:
		s += ", as in the run before"
	default:
		s += fmt.Sprintf(", %s %s from the run before", map[bool]string{true: "up", false: "down"}[*f.Change > 0], scale.Amount(math.Abs(*f.Change)))
		if f.BeyondNoise != nil && *f.Noise > 0 {
			s += map[bool]string{true: ", which is beyond simulation noise", false: ", which is within simulation noise"}[*f.BeyondNoise]
		}
	}
	switch breaches := latest.breaches(); {
	case breaches > 0:
		return s + ". It breaches " + text.Counted(breaches, "limit") + "."
	case len(latest.Limits) > 0:
		return s + ". No limit is breached."
	}
	return s + "."
}

// series takes a figure from the last run of each date, since that corrects the others.
func (j *Job) series(name string, ink chart.Ink, of func(*Run) *Figure) chart.Series {
	s := chart.Series{Name: name, Ink: ink}
	for i, r := range j.Runs {
		if f := of(r); f.known() && (i+1 == len(j.Runs) || j.Runs[i+1].AsOf != r.AsOf) {
			date, _ := time.Parse(time.DateOnly, r.AsOf) // It was checked when the run was opened.
			s.Readings = append(s.Readings, chart.Reading{Date: date, Value: *f.Value, Low: *cmp.Or(f.Low, f.Value), High: *cmp.Or(f.High, f.Value)})
		}
	}
	return s
}

func (j *Job) measureSeries(measure string, ink chart.Ink) chart.Series {
	level := &j.Level
	if measure == results.Mean {
		level = nil
	}
	return j.series(findings.Label(measure, level), ink, func(r *Run) *Figure { return *r.figure(measure) })
}

func (j *Job) amountAxis() chart.Axis { return chart.Axis{Label: j.Unit, Format: j.scale().Number} }

func (j *Job) basisChart() chart.Timeline {
	name := Limit{Scenario: results.Base, Node: job.Total, Measure: j.basis(), Level: &j.Level}.name()
	limit := j.series("its limit", chart.Warm, func(r *Run) *Figure {
		if l, found := r.limit(name); found {
			return &Figure{Value: &l.Max}
		}
		return nil
	})
	limit.Bound = true
	return chart.Timeline{
		Description: "The total's " + findings.Label(j.basis(), nil) + " on each date. The pale bars are 95% intervals.",
		Y:           j.amountAxis(), Series: []chart.Series{j.measureSeries(j.basis(), chart.Main), limit},
	}
}

func (j *Job) lossChart() chart.Timeline {
	return chart.Timeline{
		Description: "The total's mean, VaR and ES. Capital is the gap between the mean and VaR.", Y: j.amountAxis(),
		Series: []chart.Series{j.measureSeries(results.ES, chart.Plum), j.measureSeries(results.VaR, chart.Main), j.measureSeries(results.Mean, chart.Green)},
	}
}

func (j *Job) limitChart() chart.Timeline {
	c := chart.Timeline{
		Description: "How much of each limit was used. Above 100% it is breached.",
		Y:           chart.Axis{Format: func(x float64) string { return text.Number(100*x) + "%" }},
	}
	inks := [mostLimits]chart.Ink{chart.Main, chart.Green, chart.Plum, chart.Gold, chart.Grey}
	names, _ := j.tightestLimits()
	for i, name := range names {
		c.Series = append(c.Series, j.series(name, inks[i], func(r *Run) *Figure {
			l, _ := r.limit(name)
			return &Figure{Value: l.Used}
		}))
	}
	if len(names) > 0 {
		full := j.series("fully used", chart.Warm, func(*Run) *Figure { return &Figure{Value: new(1.0)} })
		full.Bound = true
		c.Series = append(c.Series, full)
	}
	return c
}
