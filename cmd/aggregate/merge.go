package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/pipeline"
)

type mergeCommand struct {
	jobFlags
	reporter
	force bool
}

func newMergeCommand(log *progress.Log) *cobra.Command {
	c := &mergeCommand{reporter: reporter{log: log}}
	command := &cobra.Command{
		Use:   "merge DIR|JOB",
		Short: "Join the shards of a run and publish it",
		Long: `Joins the shards that "aggregate run --shard" made for DIR. Every figure has the
bits that a single run would give. If a shard is missing, damaged or from
another run, merge names it and publishes nothing.

For shards that went to the default folder, give the job file instead, with the
same --draws, --seed, --set and --scenario as they had.`,
		Example: `  aggregate run job.yaml --out runs/big --shard 0/2
  aggregate run job.yaml --out runs/big --shard 1/2
  aggregate merge runs/big`,
		Args: takes("a run's folder or its job file"),
		RunE: c.run,
	}
	c.jobFlags.add(command)
	c.reporter.add(command)
	c.addLockWait(command)
	addForce(command, &c.force)
	return command
}

func (c *mergeCommand) run(command *cobra.Command, args []string) error {
	options, err := c.options(command)
	if err != nil {
		return err
	}
	defer parallel.Restrict(options.Workers)() // loading the job is parallel too
	options.Force = c.force
	dir, err := c.folder(command, args[0])
	if err != nil {
		return err
	}
	result, err := pipeline.Merge(command.Context(), dir, options)
	if err != nil {
		return err
	}
	return c.tell(command.OutOrStdout(), result)
}

// folder returns the run's folder that the argument stands for.
func (c *mergeCommand) folder(command *cobra.Command, path string) (string, error) {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		for _, name := range []string{"draws", "seed", "set", "scenario"} {
			if command.Flags().Changed(name) {
				return "", problem.Usage("--%s goes with a job file; the shards of a folder already hold their job", name)
			}
		}
		return staging.FindFolder(path)
	}
	j, cases, err := c.cases(path)
	if err != nil {
		return "", err
	}
	return staging.FindDefault(j.Name, store.Digest(j.Resolved(), cases))
}
