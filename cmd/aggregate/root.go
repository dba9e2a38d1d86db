package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
)

// commands lists the subcommands. Each writes its results to the command's
// standard output and everything else to log.
func commands(log *progress.Log) []*cobra.Command {
	return []*cobra.Command{
		newAnalyzeCommand(log),
		newCheckCommand(log),
		newDiffCommand(log),
		newExportCommand(log),
		newFitCommand(log),
		newHistoryCommand(log),
		newInitCommand(),
		newMergeCommand(log),
		newRunCommand(log),
		newSchemaCommand(),
		newSubmitCommand(log),
		newVerifyCommand(log),
	}
}

func newRootCommand(log *progress.Log) *cobra.Command {
	root := &cobra.Command{
		Use:   "aggregate",
		Short: "Simulate the joint losses of many risks and report their capital",
		Long: `aggregate joins risks with a copula, simulates their losses, and reports VaR,
expected shortfall, capital and its allocation, in a folder of Parquet tables.

Results go to standard output; progress, warnings and breaches to standard error.

Environment:
  NO_COLOR           any value turns colour off
  AGGREGATE_KERNEL   avx512, avx2 or go, instead of the fastest this processor has`,
		Example: `  aggregate init > job.yaml       # a starter job
  aggregate check job.yaml        # what it means and what it will cost
  aggregate run job.yaml          # the figures, and a folder under runs/
  aggregate completion bash       # a script for tab completion`,
		Version:       manifest.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("aggregate {{.Version}}\n")
	root.SetUsageTemplate(root.UsageTemplate() + exitStatusHelp)
	addLogFormat(root.PersistentFlags(), log)
	cobra.CheckErr(root.RegisterFlagCompletionFunc(logFormatFlag,
		cobra.FixedCompletions([]string{"text", "json"}, cobra.ShellCompDirectiveNoFileComp)))
	root.SetFlagErrorFunc(explainFlag)
	root.AddCommand(commands(log)...)
	refuseUnknownTopics(root)
	return root
}

const logFormatFlag = "log-format"

func addLogFormat(flags *pflag.FlagSet, log *progress.Log) {
	flags.Var(&log.Format, logFormatFlag, "form of the messages on standard error: text or json")
}

// completeJobFile offers job files as a command's one argument.
func completeJobFile(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return []string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeFolder offers folders as a command's arguments.
func completeFolder(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}
