package job

import (
	"github.com/riskagg/aggregate/copula"
	doc "github.com/riskagg/aggregate/internal/document"
	"github.com/riskagg/aggregate/internal/jobfile"
)

// Source returns the job as it was written. It serves this module's own packages, and is read-only.
func (j *Job) Source() *jobfile.Job { return j.file }

// Derive builds the job that has the risks and dependence of a changed copy of
// Source, under some conditions. It shares with j whatever is unchanged. Like
// Source, it serves this module's own packages; others use package scenarios.
func (j *Job) Derive(changed *jobfile.Job, given []copula.Condition) (*Job, error) {
	derived := *j
	derived.file = changed
	r := &doc.Reader{}
	derived.buildRisks(r, j)
	derived.buildDependence(r, j, given)
	if err := r.Err(); err != nil {
		return nil, err
	}
	derived.warnOfMarginals(r, j)
	derived.Warnings = r.Warnings
	return &derived, nil
}
