package job

import (
	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
)

// source is embedded under this name, which keeps the field unexported.
type source = jobfile.Source[*Job]

func (j *Job) setFile(file *jobfile.Job) {
	j.file, j.source = file, jobfile.NewSource(file, derive)
}

// derive is a [jobfile.Deriver].
func derive(base *Job, changed *jobfile.Job, given []copula.Condition) (*Job, error) {
	derived := *base
	changed.Conditions = given
	derived.setFile(changed)
	r := &doc.Reader{}
	derived.buildRisks(r, base)
	derived.checkCredit(r, true)
	derived.checkPeriods(r)
	derived.markOccurrences(r, base)
	derived.rebuildCovers(r)
	derived.buildDependence(r, base, given)
	derived.checkClaimsUnderConditions(r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	derived.warnOfMarginals(r, base)
	derived.warnOfAssumptions(r, base)
	derived.Warnings = r.Warnings
	changed.ForgetPlainLoans(base.file)
	return &derived, nil
}
