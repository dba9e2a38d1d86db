package job

import (
	"cmp"
	"math"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	// mostYearsInAll is 4 GB of tables.
	mostYearsInAll = 1_000_000_000
	// leastYearsUnderCondition is how many of a group's years must be expected to meet a
	// condition. With so many, the chance that too few do for rejection to end is nil.
	leastYearsUnderCondition = 50
)

// Presample is how many years are simulated ahead to be ranked, for each group with
// a dependence of its own and for each risk whose occurrences are needed.
func (j *Job) Presample() int {
	if j.file == nil {
		return 0
	}
	return int(j.file.RankedYears(j.Draws))
}

func (j *Job) checkPresample(r *doc.Reader) {
	if tables := j.file.RankedTables; tables*int64(j.file.Presample) > mostYearsInAll {
		r.Fail(j.file.At.Get("presample"), "%s years for each of %s groups and risks are more than the limit of %s in all",
			text.Count(j.file.Presample), text.Count(tables), text.Count(mostYearsInAll))
	}
}

// checkYearsUnderConditions refuses conditions that too few of a group's ranked years would meet.
func (j *Job) checkYearsUnderConditions(r *doc.Reader, outer, inner []copula.Condition) {
	for _, c := range outer {
		if !c.Driver && j.file.Dependence.Group(c.Name) != nil {
			j.checkYears(r, c.Name, shareOfYears(c))
		}
	}
	if len(inner) > 0 {
		probability, _ := j.Dependence.Sampler.Given()
		j.checkYears(r, inner[0].Name, probability)
	}
}

// checkClaimsUnderConditions does the same for the ranked years of compounds and event tables.
func (j *Job) checkClaimsUnderConditions(r *doc.Reader) {
	if r.Failures() > 0 {
		return
	}
	for i, risk := range j.Risks {
		if risk.Occurrences && risk.Family != catalogue.YearTable {
			for _, c := range j.file.ConditionsOn(i) {
				j.checkYears(r, c.Name, shareOfYears(c))
			}
		}
	}
}

// shareOfYears is the share of them that meet a condition, or that lie beyond its level.
func shareOfYears(c copula.Condition) float64 {
	if c.At != 0 {
		return min(c.At, 1-c.At)
	}
	return cmp.Or(c.Below, 1) - c.Above
}

func (j *Job) checkYears(r *doc.Reader, name string, share float64) {
	if years := share * float64(j.Presample()); years < leastYearsUnderCondition*(1-1e-9) {
		r.Fail(j.file.Given, "the condition on %s rests on about %s of the %s years that are ranked, and needs %d; set presample to %s or more",
			doc.Quote(name), text.Number(math.Round(years)), text.Count(j.Presample()), leastYearsUnderCondition, text.Number(math.Ceil(leastYearsUnderCondition/share*(1-1e-9))))
	}
}
