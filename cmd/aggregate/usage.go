package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// takes accepts one argument for each of these descriptions, and names the first that is lacking.
func takes(wanted ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		for i, what := range wanted {
			if i >= len(args) || args[i] == "" {
				return fmt.Errorf("%s needs %s", command.Name(), what)
			}
		}
		if len(args) > len(wanted) {
			return fmt.Errorf("%s takes %s, so %q is one too many", command.Name(), text.Counted(len(wanted), "argument"), args[len(wanted)])
		}
		return nil
	}
}

// explainFlag adds what the flag parser leaves out: the nearest name, or the form of a number.
func explainFlag(command *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok && bad.GetFlag().Value.Type() == "int" {
		return fmt.Errorf("--%s is %s, but must be a whole number in plain digits", bad.GetFlag().Name, strconv.Quote(bad.GetValue()))
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		typed = letters // as in -draws
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return fmt.Errorf("%w%s", err, strings.Replace(problem.Suggest(typed, names), `"`, `"--`, 1))
}

// refuseUnknownTopics makes a mistake of what cobra would answer with its help and status 0.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			command.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
		}
	}
}

// watchForStart has each subcommand check its setting first. It returns a flag
// that is set once the subcommand's own code runs: any error before is one of usage.
func watchForStart(root *cobra.Command) *bool {
	began := false
	for _, command := range root.Commands() {
		if run := command.RunE; run != nil {
			command.RunE = func(command *cobra.Command, args []string) error {
				began = true
				if err := checkSetting(command); err != nil {
					return err
				}
				return run(command, args)
			}
		}
	}
	return &began
}

// checkSetting refuses an unknown kernel, and values that a script or a shell has spoilt.
func checkSetting(command *cobra.Command) error {
	var mistakes problem.List
	if _, err := kernel.Name(); err != nil {
		mistakes = append(mistakes, problem.Usage("%v", err))
	}
	command.Flags().Visit(func(flag *pflag.Flag) {
		// The first two are what a variable that was never set leaves, and the default would be a surprise.
		isOutput := flag.Name == "out" || flag.Name == "scores"
		switch value := flag.Value.String(); {
		case value == "":
			mistakes = append(mistakes, problem.Usage("--%s is empty", flag.Name))
		case strings.HasPrefix(value, "--"):
			mistakes = append(mistakes, problem.Usage("--%s lacks its value: %s follows it", flag.Name, value))
		case isOutput && strings.HasPrefix(value, "~/"):
			mistakes = append(mistakes, problem.Usage("--%s is %q, where the shell has not replaced ~; write $HOME instead", flag.Name, value))
		case isOutput && staging.IsURL(value):
			mistakes = append(mistakes, problem.Usage("--%s %s %s", flag.Name, value, staging.NoURLs))
		}
	})
	return mistakes.Err()
}

func usageError(command *cobra.Command, err error) error {
	mistake := strings.Join(strings.Fields(err.Error()), " ")
	usage := command.UseLine()
	if !command.HasParent() {
		usage = "aggregate COMMAND, such as aggregate run JOB"
	}
	return problem.Usage("%s (usage: %s; --help tells more)", mistake, usage)
}

// readLogFormat finds --log-format in a command line that is otherwise wrong.
func readLogFormat(args []string, log *progress.Log) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.SetOutput(io.Discard)
	addLogFormat(flags, log)
	_ = flags.Parse(args) // the line is known to be wrong, and its first mistake is being reported
}
