package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/history"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/text"
)

type historyCommand struct {
	log        *progress.Log
	level, out string
	json       bool
}

func newHistoryCommand(log *progress.Log) *cobra.Command {
	c := &historyCommand{log: log}
	command := &cobra.Command{
		Use:   "history FOLDER",
		Short: "Follow the runs under a folder from date to date",
		Long: `Lists the runs at any depth under a folder, job by job and by date: the total's
mean, VaR, ES and capital, how capital moved, whether that is beyond simulation
noise, and how much of each limit was used.

A damaged run is named in a warning and left out. The exit status is 0 even
then, and even if a run breached a limit.`,
		Example: `  aggregate history runs
  aggregate history runs/insurer --level 99.5% -o history.html
  aggregate history runs --json > history.json`,
		Args:              takes("a folder of runs"),
		ValidArgsFunction: completeFolder,
		RunE:              c.run,
	}
	flags := command.Flags()
	flags.StringVar(&c.level, "level", "", "show the figures at this `LEVEL` (default: the one that leads the latest run's report)")
	flags.StringVarP(&c.out, "out", "o", "", "also draw them on a page, `FILE`.html")
	flags.BoolVar(&c.json, "json", false, "print them as one JSON object")
	flags.BoolVarP(&log.Quiet, "quiet", "q", false, "print no progress and no tables; warnings and --json stay")
	return command
}

func (c *historyCommand) run(command *cobra.Command, args []string) (err error) {
	o := history.Options{Progress: c.log.Progress}
	if c.level != "" {
		if o.Level, err = table.ParseNumber(c.level); err != nil || !(o.Level > 0 && o.Level < 1) {
			return problem.Usage("--level is %q, but must be above 0 and below 1, such as 0.995 or 99.5%%", c.level)
		}
	}
	if extension := strings.ToLower(filepath.Ext(c.out)); c.out != "" && extension != ".html" && extension != ".htm" {
		return problem.Usage("--out is %q, but must name a page, such as history.html; for the figures, redirect --json to a file", c.out)
	}
	runs, err := history.Of(command.Context(), args[0], o)
	if c.log.Close(); err != nil {
		return err
	}
	c.log.Warn(runs.Warnings...)
	if c.out != "" {
		if err := runs.SavePage(c.out); err != nil {
			return err
		}
		defer c.log.Note("Wrote " + text.Safe(c.out))
	}
	if c.log.Quiet && !c.json {
		return nil
	}
	return printResult(command.OutOrStdout(), runs, c.json)
}
