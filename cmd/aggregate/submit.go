package main

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/cluster"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

const (
	toSlurm      = "slurm"
	toKubernetes = "kubernetes"
)

// schedulerFlags are the flags that only one scheduler takes.
var schedulerFlags = []struct{ name, scheduler string }{
	{"wait", toSlurm}, {"print", toSlurm}, {"program", toSlurm}, {"image", toKubernetes}, {"claim", toKubernetes},
}

type submitCommand struct {
	runFlags
	log               *progress.Log
	to                string
	shards, workers   int
	json, wait, print bool
	slurm             cluster.Slurm
	kubernetes        cluster.Kubernetes
}

func newSubmitCommand(log *progress.Log) *cobra.Command {
	c := &submitCommand{log: log}
	command := &cobra.Command{
		Use:   "submit JOB --to slurm|kubernetes --shards N [flags] [-- SBATCH_OPTIONS]",
		Short: "Run a job in shards on Slurm or Kubernetes",
		Long: `Freezes a job with its tables, and hands its shards and their merge to a scheduler.
A shard that is stopped starts again from its checkpoint, and every figure has
the bits of a run on one machine.

For Slurm it queues a job array and a merge, and prints the merge's job id. The
run's folder must be on a file system that the nodes share. Whatever follows --
goes to sbatch.

For Kubernetes it prints the manifests. --out is then a folder inside the volume.`,
		Example: `  aggregate submit job.yaml --to slurm --shards 64 --workers 8 --wait
  aggregate submit job.yaml --to slurm --shards 64 -- --partition=risk --time=2:00:00
  aggregate submit job.yaml --to kubernetes --shards 64 --image risk/aggregate:1 | kubectl create -f -`,
		Args:              oneJobBeforeDash,
		ValidArgsFunction: completeJobFile,
		RunE:              c.run,
	}
	c.runFlags.add(command)
	flags := command.Flags()
	addChoice(command, "to", &c.to, "the `SCHEDULER`", toSlurm, toKubernetes)
	flags.IntVar(&c.shards, "shards", 0, "cut the draws into `N` shards")
	flags.IntVar(&c.workers, "workers", 1, "ask for `N` cores for each shard and for the merge")
	flags.BoolVar(&c.json, "json", false, "have the merge print its results as JSON")
	flags.BoolVarP(&log.Quiet, "quiet", "q", false, "print no progress and no summary, here or in the logs")
	flags.BoolVar(&c.wait, "wait", false, "Slurm: wait for the merge, print its results and exit with its status")
	flags.BoolVar(&c.print, "print", false, "Slurm: freeze the job, and print the sbatch commands instead of running them")
	flags.StringVar(&c.slurm.Program, "program", "", "Slurm: the `PATH` of aggregate on the nodes (default: a copy of this one)")
	flags.StringVar(&c.kubernetes.Image, "image", "aggregate:latest", "Kubernetes: the `IMAGE` built from deploy/Dockerfile")
	flags.StringVar(&c.kubernetes.Claim, "claim", "aggregate", "Kubernetes: the `NAME` of a PersistentVolumeClaim that every pod can write")
	command.MarkFlagsMutuallyExclusive("wait", "print")
	cobra.CheckErr(command.MarkFlagRequired("to"))
	cobra.CheckErr(command.MarkFlagRequired("shards"))
	return command
}

func oneJobBeforeDash(command *cobra.Command, args []string) error {
	if dash := command.ArgsLenAtDash(); dash >= 0 {
		args = args[:dash]
	}
	return takes("a job file")(command, args)
}

func (c *submitCommand) run(command *cobra.Command, args []string) error {
	c.slurm.Options = args[1:]
	if err := c.checkFlags(command); err != nil {
		return err
	}
	j, cases, err := c.cases(args[0])
	if err != nil {
		return err
	}
	c.log.Warn(j.Warnings...)
	c.log.Warn(staging.FileLikeWarning(c.out)...)

	// Fixed now, so that shards which start on different days belong to one run.
	c.asOf = cmp.Or(c.asOf, time.Now().Format(time.DateOnly))
	resolved := j.Resolved()
	digest := store.Digest(resolved, cases)
	plan := c.plan(j, resolved, cmp.Or(c.out, store.DefaultDir(j.Name, c.asOf, digest)))
	plan.RunID = store.RunID(c.asOf, digest)
	if c.to == toSlurm {
		return c.submitToSlurm(command, plan, cases)
	}
	manifests, err := c.kubernetes.Manifests(plan)
	if err == nil {
		_, err = io.WriteString(command.OutOrStdout(), manifests)
	}
	return err
}

func (c *submitCommand) checkFlags(command *cobra.Command) error {
	var mistakes problem.List
	refuse := func(format string, args ...any) { mistakes = append(mistakes, problem.Usage(format, args...)) }
	if c.shards < 1 || c.shards > cluster.MaxShards {
		refuse("--shards is %d, but must be from 1 to %s", c.shards, text.Count(cluster.MaxShards))
	}
	if c.workers < 1 || c.workers > parallel.MaxWorkers {
		refuse("--workers is %d, but must be from 1 to %s", c.workers, text.Count(parallel.MaxWorkers))
	}
	if _, err := time.Parse(time.DateOnly, c.asOf); err != nil && c.asOf != "" {
		refuse("--as-of is %q, but must be a date written as YYYY-MM-DD", c.asOf)
	}
	for _, flag := range schedulerFlags {
		if command.Flags().Changed(flag.name) && c.to != flag.scheduler {
			refuse("--%s goes with --to %s", flag.name, flag.scheduler)
		}
	}
	if len(c.slurm.Options) > 0 && c.to != toSlurm {
		refuse("what follows -- is for sbatch, and goes with --to %s", toSlurm)
	}
	return mistakes.Err()
}

func (c *submitCommand) plan(j *job.Job, resolved []byte, out string) cluster.Plan {
	// The run's manifest will name the frozen job as its input, so that names the originals.
	var frozen []byte
	for _, input := range j.Inputs {
		frozen = fmt.Appendf(frozen, "# Frozen from %+q, SHA-256 %s\n", input.Path, input.SHA256)
	}
	p := cluster.Plan{
		Name: j.Name, Job: append(frozen, resolved...), Out: out, Shards: c.shards, Workers: c.workers,
		ShardFlags: []string{"--as-of=" + c.asOf},
	}
	for _, name := range c.scenarios {
		p.ShardFlags = append(p.ShardFlags, "--scenario="+name)
	}
	if c.json {
		p.MergeFlags = append(p.MergeFlags, "--json")
	}
	both := func(flag string) { p.ShardFlags, p.MergeFlags = append(p.ShardFlags, flag), append(p.MergeFlags, flag) }
	if c.force {
		both("--force")
	}
	if c.log.Quiet {
		both("--quiet")
	}
	if p.JSONLog = c.log.Format == progress.JSON; p.JSONLog {
		both("--" + logFormatFlag + "=" + string(progress.JSON))
	}
	return p
}
