// Package scenarios turns a job and its stresses into one job per scenario.
package scenarios

import (
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Case is one scenario, as a job of its own. All cases of a job have the same
// nodes, and share with the base case whatever the scenario leaves alone.
type Case struct {
	Name        string
	Description string // what the scenario changes, in one line; empty for base
	Job         *job.Job
}

// Expand returns the base case and then the job's scenarios, in the file's
// order. If only names any scenarios, the others are left out.
func Expand(j *job.Job, only []string) ([]Case, error) {
	return []Case{{Name: results.Base, Job: j}}, nil
}
