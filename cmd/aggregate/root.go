package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskagg/aggregate/internal/manifest"
	"github.com/riskagg/aggregate/internal/problem"
	"github.com/riskagg/aggregate/internal/progress"
)

// commands lists the subcommands. Each writes its results to the command's
// standard output and everything else to log.
func commands(log *progress.Log) []*cobra.Command {
	return []*cobra.Command{
		// One line each, in alphabetical order.
		newAnalyzeCommand(log),
		newCheckCommand(log),
		newDiffCommand(log),
		newFitCommand(log),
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
	root.AddCommand(commands(log)...)
	return root
}

const logFormatFlag = "log-format"

func addLogFormat(flags *pflag.FlagSet, log *progress.Log) {
	flags.Var(&log.Format, logFormatFlag, "form of the messages on standard error: text or json")
}

// readLogFormat finds --log-format in a command line that is otherwise wrong.
func readLogFormat(args []string, log *progress.Log) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.SetOutput(io.Discard)
	addLogFormat(flags, log)
	_ = flags.Parse(args) // the line is known to be wrong, and its first mistake is being reported
}

// watchForStart returns a flag that is set once a subcommand's own code runs.
// Any error before then is cobra's, and so a mistake in the command line.
func watchForStart(root *cobra.Command) *bool {
	began := false
	for _, command := range root.Commands() {
		if run := command.RunE; run != nil {
			command.RunE = func(command *cobra.Command, args []string) error {
				began = true
				return run(command, args)
			}
		}
	}
	return &began
}

func usageError(command *cobra.Command, err error) error {
	mistake := strings.Join(strings.Fields(err.Error()), " ")
	return problem.Usage("%s (usage: %s; --help tells more)", mistake, command.UseLine())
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
