package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/audit"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

type verifyCommand struct {
	reporter
	replay bool
}

func newVerifyCommand(log *progress.Log) *cobra.Command {
	c := &verifyCommand{reporter: reporter{log: log}}
	command := &cobra.Command{
		Use:   "verify DIR",
		Short: "Audit a run's folder",
		Long: `Checks every file of a run against its digest, reads every table with a second
Parquet library, and works out VaR, ES, their shares and the events' counts
again from the stored draws, by code that shares nothing with the simulation.

With --replay it also simulates the stored job again and compares every figure
and draw. That needs none of the original input files, and writes nothing.

The exit status is 0 if the run passes, even with a limit breached, and 1 if not.`,
		Example: `  aggregate verify runs/insurer/2026-06-30-1a2b3c4d5e
  aggregate verify archive/q2 --replay --json > audit.json`,
		Args:              takes("a run's folder"),
		ValidArgsFunction: completeFolder,
		RunE:              c.run,
	}
	c.reporter.add(command)
	command.Flag("json").Usage = "print the checks as one JSON object"
	command.Flag("quiet").Usage = "print nothing unless the run fails"
	command.Flags().BoolVar(&c.replay, "replay", false, "simulate the stored job again")
	return command
}

func (c *verifyCommand) run(command *cobra.Command, args []string) error {
	options, err := c.options(command)
	if err != nil {
		return err
	}
	defer parallel.Restrict(options.Workers)() // loading the job is parallel too
	run, err := store.Open(args[0])
	if err != nil {
		return err
	}
	report, err := audit.Verify(command.Context(), run,
		audit.Options{Replay: c.replay, Workers: cmp.Or(options.Workers, parallel.Workers()), Progress: c.log.Progress})
	if c.log.Close(); err != nil {
		return err
	}
	if c.json || !c.log.Quiet || !report.Passed {
		err = printResult(command.OutOrStdout(), report, c.json)
	}
	if err == nil && !report.Passed {
		return fmt.Errorf("%s: the run failed its audit", args[0])
	}
	return err
}
