// Package scenarios turns a job and its stresses into one job per scenario.
//
// A scenario's keys act in this order: risks, multiply, inflate, scale,
// dependence, treaties, layers, given. Each gives a changed copy of the job as it was written,
// from which the model is built and validated again.
package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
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
// order. If only names any scenarios, the others are checked but left out.
// A job with treaties always has the scenario gross, straight after base.
func Expand(j *job.Job, only []string) ([]Case, error) {
	if j == nil || jobfile.Of(j) == nil {
		return nil, errors.New("the job was not made by job.Load, which alone can build its model")
	}
	if j.Draws < 1 || j.Draws > jobfile.MaxDraws {
		return nil, fmt.Errorf("the job's Draws is %d, but must be from 1 to %d", j.Draws, int64(jobfile.MaxDraws))
	}
	r := &doc.Reader{}
	cases := []Case{{Name: results.Base, Job: j}}
	names := []string{results.Base}
	position := sync.OnceValue(func() map[string]int { return jobfile.Positions(jobfile.Of(j).RiskNames()) })
	for _, s := range jobfile.Of(j).Scenarios {
		names = append(names, s.Name)
		stressed := apply(r, j, s, position)
		isGross := s.Name == results.Gross && len(j.Treaties) > 0
		if stressed != nil && (len(only) == 0 || isGross || slices.Contains(only, s.Name) || slices.Contains(only, job.AllScenarios)) {
			cases = append(cases, Case{Name: s.Name, Description: describe(s), Job: stressed})
		}
	}
	for _, name := range only {
		if !slices.Contains(names, name) && name != job.AllScenarios {
			r.Fail(&doc.Node{File: "--scenario"}, "there is no scenario %s; the job has %s%s", doc.Quote(name), doc.Listed(names), problem.Suggest(name, names))
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return cases, nil
}

// stress is a scenario on its way to being a job.
type stress struct {
	r        *doc.Reader
	scenario jobfile.Scenario
	file     jobfile.Job           // a copy; its risks are replaced, never changed
	position func() map[string]int // of each risk, by name
}

// apply returns the job under a scenario, or nil after a problem.
func apply(r *doc.Reader, base *job.Job, scenario jobfile.Scenario, position func() map[string]int) *job.Job {
	s := stress{r: &doc.Reader{}, scenario: scenario, file: *jobfile.Of(base), position: position}
	s.file.Risks = slices.Clone(s.file.Risks)
	s.replaceRisks()
	s.multiply()
	s.inflate()
	s.scale()
	s.replaceDependence()
	s.replaceTreaties()
	s.replaceLayers()
	if err := s.r.Err(); err != nil {
		r.Add(scenario.At, err)
		return nil
	}
	stressed, err := jobfile.Derive(base, &s.file, s.conditions())
	if problems, ok := errors.AsType[problem.List](err); ok {
		for _, p := range problems {
			r.Add(scenario.At, s.own(p))
		}
		return nil
	}
	warnings := s.r.Warnings
	for _, warning := range stressed.Warnings {
		if !slices.Contains(base.Warnings, warning) {
			warnings = append(warnings, fmt.Sprintf("scenario %s: %s", doc.Quote(scenario.Name), warning))
		}
	}
	stressed.Warnings = warnings
	return stressed
}

// own makes sure that a problem has the scenario's name and line, also where it shows in a part of the base job.
func (s *stress) own(p *problem.Problem) *problem.Problem {
	if strings.HasPrefix(p.Text, s.scenario.At.Path()) || p.File == "" {
		return p
	}
	return s.scenario.At.Problem("the scenario makes the model invalid: %v", p)
}
