package job

import (
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
)

// checkScenarios checks the names that scenarios use, so that these mistakes come with the file's others.
func (j *Job) checkScenarios(r *doc.Reader, n *names) {
	taken := unique{}
	for _, s := range j.file.Scenarios {
		at := s.At.Near("name")
		if s.Name == results.Base || s.Name == AllScenarios {
			r.Fail(at, "a scenario cannot be called %s: base is the job itself, and all means every scenario", s.Name)
		}
		taken.claim(r, at, s.Name)
		for _, e := range slices.Concat(s.Scale, s.Inflate) {
			checkHoldsRisks(r, n, e.At)
		}
		for _, e := range s.Multiply {
			checkHoldsRisks(r, n, e.At)
		}
		for _, e := range s.Risks {
			if kind := n.find(r, e.At, e.Name); kind != "" && kind != results.Risk {
				r.Fail(e.At, "%s is not a risk; scale, inflate and multiply act on a group or the total", doc.Quote(e.Name))
			}
			j.checkTableChange(r, e)
		}
		checkChanges(r, n, s)
		j.checkGiven(r, n, s)
		j.checkConditionPeriods(r, s)
		j.checkCoverChanges(r, s)
	}
}

func checkHoldsRisks(r *doc.Reader, n *names, at *doc.Node) {
	switch n.find(r, at, at.Key) {
	case results.Layer:
		r.Fail(at, "%s is a layer, which follows from its node; name a risk, a group or the total", doc.Quote(at.Key))
	case results.Treaty:
		r.Fail(at, "%s is a treaty; the scenario's key treaties changes its terms", doc.Quote(at.Key))
	}
}

func (j *Job) checkGiven(r *doc.Reader, n *names, s jobfile.Scenario) {
	d := s.DependenceOver(j.file.Dependence)
	if d != nil && d.Broken || j.file.Dependence != nil && j.file.Dependence.Broken {
		return
	}
	drivers := d.DriverNames()
	for _, e := range s.Given {
		kind, isDriver := n.kinds[e.Name], slices.Contains(drivers, e.Name)
		switch hasScore := kind == results.Risk || d.Group(e.Name) != nil; {
		case isDriver && hasScore:
			r.Fail(e.At, "%s is both a driver and a %s; rename one of them", doc.Quote(e.Name), kind)
		case isDriver || hasScore || j.file.RiskScoredAs(e.Name) != e.Name:
		case kind != "":
			r.Fail(e.At, "%s has no score of its own; a condition is on a driver or a risk, or on a group that is listed in dependence.groups", doc.Quote(e.Name))
		case n.complete:
			r.Unknown(e.At, "driver or risk", e.Name, func() []string { return append(d.DriverNames(), j.file.RiskNames()...) })
		}
	}
}
