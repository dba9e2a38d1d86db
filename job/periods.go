package job

import (
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
)

// maxSummedRisks bounds the risks whose running sums each worker keeps, at 4 kB each. Loans need none.
const maxSummedRisks = 100_000

// DrawsPerYear turns a chance in one draw into a chance a year: a draw spans Periods periods.
func (j *Job) DrawsPerYear() float64 {
	return j.PeriodsPerYear / float64(max(j.Periods, 1))
}

// checkPeriods refuses what cannot be summed over several periods.
func (j *Job) checkPeriods(r *doc.Reader) {
	if j.Periods <= 1 {
		return
	}
	summed := 0
	for i, risk := range j.Risks {
		if risk.Loss != nil && risk.Loss.Marginal().IsTime() {
			r.Fail(j.file.Risks[i].Origin.Place("marginal"), "a default_time already spans all time, and cannot be summed over periods; use the family default with a pd for one period")
			return
		}
		if risk.Family != jobfile.LoanFamily && risk.Family != jobfile.MigrationFamily {
			summed++
		}
	}
	if summed > maxSummedRisks {
		r.Fail(j.file.At.Get("periods"), "the job has %s risks that are not loans, and over several periods the limit is %s", text.Count(summed), text.Count(maxSummedRisks))
	}
}

// checkConditionPeriods holds a scenario's conditions to the job's periods, with one for each name in each.
func (j *Job) checkConditionPeriods(r *doc.Reader, s jobfile.Scenario) {
	type key struct {
		name   string
		period uint64
	}
	seen := map[key]bool{}
	for _, e := range s.Given {
		k := key{e.Name, max(e.Value.Period, 1)}
		if k.period > uint64(max(j.Periods, 1)) {
			r.Fail(e.At, "the condition is on period %d, and the job has %s; set periods at the top of the job", k.period, text.Counted(max(j.Periods, 1), "period"))
		} else if seen[k] {
			r.Fail(e.At, "there are two conditions on period %d; give each its own period, or join them in one", k.period)
		}
		seen[k] = true
	}
}
