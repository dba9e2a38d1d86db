package main

import (
	"encoding/csv"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/analyze"
	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/present/progress"
)

type analyzeFlags struct {
	dataset        dataset.Options
	level, cca     string
	sparse, asJSON bool
}

func newAnalyzeCommand(log *progress.Log) *cobra.Command {
	var f analyzeFlags
	command := &cobra.Command{
		Use:   "analyze DATA",
		Short: "Measure the dependence in a table of observations, or in a run's draws",
		Long: `Describes each column, measures the correlation, tail dependence and mutual
information of each pair, and finds the principal components. It points out the
pairs that are extreme together more often than a Gaussian copula allows.

DATA is a CSV, TSV, XLSX or Parquet file, or a run's folder.`,
		Example: `  aggregate analyze losses.csv --level 0.99
  aggregate analyze yields.csv --transform diff --cca 1y,2y:10y,30y
  aggregate analyze runs/insurer/2026-01-31-1a2b3c4d --columns total,storm --json`,
		Args: takes("a table or a run's folder"),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0], log) },
	}
	addDatasetFlags(command, &f.dataset)
	flags := command.Flags()
	flags.StringVar(&f.level, "level", "0.95", "the `LEVEL` of the quantile beyond which a value is in the tail")
	flags.StringVar(&f.cca, "cca", "", "canonical correlations between two sets of columns, as `A,B:C,D`")
	flags.BoolVar(&f.sparse, "sparse", false, "with --cca, give no weight to the columns that add little")
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object")
	flags.BoolVarP(&log.Quiet, "quiet", "q", false, "show no progress or notes")
	return command
}

func (f *analyzeFlags) run(command *cobra.Command, path string, log *progress.Log) error {
	o, err := f.options()
	if err != nil {
		return err
	}
	f.dataset.Also = slices.Concat(o.CCA[0], o.CCA[1])
	kept := &keptWarnings{Log: log}
	var data *dataset.Data
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		data, err = dataset.ReadRun(command.Context(), path, f.dataset, kept)
	} else {
		data, err = dataset.ReadTable(path, f.dataset, kept)
	}
	if err != nil {
		return err
	}
	analysis, err := analyze.Run(command.Context(), data, o, kept)
	if err != nil {
		return err
	}
	log.Close()
	analysis.Warnings = append(analysis.Warnings, kept.warnings...)
	return printResult(command.OutOrStdout(), analysis, f.asJSON)
}

func (f *analyzeFlags) options() (o analyze.Options, err error) {
	o.Sparse = f.sparse
	if o.Level, err = table.ParseNumber(f.level); err != nil || o.Level < 0.5 || o.Level >= 1 {
		return o, problem.Usage("--level is %q; it must be at least 0.5 and below 1, such as 0.99 or 99%%", f.level)
	}
	if f.cca == "" {
		if f.sparse {
			return o, problem.Usage("--sparse needs --cca A,B:C,D")
		}
		return o, nil
	}
	// A name with a comma or a colon stands in double quotes, as it does in --columns.
	inQuotes := false
	sides := strings.FieldsFunc(f.cca, func(c rune) bool {
		inQuotes = inQuotes != (c == '"')
		return c == ':' && !inQuotes
	})
	for i := 0; len(sides) == 2 && i < 2 && err == nil; i++ {
		o.CCA[i], err = csv.NewReader(strings.NewReader(sides[i])).Read()
	}
	if len(sides) != 2 || err != nil {
		return o, problem.Usage("--cca is %q; it must be two sets of columns, such as A,B:C,D", f.cca)
	}
	return o, nil
}

// keptWarnings is a log that also keeps its warnings, for --json.
type keptWarnings struct {
	*progress.Log
	warnings []string
}

func (k *keptWarnings) Warn(messages ...string) {
	k.warnings = append(k.warnings, messages...)
	k.Log.Warn(messages...)
}
