package fit

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
)

// mostDrawn keeps the page to a few megabytes.
const mostDrawn = 60

// page is the report: the fits in plots, by which a person can judge them.
func (m *Model) page() report.Fit {
	p := report.Fit{
		Title: filepath.Base(m.data.Source), Warnings: m.Warnings(),
		Subtitle: text.Counted(len(m.risks), "column") + " of " + text.Counted(m.data.Rows(), m.data.Transform.Noun()),
	}
	if m.calendar != nil {
		p.Subtitle, p.Summary = m.describeList(), m.cellSheet()
	}
	drawn := m.risks
	if len(drawn) > mostDrawn {
		drawn = findings.Largest(drawn, mostDrawn, func(r risk) float64 { _, figures := r.figures(); return figures[0] })
		p.Subtitle += fmt.Sprintf("; only the %d largest %ss are drawn", mostDrawn, m.noun())
	}
	for _, r := range drawn {
		candidates := r.candidates(len(r.Fits))
		for _, row := range candidates.Rows { // a line may break only between parameters
			last := &row.Cells[len(row.Cells)-1]
			last.Text = strings.ReplaceAll(strings.ReplaceAll(last.Text, " ", "\u00a0"), ",\u00a0", ", ")
		}
		part := report.FitPart{Title: r.Name, Finding: "Fitted as " + r.finding() + ".", Panels: r.plots(), Sheets: []findings.Sheet{candidates, r.evidence()}}
		if r.cell != nil {
			part.Finding += " Losses a year: " + r.frequency() + "."
			part.Panels = append(part.Panels, m.countPlot(r))
		}
		part.Panels = slices.DeleteFunc(append(part.Panels, r.thresholdPlot()), func(p chart.Panel) bool { return len(p.Dots) == 0 })
		p.Parts = append(p.Parts, part)
	}
	if m.copulas != nil {
		p.Parts = append(p.Parts, report.FitPart{Title: "Dependence", Finding: "Fitted as " + m.copulaFinding() + ".", Sheets: []findings.Sheet{m.copulaSheet()}})
	} else if m.independence != "" {
		p.Parts = append(p.Parts, report.FitPart{Title: "Dependence", Finding: "The cells are taken as independent, since " + m.independence + "."})
	}
	return p
}
