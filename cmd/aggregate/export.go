package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/export"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
)

func newExportCommand(log *progress.Log) *cobra.Command {
	o, decimal := export.Options{Progress: log.Progress, Warn: log.Warn}, ""
	command := &cobra.Command{
		Use:   "export DIR -o FILE.xlsx|FOLDER",
		Short: "Write a run's tables as an Excel workbook or as CSV files",
		Long: `Writes a workbook with the main figures on its first sheet, and then a sheet for
each table. A table that is too long for one sheet goes on in the next.

If -o does not end in .xlsx, it is a folder, and gets a CSV file for each table.
Files of the same names are replaced.`,
		Example: `  aggregate export runs/insurer/2026-06-30 -o june.xlsx
  aggregate export runs/insurer/2026-06-30 -o june --draws
  aggregate export runs/insurer/2026-06-30 -o juni --decimal comma`,
		Args:              takes("a run's folder"),
		ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			run, err := store.Open(args[0])
			if err != nil {
				return err
			}
			o.DecimalComma = decimal == "comma"
			files, err := export.Write(command.Context(), run, o)
			if err != nil {
				return err
			}
			if len(files) > 1 {
				log.Note(fmt.Sprintf("Wrote %s to %s", text.Counted(len(files), "CSV file"), text.Safe(o.Out)))
			} else {
				log.Note("Wrote " + text.Safe(files[0]))
			}
			return nil
		},
	}
	flags := command.Flags()
	flags.StringVarP(&o.Out, "out", "o", "", "the `PATH` of a workbook, ending in .xlsx, or of a folder for CSV files")
	flags.BoolVar(&o.Draws, "draws", false, "add the stored draws to the CSV files")
	flags.BoolVarP(&log.Quiet, "quiet", "q", false, "print no progress; warnings stay")
	addChoice(command, "decimal", &decimal, "the decimal mark of CSV files; with a comma, semicolons separate the cells", "point", "comma")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}
