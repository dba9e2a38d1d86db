package report

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
)

//go:embed history.html
var historyLayout string

// History is a page about many runs, in the style of a run's report.
type History struct {
	Title, Subtitle string
	Jobs            []JobHistory
	Warnings        []string
}

// JobHistory is the part of the page about one job.
type JobHistory struct {
	Title, Finding string
	Charts         []chart.Timeline // Their descriptions are their captions.
	Sheets         []findings.Sheet
}

// WriteHistory writes the page.
func WriteHistory(w io.Writer, h History) error {
	p := page{Style: template.CSS(style), Name: clean(h.Title), Model: clean(h.Subtitle)}
	for _, j := range h.Jobs {
		s := section{Title: clean(j.Title), Finding: clean(j.Finding), Tables: tables(j.Sheets...)}
		for _, c := range j.Charts {
			f := figure{SVG: c.SVG(), Caption: clean(c.Description)}
			for _, series := range c.Series {
				if len(series.Readings) > 0 {
					f.Legend = append(f.Legend, key{series.Ink, clean(series.Name)})
				}
			}
			if f.SVG != "" {
				s.Figures = append(s.Figures, f)
			}
		}
		p.Sections = append(p.Sections, s)
	}
	return p.writeIn(w, historyLayout, h.Warnings)
}

// writeIn writes a page that is not a run's report, in a layout of its own.
func (p page) writeIn(w io.Writer, own string, warnings []string) error {
	if len(warnings) > 0 {
		p.Answer.Notices = []notice{{Class: "warning", Title: "Warnings", Lines: warnings}}
	}
	// The report's layout defines how a figure is set.
	t, err := template.New("report").Funcs(template.FuncMap{"safe": clean}).Parse(layout)
	if err == nil {
		t, err = t.New("own").Parse(own)
	}
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
