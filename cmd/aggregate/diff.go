package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/compare"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

func newDiffCommand(log *progress.Log) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "diff DIR DIR",
		Short: "Tell what changed between two runs, and why the total moved",
		Long: `Compares the first run, A, with the second, B: which inputs changed, how each
figure moved, whether the move is beyond simulation noise, and which risks'
contributions account for the move of the total.

Runs with one seed share most of their noise, and diff measures how much, so
keep the seed from run to run: far smaller moves then show as real.

The exit status is 0 whether or not the runs differ.`,
		Example: `  aggregate diff runs/insurer/2026-03-31-* runs/insurer/2026-06-30-*
  aggregate diff before after --json > changes.json`,
		Args:              takes("two runs' folders", "a second run's folder"),
		ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			a, errA := store.Open(args[0])
			b, errB := store.Open(args[1])
			if err := errors.Join(errA, errB); err != nil {
				return err
			}
			diff, err := compare.Runs(command.Context(), a, b)
			if err != nil {
				return err
			}
			log.Warn(diff.Warnings...)
			return printResult(command.OutOrStdout(), diff, asJSON)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print every change as one JSON object")
	return command
}
