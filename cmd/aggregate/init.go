package main

import (
	_ "embed"
	"io"

	"github.com/spf13/cobra"
)

//go:embed starter.yaml
var starterJob string

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init > JOB",
		Short: "Print a commented starter job",
		Long:  "Print a small job that runs as it is, with comments on what to change.",
		Example: `  aggregate init > job.yaml
  aggregate check job.yaml
  aggregate run job.yaml`,
		Args:                  takes(),
		DisableFlagsInUseLine: true,
		ValidArgsFunction:     cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), starterJob)
			return err
		},
	}
}
