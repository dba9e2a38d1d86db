package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/check"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/present/summary"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

type checkCommand struct {
	jobFlags
	log                *progress.Log
	all                bool
	independent, given []string
}

func newCheckCommand(log *progress.Log) *cobra.Command {
	c := &checkCommand{log: log}
	command := &cobra.Command{
		Use:   "check JOB",
		Short: "Validate a job, and explain its model and what a run will cost",
		Long: `Validates a job and its scenarios, and writes nothing. It shows each risk's
mean, sd and VaR, the correlations and tail dependence that the copula implies,
and the time and disk that a run will take.

With --independent it answers one question of the driver graph instead: are two
risks, groups or drivers independent, once the scores of those in --given are known?`,
		Example: `  aggregate check job.yaml
  aggregate check job.yaml --draws 1e9 --set output.draws=tail
  aggregate check job.yaml --independent motor,equities --given economy`,
		Args:              takes("a job file"),
		ValidArgsFunction: completeJobFile,
		RunE:              c.run,
	}
	c.add(command)
	flags := command.Flags()
	flags.BoolVar(&c.all, "all", false, "list every risk, layer and driver, and every pair of the 50 largest risks")
	flags.StringSliceVar(&c.independent, "independent", nil, "ask whether `A,B` are independent")
	flags.StringSliceVar(&c.given, "given", nil, "with --independent, the drivers or risks `C,D` that are known")
	return command
}

func (c *checkCommand) run(command *cobra.Command, args []string) error {
	asks := command.Flags().Changed("independent")
	if asks && len(c.independent) != 2 {
		return problem.Usage("--independent takes two names, as A,B, but has %d; put a name that holds a comma in double quotes", len(c.independent))
	}
	if !asks && command.Flags().Changed("given") {
		return problem.Usage("--given needs --independent A,B")
	}
	j, cases, err := c.cases(args[0])
	if err != nil {
		return err
	}
	c.log.Warn(check.Warnings(cases)...)
	if asks {
		answer, err := check.Ask(j, check.Question{A: c.independent[0], B: c.independent[1], Given: c.given})
		if err == nil {
			_, err = fmt.Fprint(command.OutOrStdout(), answer)
		}
		return err
	}
	explanation, err := check.Explain(command.Context(), cases, check.Options{All: c.all, Workers: parallel.Workers(), Dir: store.JobDir(j.Name)})
	if err != nil {
		return err
	}
	if err := summary.WriteSheets(command.OutOrStdout(), j, explanation.Sheets...); err != nil {
		return err
	}
	c.log.Warn(explanation.Warnings...)
	return nil
}
