package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

type runCommand struct {
	runFlags
	reporter
	resume bool
	shard  string
}

func newRunCommand(log *progress.Log) *cobra.Command {
	c := &runCommand{reporter: reporter{log: log}}
	command := &cobra.Command{
		Use:   "run JOB",
		Short: "Simulate a job, print its figures and write its tables",
		Long: `Simulates a job and its scenarios, prints a summary, and writes a folder with
the Parquet tables, a report, a manifest and the resolved job.

The folder appears whole or not at all. A long run saves a checkpoint every few
seconds, and --resume goes on from it with the same result.`,
		Example: `  aggregate run job.yaml
  aggregate run job.yaml --draws 1e8 --set dependence.df=4 --scenario recession
  aggregate run job.yaml --json > figures.json
  aggregate run job.yaml --out runs/june --as-of 2026-06-30 --resume --quiet
  aggregate run job.yaml --out runs/big --shard 0/16   # to 15/16, then merge`,
		Args:              takes("a job file"),
		ValidArgsFunction: completeJobFile,
		RunE:              c.run,
	}
	c.runFlags.add(command)
	c.reporter.add(command)
	c.addLockWait(command)
	command.Flags().BoolVar(&c.resume, "resume", false, "go on from a checkpoint, or report the finished run, or else just start")
	command.Flags().StringVar(&c.shard, "shard", "", "do only part `I/N` of the draws, with I from 0; merge joins the parts")
	return command
}

func (c *runCommand) run(command *cobra.Command, args []string) error {
	options, err := c.options(command)
	if err != nil {
		return err
	}
	defer parallel.Restrict(options.Workers)() // loading the job is parallel too
	j, err := c.load(args[0])
	if err != nil {
		return err
	}
	c.log.Warn(staging.FileLikeWarning(c.out)...)
	options.Out, options.AsOf, options.Scenarios = c.out, c.asOf, c.scenarios
	options.Force, options.Resume = c.force, c.resume
	if command.Flags().Changed("shard") {
		return c.runShard(command, j, options)
	}
	result, err := pipeline.Run(command.Context(), j, options)
	if err != nil {
		return err
	}
	return c.tell(command.OutOrStdout(), result)
}

func (c *runCommand) runShard(command *cobra.Command, j *job.Job, options pipeline.Options) error {
	before, after, _ := strings.Cut(c.shard, "/")
	shard, badShard := strconv.Atoi(before)
	shards, badShards := strconv.Atoi(after)
	if badShard != nil || badShards != nil {
		return problem.Usage("--shard is %q, but must be I/N, such as 0/16, with I from 0 to N - 1", c.shard)
	}
	result, err := pipeline.RunShard(command.Context(), j, shard, shards, options)
	if err != nil {
		return err
	}
	c.log.Close()
	c.log.Finished(result.RunID, result.Dir)
	switch {
	case c.json:
		result.Tables = &results.Tables{}
		err = writeJSON(command.OutOrStdout(), result)
	case !c.log.Quiet:
		_, err = fmt.Fprintf(command.OutOrStdout(), "Shard %d/%d of %s is done. Once all are, merge the folder %s\n",
			shard, shards, result.RunID, text.Safe(result.Dir))
	}
	return err
}
