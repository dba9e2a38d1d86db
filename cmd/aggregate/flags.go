package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// jobFlags change what a job computes, and so its run's id.
type jobFlags struct {
	overrides job.Options
	precision string
	scenarios []string
}

func (f *jobFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.overrides.Draws, "draws", "", "make `N` draws, such as 1e7, instead of the job's")
	flags.StringVar(&f.precision, "precision", "", "draw until the total's VaR and ES are within `SHARE`, such as 0.1%; draws is then the most")
	flags.StringVar(&f.overrides.Seed, "seed", "", "use the seed `N` instead of the job's")
	flags.StringArrayVar(&f.overrides.Set, "set", nil, "change one key of the job, as `PATH=VALUE` (repeatable)")
	flags.StringArrayVar(&f.scenarios, "scenario", nil, "run only base and the scenario `NAME` (repeatable, or A,B)")
}

// load reads the job, and then splits --scenario A,B unless that is one scenario's name.
func (f *jobFlags) load(path string) (*job.Job, error) {
	overrides := f.overrides
	if f.precision != "" {
		overrides.Set = append(slices.Clip(overrides.Set), "precision="+f.precision)
	}
	j, err := job.Load(path, overrides)
	if err != nil {
		return nil, err
	}
	known := map[string]bool{}
	for _, scenario := range jobfile.Of(j).Scenarios {
		known[scenario.Name] = true
	}
	var names []string
	for _, name := range f.scenarios {
		if known[name] {
			names = append(names, name)
		} else {
			names = append(names, strings.Split(name, ",")...)
		}
	}
	f.scenarios = names
	return j, nil
}

// cases reads the job and returns its scenarios, base first.
func (f *jobFlags) cases(path string) (*job.Job, []scenarios.Case, error) {
	j, err := f.load(path)
	if err != nil {
		return nil, nil, err
	}
	cases, err := scenarios.Expand(j, f.scenarios)
	return j, cases, err
}

// runFlags are the jobFlags, and where the run goes.
type runFlags struct {
	jobFlags
	out   string
	asOf  string
	force bool
}

func (f *runFlags) add(command *cobra.Command) {
	f.jobFlags.add(command)
	flags := command.Flags()
	flags.StringVarP(&f.out, "out", "o", "", "write the run to the folder `DIR` (default runs/NAME/RUN_ID)")
	flags.StringVar(&f.asOf, "as-of", "", "the `DATE` that the figures are for, as YYYY-MM-DD (default: the day the work began)")
	addForce(command, &f.force)
	cobra.CheckErr(command.MarkFlagDirname("out"))
}

func addForce(command *cobra.Command, force *bool) {
	command.Flags().BoolVar(force, "force", false, "replace another run in the folder")
}
