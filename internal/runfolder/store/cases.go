package store

import (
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
	var names []string
	for _, scenario := range m.Scenarios {
		names = append(names, scenario.Name)
	}
	return scenarios.Expand(j, names)
}
