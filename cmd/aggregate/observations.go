package main

import (
	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/dataset"
)

// addDatasetFlags adds the flags with which fit and analyze choose their observations.
func addDatasetFlags(command *cobra.Command, o *dataset.Options) {
	flags := command.Flags()
	flags.StringVar(&o.Sheet, "sheet", "", "the `NAME` of the sheet, in an XLSX file")
	addChoice(command, "decimal", &o.Decimal, "the decimal mark, where the file leaves it open", "point", "comma")
	flags.StringVar(&o.Encoding, "encoding", "", "the code page `NAME` of a text file that is not Unicode, such as windows-1250 or gbk")
	flags.StringSliceVar(&o.Columns, "columns", nil, "the columns to take, as `A,B` (default: the numeric ones, dates and indexes aside)")
	o.Transform = dataset.None
	addChoice(command, "transform", &o.Transform, "turns levels into changes, in date order", dataset.None, dataset.Diff, dataset.LogReturn)
}
