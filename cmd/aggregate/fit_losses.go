package main

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskagg/aggregate/internal/command/fit"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
)

// addLossFlags adds the flags for a list of losses, and those that say how losses were recorded.
func (f *fitFlags) addLossFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.list.Amount, "amount", "", "each row is one loss, with its size in this `COLUMN`")
	flags.StringVar(&f.list.Date, "date", "", "with --amount, the `COLUMN` of the losses' dates")
	flags.StringSliceVar(&f.list.By, "by", nil, "with --amount, make a risk for each cell of the columns `A,B`")
	addChoice(command, "period", &f.period, "with --amount, what losses are counted and totalled by", fit.Year, fit.Quarter, fit.Month)
	flags.StringVar(&f.from, "from", "", "with --amount, the first `DATE` of the records (default: from the losses)")
	flags.StringVar(&f.to, "to", "", "with --amount, the last `DATE` of the records")
	flags.StringArrayVar(&f.threshold, "threshold", nil, "only losses from `X` were recorded; NAME=X is for one column or cell")
	flags.StringArrayVar(&f.limit, "cap", nil, "a loss recorded as `X` may have been larger; also NAME=X")
	flags.StringArrayVar(&f.censored, "censored", nil, "the `COLUMN` that marks losses that may have been larger; also NAME=COLUMN")
	flags.StringArrayVar(&f.splice, "splice", nil, "fit a generalised Pareto tail above `X`, or auto; also NAME=X")
}

func (f *fitFlags) checkLossFlags(given func(flag string) bool) error {
	first := func(flags ...string) string {
		if i := slices.IndexFunc(flags, given); i >= 0 {
			return flags[i]
		}
		return ""
	}
	isList := f.list.Amount != ""
	switch forLists, forColumns := first("date", "by", "period", "from", "to"), first("columns", "transform", "drivers"); {
	case !isList && forLists != "":
		return problem.Usage("--%s is for a list of losses, and needs --amount COLUMN", forLists)
	case isList && f.list.Date == "":
		return problem.Usage("--amount needs --date COLUMN, to count the losses of a year; for their size alone, give --columns %s", f.list.Amount)
	case isList && forColumns != "":
		return problem.Usage("--%s is for a table with a row for each period, and --amount says that a row is one loss", forColumns)
	case isList && f.model.Method == joint.IFM:
		return problem.Usage("--method ifm needs a marginal for each period's total, and a list of losses has one for a year; use mpl")
	case isList && len(f.censored) > 1:
		return problem.Usage("with --amount, --censored names one column")
	case f.dataset.Transform.Changes() && first("threshold", "cap", "censored", "splice") != "":
		return problem.Usage("--%s is for losses as they were recorded, not for the changes that --transform makes", first("threshold", "cap", "censored", "splice"))
	}
	return nil
}

// readLossFlags checks those flags, and puts them into the options.
func (f *fitFlags) readLossFlags(given func(flag string) bool) error {
	if err := f.checkLossFlags(given); err != nil {
		return err
	}
	o := &f.model
	var errs [6]error
	o.Threshold, errs[0] = readByName("threshold", f.threshold, readAmount)
	o.Cap, errs[1] = readByName("cap", f.limit, readAmount)
	o.Splice, errs[2] = readByName("splice", f.splice, func(text string) (float64, error) {
		if strings.EqualFold(text, fit.Auto) {
			return fit.AutoSplice, nil
		}
		return readAmount(text)
	})
	if f.list.Amount == "" {
		o.Censored, errs[3] = readByName("censored", f.censored, func(column string) (string, error) { return column, nil })
		f.dataset.Flags = slices.Compact(slices.Sorted(maps.Values(o.Censored)))
		return errors.Join(errs[:]...)
	}
	o.Period, f.list.Censored = f.period, strings.Join(f.censored, "")
	o.From, errs[4] = readDay("from", f.from)
	if o.To, errs[5] = readDay("to", f.to); !o.To.IsZero() && o.To.Before(o.From) {
		errs[5] = problem.Usage("--to is %s, before --from, %s", f.to, f.from)
	}
	return errors.Join(errs[:]...)
}

// readByName reads the uses of a flag, each of which is VALUE or NAME=VALUE.
func readByName[T comparable](flag string, uses []string, read func(string) (T, error)) (fit.ByName[T], error) {
	if uses == nil {
		return nil, nil
	}
	settings := fit.ByName[T]{}
	for _, use := range uses {
		name, text := cutName(use)
		value, err := read(text)
		if _, repeated := settings[name]; repeated && err == nil {
			err = errors.New("it is given twice; write NAME=VALUE for one column or cell")
		}
		if err != nil {
			return nil, problem.Usage("--%s %s: %v", flag, use, err)
		}
		settings[name] = value
	}
	return settings, nil
}

func readAmount(text string) (float64, error) {
	x, err := table.ParseNumber(text)
	if err == nil && (x < 0 || x > 1e100) {
		err = errors.New("it must be an amount above 0, or 0 for none")
	}
	return x, err
}

// readDay returns the zero time for no text.
func readDay(flag, text string) (time.Time, error) {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil && text != "" {
		return day, problem.Usage("--%s is %q; write a date like 2024-01-31", flag, text)
	}
	return day, nil
}

// familyFlag is a choice of family that may also be NAME=FAMILY.
type familyFlag struct {
	pflag.Value
	options *fit.Options
}

func (f familyFlag) Set(use string) error {
	name, family := cutName(use)
	if name == "" {
		return f.Value.Set(family)
	}
	if err := (choice[string]{&family, fit.Families()}).Set(family); err != nil {
		return err
	}
	if f.options.FamilyOf == nil {
		f.options.FamilyOf = fit.ByName[string]{}
	}
	f.options.FamilyOf[name] = family
	return nil
}

// cutName parts NAME=VALUE. The name is empty if there is only a value.
func cutName(use string) (name, value string) {
	i := strings.LastIndex(use, "=")
	return strings.TrimSpace(use[:max(i, 0)]), strings.TrimSpace(use[i+1:])
}
