package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/present/progress"
)

type fitFlags struct {
	dataset dataset.Options
	model   fit.Options
	outputs fit.Outputs
	list    dataset.EventColumns
	// These are read once all flags are known.
	threshold, limit, splice, censored []string
	from, to                           string
	period                             fit.Period
}

func newFitCommand(log *progress.Log) *cobra.Command {
	f := fitFlags{model: fit.Options{Family: fit.Auto, Copula: fit.Auto, Method: joint.MPL, FactorMethod: fit.ML}, period: fit.Year}
	command := &cobra.Command{
		Use:   "fit DATA",
		Short: "Turn a history of losses or returns into a job",
		Long: `Fits a marginal to each column of a CSV, TSV, XLSX or Parquet file, and a copula
or a driver model to the columns together. It writes a job that runs as it is.

With --amount and --date, each row is one loss. Each cell of --by then gets a frequency
and a severity, and its annual 99.9% with an interval.

Standard error shows the candidates ranked by AIC and how well the winners fit.`,
		Example: `  aggregate fit losses.csv -o job.yaml && aggregate run job.yaml
  aggregate fit prices.xlsx --transform log-return --family student_t --copula t
  aggregate fit yields.csv --transform diff --factors 3 --factor-method pca
  aggregate fit funds.csv --drivers market,size,value
  aggregate fit events.csv --amount GrossLoss --date Date --by EventType --threshold 20000 --report fit.html`,
		Args: takes("a table of history"),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0], log) },
	}
	addDatasetFlags(command, &f.dataset)
	addChoice(command, "family", &f.model.Family, "the family of every marginal or severity; NAME=FAMILY is for one column or cell", fit.Families()...)
	family := command.Flags().Lookup("family")
	family.Value = familyFlag{family.Value, &f.model}
	addChoice(command, "copula", &f.model.Copula, "the copula", fit.Copulas()...)
	addChoice(command, "method", &f.model.Method, "how the copula is estimated", joint.MPL, joint.IFM, joint.Tau, joint.Robust)
	addChoice(command, "factor-method", &f.model.FactorMethod, "how the factors are estimated", fit.ML, fit.PCA, fit.PPCA)
	flags := command.Flags()
	flags.StringVarP(&f.outputs.Job, "out", "o", "", "write the job to this `FILE` (default: standard output)")
	flags.IntVar(&f.model.Factors, "factors", 0, "explain the dependence by `K` hidden drivers")
	flags.StringSliceVar(&f.model.Drivers, "drivers", nil, "explain it by regression on the columns `A,B`, which are then not risks")
	flags.StringVar(&f.outputs.Scores, "scores", "", "with --factors, write the factors' value in each row to this CSV `FILE`")
	flags.StringVar(&f.outputs.Report, "report", "", "draw each fit in this HTML `FILE`")
	f.addLossFlags(command)
	flags.BoolVarP(&log.Quiet, "quiet", "q", false, "show only warnings and errors")
	return command
}

func (f *fitFlags) check(given func(flag string) bool) error {
	switch o := f.model; {
	case given("factors") && o.Factors < 1:
		return problem.Usage("--factors is %d; it must be at least 1", o.Factors)
	case given("factors") && given("drivers"):
		return problem.Usage("--factors estimates hidden drivers and --drivers takes observed ones: choose one")
	case given("scores") && !given("factors"):
		return problem.Usage("--scores needs --factors K")
	case given("factor-method") && !given("factors"):
		return problem.Usage("--factor-method needs --factors K")
	case given("method") && o.Copula == fit.Empirical:
		return problem.Usage("--copula empirical has nothing for --method to estimate")
	}
	return nil
}

func (f *fitFlags) run(command *cobra.Command, path string, log *progress.Log) error {
	if err := f.check(command.Flags().Changed); err != nil {
		return err
	}
	if err := f.readLossFlags(command.Flags().Changed); err != nil {
		return err
	}
	if f.outputs.Job == "-" {
		f.outputs.Job = ""
	}
	if err := f.outputs.Check(path); err != nil {
		return err
	}
	model, err := f.fit(command.Context(), path, log)
	if err != nil {
		return err
	}
	log.Note(model.Report())
	log.Warn(model.Warnings()...)
	log.Close()
	return model.Save(f.outputs, command.OutOrStdout(), log)
}

func (f *fitFlags) fit(ctx context.Context, path string, log *progress.Log) (*fit.Model, error) {
	if f.list.Amount != "" {
		events, err := dataset.ReadEvents(path, f.dataset, f.list, log)
		if err != nil {
			return nil, err
		}
		return fit.RunEvents(ctx, events, f.model, log)
	}
	f.dataset.Also = f.model.Drivers
	data, err := dataset.ReadTable(path, f.dataset, log)
	if err != nil {
		return nil, err
	}
	return fit.Run(ctx, data, f.model, log)
}
