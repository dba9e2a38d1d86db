package store

import (
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// LoadCases loads a resolved job and returns the scenarios that a manifest lists, base first.
func LoadCases(jobPath string, m *manifest.Manifest) ([]scenarios.Case, error) {
	j, err := job.Load(jobPath, job.Options{})
	if err != nil {
		return nil, err
	}
	return expand(j, m)
}

// Cases is LoadCases for a finished run, with the job built by the rules that the run was made under.
func (r *Run) Cases() ([]scenarios.Case, error) {
	j, err := job.Load(r.JobPath(), job.Options{})
	if err == nil && r.Manifest.ByRelease1() {
		j, err = jobfile.Derive(j, jobfile.Of(j).AsRelease1(), nil)
	}
	if err != nil {
		return nil, err
	}
	return expand(j, r.Manifest)
}

func expand(j *job.Job, m *manifest.Manifest) ([]scenarios.Case, error) {
	var names []string
	for _, scenario := range m.Scenarios {
		names = append(names, scenario.Name)
	}
	return scenarios.Expand(j, names)
}
