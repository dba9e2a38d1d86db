package check

import (
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// reach sums up the risks that load on a driver.
type reach struct {
	risks       int
	least, most float64 // of their loadings
	high, low   int     // how many lose at that end of the driver
}

func driverSheet(j *job.Job, most int) findings.Sheet {
	dependence := jobfile.Of(j).Dependence
	if dependence == nil {
		return findings.Sheet{}
	}
	shown := dependence.Drivers[:min(len(dependence.Drivers), most)]
	sheet := findings.Sheet{
		Title: "Drivers", Subject: "driver",
		Columns: []findings.Column{
			{Heading: "loads on", Words: true}, {Heading: "risks"}, {Heading: "their loadings"}, {Heading: "they lose when it is", Words: true},
			{Heading: "persistence"},
		},
		Note: cutShort(len(shown), len(dependence.Drivers), "first") + "Only the risks that load on a driver directly are counted.",
	}
	reaches := reachesOf(j)
	for _, d := range shown {
		var parents []string
		for _, l := range d.Loadings {
			parents = append(parents, l.Driver+" "+coefficient(l.Coefficient()))
		}
		r, persistence := reaches[d.Name], ""
		if jobfile.Of(j).Periods > 1 {
			persistence = coefficient(dependence.PersistenceOf(d))
		}
		sheet.Rows = append(sheet.Rows, row(d.Name, text.List(parents, 3), text.Count(r.risks), r.loadings(), r.badEnd(), persistence))
	}
	return sheet
}

func reachesOf(j *job.Job) map[string]reach {
	reaches := map[string]reach{}
	for i := range j.Risks {
		for _, l := range jobfile.Of(j).LoadingsOf(i) {
			value, r := l.Coefficient(), reaches[l.Driver]
			if value == 0 {
				continue
			}
			if r.risks == 0 {
				r.least, r.most = value, value
			}
			r.risks, r.least, r.most = r.risks+1, min(r.least, value), max(r.most, value)
			if falls := j.Risks[i].Loss.Falls() && !j.Dependence.BetweenLosses; falls == (value > 0) {
				r.low++
			} else {
				r.high++
			}
			reaches[l.Driver] = r
		}
	}
	return reaches
}

func (r reach) loadings() string {
	if r.risks == 0 {
		return ""
	}
	return span(r.least, r.most)
}

func (r reach) badEnd() string {
	switch {
	case r.risks == 0:
		return ""
	case r.low == 0:
		return "high"
	case r.high == 0:
		return "low"
	}
	return "high (" + text.Count(r.high) + "), low (" + text.Count(r.low) + ")"
}

func coefficient(x float64) string { return text.Fixed(x, 3) }

func span(least, most float64) string {
	if coefficient(least) == coefficient(most) {
		return coefficient(least)
	}
	return coefficient(least) + " to " + coefficient(most)
}
