package findings

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Views names the scenarios whose occurrences are shown: gross and then base, or base alone.
func (r *Run) Views() []string {
	if r.Reinsured() {
		return []string{results.Gross, results.Base}
	}
	return []string{results.Base}
}

// ViewName says whether a view is gross or net, and is empty for a job without treaties.
func (r *Run) ViewName(view string) string {
	switch {
	case !r.Reinsured():
		return ""
	case view == results.Base:
		return "net"
	}
	return "gross"
}

// withOccurrences returns the nodes that have a largest occurrence.
func (r *Run) withOccurrences() map[string]bool {
	has := map[string]bool{}
	for i := range r.tables.Measures {
		if row := &r.tables.Measures[i]; row.Measure == results.VaROccurrence {
			has[row.Node] = true
		}
	}
	return has
}

// OccurrenceSheet sets each node's largest loss of the year (OEP) beside its sum for the year (AEP).
func (r *Run) OccurrenceSheet(most int) Sheet {
	has := r.withOccurrences()
	nodes, all := r.outline(most, func(n *Node) bool { return has[n.Path()] })
	sheet := Sheet{
		Title: "The largest occurrence and the whole year, once in " + Years(r.ReturnPeriod(r.Level)), Subject: "node",
		Note: "OEP is the VaR of the year's largest claim or event. AEP is that of the year's sum, with any losses that are not occurrences. " +
			restOfOutline(nodes, all),
	}
	if r.Job.Periods > 1 {
		sheet.Note = "Here a year stands for all " + text.Counted(r.Job.Periods, "period") + ". " + sheet.Note
	}
	for _, n := range nodes {
		sheet.Rows = append(sheet.Rows, n.row())
	}
	for _, view := range r.Views() {
		sheet.Columns = append(sheet.Columns, r.viewColumns(view)...)
		figures := r.FiguresIn(view, nodes...)
		for i, n := range nodes {
			for _, measure := range []string{results.VaROccurrence, results.VaR} {
				sheet.Rows[i].Cells = append(sheet.Rows[i].Cells, Cell{Text: figures.Of(n.Path(), measure).Marked(r.Scale)})
			}
		}
	}
	sheet.explainMarks(marksNote)
	return sheet
}

func (r *Run) viewColumns(view string) []Column {
	return []Column{{Heading: "OEP", Over: r.ViewName(view)}, {Heading: "AEP", Over: r.ViewName(view)}}
}

// LargestOfOccurrences returns the node with the highest gross OEP among those made of occurrences
// alone, or nil. For any other node, AEP would mostly show the losses that OEP leaves out.
func (r *Run) LargestOfOccurrences() *Node {
	has, mixed := r.withOccurrences(), map[*Node]bool{}
	for _, risk := range r.Select(results.Risk) {
		for n := risk; !has[risk.Path()] && n != nil && !mixed[n]; n = n.parent {
			mixed[n] = true
		}
	}
	nodes, _ := r.outline(math.MaxInt, func(n *Node) bool { return has[n.Path()] && !mixed[n] })
	if len(nodes) == 0 {
		return nil
	}
	figures := r.FiguresIn(r.Views()[0], nodes...)
	return Largest(nodes, 1, func(n *Node) float64 { return figures.Of(n.Path(), results.VaROccurrence).Value })[0]
}

// ExceedanceCurves returns a node's OEP and AEP curves in a scenario, each with its losses rising.
func (r *Run) ExceedanceCurves(scenario, node string) (oep, aep []results.CurvePoint) {
	pick := func(points []results.CurvePoint) (curve []results.CurvePoint) {
		for _, p := range points {
			if p.Scenario == scenario && p.Node == node {
				curve = append(curve, p)
			}
		}
		sortFalling(curve, func(p results.CurvePoint) float64 { return p.Probability })
		return curve
	}
	return pick(r.tables.OccurrenceCurve), pick(r.tables.Curve)
}

// ReturnPeriodSheet is a node's OEP and AEP at the return periods that catastrophe reports quote.
func (r *Run) ReturnPeriodSheet(n *Node) Sheet {
	sheet := Sheet{Title: "Return periods of " + n.Path(), Subject: "once in", Note: "These are read off the curves, and are rougher than the figures at the job's own levels."}
	var curves [][]results.CurvePoint
	for _, view := range r.Views() {
		oep, aep := r.ExceedanceCurves(view, n.Path())
		sheet.Columns, curves = append(sheet.Columns, r.viewColumns(view)...), append(curves, oep, aep)
	}
	for _, years := range []float64{10, 20, 50, 100, 200, 250, 500, 1000} {
		row := Row{Name: text.Number(years) + " years"}
		for _, curve := range curves {
			if i := slices.IndexFunc(curve, func(p results.CurvePoint) bool { return math.Abs(p.ReturnPeriod/years-1) < 1e-6 }); i >= 0 {
				row.Cells = append(row.Cells, Cell{Text: r.Scale.Amount(curve[i].Loss)})
			}
		}
		if len(row.Cells) == len(curves) {
			sheet.Rows = append(sheet.Rows, row)
		}
	}
	return sheet
}
