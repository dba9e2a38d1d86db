package jobfile

import "github.com/riskagg/aggregate/marginals"

// Exposure returns a loan's exposure as it was written, and whether it has one.
func (risk *Risk) Exposure() (float64, bool) {
	if risk.Marginal == plainLoan {
		return risk.exposure, true
	}
	exposure, given := risk.Marginal.Numbers["exposure"]
	return exposure, given
}

// plainLoan stands for the marginal of every loan that ForgetPlainLoans has seen to.
var plainLoan = &marginals.Spec{Family: LoanFamily}

// ForgetPlainLoans drops the written marginals of loans that have only an exposure, an LGD and
// a PD, which are a third of such a book's memory. Call it once their losses are built: those
// then say all that there is. It does nothing where a later period needs the numbers, or a scenario
// does. For a scenario's own job, base is the job that it changes, whose risks are left alone.
func (j *Job) ForgetPlainLoans(base *Job) {
	if base == nil && len(j.Scenarios) > 0 || j.Periods > 1 {
		return
	}
	for i, risk := range j.Risks {
		if base != nil && risk == base.Risks[i] {
			continue
		}
		s := risk.Marginal
		if s.Family == LoanFamily && s.Rating == "" && len(s.Numbers) == 3 && has(s, "exposure") && has(s, "lgd") && has(s, "pd") {
			risk.Marginal, risk.exposure = plainLoan, s.Numbers["exposure"]
			if row, inTable := risk.Origin.(rowOrigin); inTable {
				risk.Origin = Under{row.reader.entry.At} // A row would keep its whole table in memory.
			}
		}
	}
}
