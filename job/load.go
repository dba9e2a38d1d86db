package job

import (
	"cmp"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/input/problem"
)

// Load reads and validates a job file. The error lists every problem found,
// each with its file and line. Whether the scenarios give valid models is
// checked by package scenarios.
func Load(path string, o Options) (*Job, error) {
	overrides, err := o.overrides()
	if err != nil {
		return nil, err
	}
	r := &doc.Reader{First: path}
	file, err := jobfile.Read(r, path, overrides)
	if err != nil {
		return nil, err
	}
	j := &Job{
		Name: file.Name, Unit: file.Unit, Seed: file.Seed, Draws: int64(file.Draws), PeriodsPerYear: file.PeriodsPerYear,
		Periods: max(file.Periods, 1), Sampling: samplingOf(file), Precision: file.Precision,
		Bounds: file.Measures.Bounds, Output: outputOf(file),
	}
	j.setFile(file)
	for _, input := range file.Inputs {
		j.Inputs = append(j.Inputs, Input(input))
	}
	j.buildRisks(r, nil)
	j.checkCredit(r, false)
	j.checkPeriods(r)
	j.markOccurrences(r, nil)
	j.buildDependence(r, nil, nil)
	names := j.indexNames(r)
	j.buildTreaties(r, names)
	j.buildLayers(r, names)
	j.buildEvents(r, names)
	j.buildLimits(r, names)
	j.checkSegmentUses(r, names)
	j.buildLevels(r)
	j.checkScenarios(r, names)
	j.checkBounds(r)
	j.checkPresample(r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	j.warnOfMarginals(r, nil)
	j.warnOfAssumptions(r, nil)
	j.warnOfLookalikes(r)
	j.warnOfLayersOnClaims(r)
	j.Warnings = r.Warnings
	file.ForgetPlainLoans(nil)
	return j, nil
}

func (o Options) overrides() ([]jobfile.Override, error) {
	var overrides []jobfile.Override
	var problems problem.List
	for _, setting := range o.Set {
		path, value, ok := strings.Cut(setting, "=")
		if !ok || strings.TrimSpace(value) == "" {
			problems = append(problems, problem.Usage("--set %s: expected path=value, such as dependence.df=4; the value null removes a key", doc.Quote(setting)))
		}
		overrides = append(overrides, jobfile.Override{Path: strings.TrimSpace(path), Value: value, Flag: "--set " + setting})
	}
	if o.Draws != "" {
		overrides = append(overrides, jobfile.Override{Path: "draws", Value: o.Draws, Flag: "--draws"})
	}
	if o.Seed != "" {
		overrides = append(overrides, jobfile.Override{Path: "seed", Value: o.Seed, Flag: "--seed"})
	}
	return overrides, problems.Err()
}

func samplingOf(file *jobfile.Job) Sampling {
	if file.Sampling == "" && file.Precision > 0 {
		return TailSampling
	}
	return cmp.Or(Sampling(file.Sampling), PlainSampling)
}

// maxRiskColumns is where tables of draws become too wide for the tools that read them.
const maxRiskColumns = 200

func outputOf(file *jobfile.Job) Output {
	kept, few := Kept(file.Output.Draws), len(file.Risks) <= maxRiskColumns
	if kept == "auto" {
		if kept = KeepGroups; few {
			kept = KeepAll
		}
	}
	return Output{Draws: kept, RiskColumns: kept == KeepAll || kept == KeepTail && few, Format: Format(file.Output.Format)}
}

// Resolved returns the job as a file that needs no other: options applied,
// defaults filled in and tables inlined. Loading it gives the same job to the
// bit, and the same Resolved. A scenario's job returns that of the whole job.
//
// It has the Seed and Draws that the job has now. It is nil for a Job that Load did not make.
func (j *Job) Resolved() []byte {
	if j.file == nil {
		return nil
	}
	return j.file.YAMLWith(j.Seed, j.Draws)
}
