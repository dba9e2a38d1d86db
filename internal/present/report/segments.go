package report

import (
	"fmt"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/results"
)

const (
	mostTags     = 8
	mostDrawn    = 3 // tags with a chart
	mostSegments = 15
	mostObligors = 20
)

// concentrations shows the total's split by each tag, and the largest obligors.
func (r writer) concentrations() section {
	sheets, obligors := r.SplitSheets(mostTags, mostSegments), r.ObligorSheet(mostObligors)
	if len(sheets) == 0 && len(obligors.Rows) == 0 {
		return section{}
	}
	s := section{ID: "concentrations", Title: "Concentrations", Tables: tables(append(sheets, obligors)...)}
	var largest []string
	for _, split := range r.Splits() {
		// A tag with many values has only an allocation, and one value is no split.
		if len(s.Figures) == mostDrawn || len(split.Segments) < 2 || !split.Segments[0].Own(results.VaR).Known {
			continue
		}
		shown := findings.LargestBy(r.Basis(), split.Segments, mostParts)
		s.Figures = append(s.Figures, r.splitFigure(split, shown))
		allocated := shown[0].Allocated(r.Basis()).Value
		if share := r.ShareOf(r.Basis(), allocated); allocated > 0 && share != "" {
			largest = append(largest, fmt.Sprintf("%s by %s (%s)", name(shown[0].Name()), name(split.Tag), share))
		}
	}
	if largest != nil {
		s.Finding = "The largest share of the " + findings.Label(r.Basis(), nil) + " is that of " + strings.Join(largest, ", and of ") + "."
	}
	return s
}

func (r writer) splitFigure(split findings.Split, shown []*findings.Node) figure {
	basis := r.Basis()
	rows := chart.Rows{
		Description: "Stand-alone against allocated " + r.label(basis) + " by " + name(split.Tag),
		Axis:        r.amounts(r.label(basis) + " by " + name(split.Tag)),
		Rule:        new(0.0),
	}
	for _, segment := range shown {
		own := segment.Own(basis)
		rows.Rows = append(rows.Rows, chart.Row{Name: segment.Name(), Bars: []chart.Bar{
			{To: own.Value, Ink: chart.Grey, Label: own.Marked(r.Scale)},
			r.allocatedBar(segment.Allocated(basis)),
		}})
	}
	f := figure{Legend: []key{{chart.Grey, "on its own"}, {chart.Main, "allocated"}}, SVG: rows.SVG()}
	if len(shown) < len(split.Segments) {
		f.Caption = fmt.Sprintf("These are the %d largest of %d.", len(shown), len(split.Segments))
	}
	return f
}
