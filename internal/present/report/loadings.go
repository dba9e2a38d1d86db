package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// loadingSheet is a driver model: what each driver and each of the largest risks loads on.
func (r writer) loadingSheet(j *job.Job) findings.Sheet {
	source := jobfile.Of(j)
	if source.Dependence == nil || len(source.Dependence.Drivers) == 0 {
		return findings.Sheet{}
	}
	sheet := findings.Sheet{
		Title:   "Loadings",
		Subject: "name",
		Columns: []findings.Column{{Heading: "kind", Words: true}, {Heading: "loads on", Words: true}},
		Note:    "Loadings act on scores: a default comes at a low one. An asset correlation is shown as its square root.",
	}
	drivers := source.Dependence.Drivers
	for _, d := range drivers[:min(len(drivers), mostDrivers)] {
		sheet.Rows = append(sheet.Rows, findings.Row{Name: d.Name, Cells: cells("driver", listLoadings(d.Loadings))})
	}
	for _, i := range r.shownMembers(j, mostRisks) {
		risk, kind := source.Risks[i], "risk"
		if jobfile.Of(r.Job).Dependence.Group(risk.Name) != nil {
			kind = "group"
		}
		sheet.Rows = append(sheet.Rows, findings.Row{Name: risk.Name, Cells: cells(kind, listLoadings(source.LoadingsOf(i)))})
	}
	if source.Dependence.DriverRho != nil {
		sheet.Note += " The drivers that load on nothing are correlated, by driver_rho in job.yaml."
	}
	if len(sheet.Rows) < len(drivers)+len(source.Risks) {
		sheet.Note += " These are the first drivers and the largest risks; job.yaml has them all."
	}
	return sheet
}

// listLoadings gives "economy 0.700 and rates -0.200", the largest first.
func listLoadings(loadings []jobfile.Loading) string {
	const most = 5
	var terms []string
	for _, l := range slices.SortedStableFunc(slices.Values(loadings), func(a, b jobfile.Loading) int {
		return cmp.Compare(math.Abs(b.Coefficient()), math.Abs(a.Coefficient()))
	}) {
		terms = append(terms, l.Driver+" "+text.Fixed(l.Coefficient(), 3))
	}
	return cmp.Or(text.List(terms, most), "nothing")
}
