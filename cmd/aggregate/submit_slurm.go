package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/cluster"
	"github.com/riskagg/aggregate/internal/process"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/scenarios"
)

func (c *submitCommand) submitToSlurm(command *cobra.Command, plan cluster.Plan, cases []scenarios.Case) error {
	// What every shard would refuse is better refused before it has waited in a queue.
	if err := staging.CheckTarget(plan.Out, plan.RunID, c.force); err != nil {
		return err
	}
	if room, known := disk.Free(plan.Out); known {
		if err := store.CheckRoom(cases, 1, plan.Out, room); err != nil {
			return err
		}
	}
	submission, err := c.slurm.Freeze(plan)
	if err != nil {
		return err
	}
	stdout := command.OutOrStdout()
	if c.print {
		_, err := io.WriteString(stdout, submission.Commands())
		return err
	}
	done := process.Protect() // An interrupted submission takes back the jobs that it has queued.
	queued, err := submission.Submit(command.Context(), c.wait)
	done()
	if err != nil {
		return err
	}
	c.log.Note(fmt.Sprintf("Queued %s as job %s, and the merge as job %s.\n  results  %s\n  logs     %s",
		text.Counted(plan.Shards, "shard"), queued.Shards, queued.Merge, text.Safe(plan.Out), text.Safe(submission.Dir)))
	if !c.wait {
		_, err := fmt.Fprintln(stdout, queued.Merge)
		return err
	}
	return c.relayMerge(command, queued, submission.Dir)
}

// relayMerge waits for the merge, and ends as it did.
func (c *submitCommand) relayMerge(command *cobra.Command, queued *cluster.Queued, logs string) error {
	merged, err := queued.Wait(command.Context())
	if command.Context().Err() != nil {
		c.log.Warn(fmt.Sprintf("the jobs go on; `scancel %s %s` stops them", queued.Merge, queued.Shards))
	}
	if err != nil {
		return err
	}
	_, noOutput := command.OutOrStdout().Write(merged.Output)
	_, noLog := command.ErrOrStderr().Write(merged.Log)
	if err := errors.Join(noOutput, noLog); err != nil {
		return err
	}
	switch merged.Status {
	case exitDone, exitBreached:
		return exitStatus(merged.Status)
	default:
		return fmt.Errorf("the merge ended with status %d; the shards' logs are in %s", merged.Status, logs)
	}
}
