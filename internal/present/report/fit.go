package report

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
)

//go:embed fit.html
var fitLayout string

// Fit is a page about a model that was fitted to data, in the style of a run's report.
type Fit struct {
	Title, Subtitle string
	Summary         findings.Sheet
	Warnings        []string
	Parts           []FitPart
}

// FitPart is the part of the page about one risk, or about the dependence.
type FitPart struct {
	Title, Finding string
	Panels         []chart.Panel // Their descriptions are their captions.
	Sheets         []findings.Sheet
}

// WriteFit writes the page.
func WriteFit(w io.Writer, f Fit) error {
	p := page{Style: template.CSS(style), Name: clean(f.Title), Model: clean(f.Subtitle)}
	p.Answer.Tables = tables(f.Summary)
	for _, part := range f.Parts {
		s := section{Title: clean(part.Title), Finding: clean(part.Finding), Tables: tables(part.Sheets...)}
		var panels figure
		for _, panel := range part.Panels {
			panels.Panels = append(panels.Panels, figure{SVG: panel.SVG(), Caption: panel.Description})
		}
		if panels.Panels != nil {
			s.Figures = []figure{panels}
		}
		p.Sections = append(p.Sections, s)
	}
	return p.writeIn(w, fitLayout, f.Warnings)
}
