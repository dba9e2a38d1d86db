package main

import (
	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/jobfile"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of a job file, for editors",
		Long: `Print the JSON Schema of a job file. An editor that has it completes keys,
explains them and marks mistakes while you type.

For the YAML language server (VS Code, Neovim and others), start the job with

  # yaml-language-server: $schema=job.schema.json`,
		Example:           "  aggregate schema > job.schema.json",
		Args:              takes(),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schema, err := jobfile.Schema()
			if err != nil {
				return err
			}
			_, err = cmd.OutOrStdout().Write(schema)
			return err
		},
	}
}
