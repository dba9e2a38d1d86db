package dataset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

const (
	// mostDraws leaves a standard error of about 0.003 in a correlation.
	mostDraws = 100_000
	// mostNodes is the most that are taken from a run without being named.
	mostNodes = 50
)

// ReadRun takes an even sample of the base scenario's draws. Columns are nodes, or drivers as driver_NAME.
func ReadRun(ctx context.Context, dir string, o Options, log Log) (*Data, error) {
	run, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	switch kept := job.Kept(run.Manifest.DrawsKept); {
	case o.Transform.Changes() || o.Sheet != "" || o.Decimal != "" || o.Encoding != "":
		return nil, problem.At(dir, 0, "--transform, --sheet, --decimal and --encoding are for tables, not for a run's draws")
	case kept == job.KeepNone || kept == job.KeepTail:
		return nil, problem.At(dir, 0, "the run kept no fair sample of its draws (output.draws: %s); run it again with --set output.draws=all", kept)
	}
	tables, err := run.Tables()
	if err != nil {
		return nil, err
	}
	stored := map[string]string{}
	for _, driver := range run.Manifest.DriverColumns {
		stored["driver_"+driver.Driver] = driver.Column
	}
	for _, node := range tables.Nodes {
		stored[node.Node] = node.Column
	}
	names := o.Columns
	if len(names) == 0 {
		names = usualNodes(tables.Nodes, log)
	}
	d := &Data{Source: dir, Transform: None}
	var columns []string
	var errs []error
	for _, name := range slices.Concat(names, o.Also) {
		switch column, known := stored[name]; {
		case !known:
			errs = append(errs, d.Problem("the run has no node %q%s", name, problem.Suggest(name, slices.Sorted(maps.Keys(stored)))))
		case column == "":
			errs = append(errs, d.Problem("the run kept no draws of %q; run it again with --set output.draws=all", name))
		case !slices.Contains(columns, column):
			d.Columns, columns = append(d.Columns, Column{Name: name}), append(columns, column)
		}
	}
	if len(columns) > MostColumns {
		errs = append(errs, problem.Usage("%s columns are too many: choose at most %d", text.Count(len(columns)), MostColumns))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return d, d.sample(ctx, run, columns, log)
}

// usualNodes is the risks or, where they are many or were not kept, the groups and risks directly under the total.
func usualNodes(nodes []results.Node, log Log) []string {
	var risks, top []string
	for _, node := range nodes {
		if node.Column != "" && node.Kind == results.Risk {
			risks = append(risks, node.Node)
		}
		if node.Column != "" && (node.Kind == results.Risk || node.Kind == results.Group) && node.Parent == job.Total {
			top = append(top, node.Node)
		}
	}
	switch {
	case len(risks) > 0 && len(risks) <= mostNodes:
		return risks
	case len(top) > 1 && len(top) <= mostNodes:
		log.Note("Taking the nodes directly under the total; --columns takes any others.")
		return top
	case len(risks) == 0 && len(top) <= 1:
		log.Note("The run kept no draws of its risks, so only the total is taken; --columns takes groups and drivers.")
		return []string{job.Total}
	case len(risks) == 0:
		risks = top
	}
	log.Warn(fmt.Sprintf("only the first %d of %s are taken; choose others with --columns", mostNodes, text.Counted(len(risks), "node")))
	return risks[:mostNodes]
}

func (d *Data) sample(ctx context.Context, run *store.Run, columns []string, log Log) error {
	if run.Manifest.IsWeighted() {
		return d.sampleByWeight(ctx, run, columns, log)
	}
	total := run.Manifest.Draws
	stride := max(1, (total+mostDraws-1)/mostDraws)
	err := run.ReadDraws(results.Base, columns, func(draws []int64, values [][]float64) error {
		for row, draw := range draws {
			if draw%stride != 0 {
				continue
			}
			if err := d.takeDraw(values, row); err != nil {
				return err
			}
			log.Progress("reading draws", draw, total)
		}
		return ctx.Err()
	})
	d.Sample = fmt.Sprintf("all %s of the base scenario", text.Counted(total, "draw"))
	if stride > 1 {
		d.Sample = fmt.Sprintf("an even sample of %s of the base scenario's %s", text.Count(d.Rows()), text.Counted(total, "draw"))
	}
	return err
}

func (d *Data) takeDraw(values [][]float64, row int) error {
	for j := range d.Columns {
		if values[j] == nil {
			return d.Problem("the base scenario has no %q", d.Columns[j].Name)
		}
		d.Columns[j].Values = append(d.Columns[j].Values, values[j][row])
	}
	return nil
}

// sampleByWeight keeps each weighted draw with a chance in proportion to its weight. By von
// Neumann's rejection, those kept are plain draws of the model, so every statistic holds as it stands.
func (d *Data) sampleByWeight(ctx context.Context, run *store.Run, columns []string, log Log) error {
	total, weight := run.Manifest.Draws, run.Manifest.Sampling.WeightColumn
	// A draw of this weight would be kept for sure. The weights have a mean of 1, so about total / sure are kept.
	sure := float64(total) / mostDraws
	err := run.ReadDraws(results.Base, []string{weight}, func(_ []int64, values [][]float64) error {
		for _, w := range values[0] {
			sure = max(sure, w)
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(run.Manifest.Seed, 0))
	err = run.ReadDraws(results.Base, append(slices.Clip(columns), weight), func(draws []int64, values [][]float64) error {
		for row, w := range values[len(columns)] {
			if random.Float64()*sure >= w {
				continue
			}
			if err := d.takeDraw(values, row); err != nil {
				return err
			}
			log.Progress("reading draws", draws[row], total)
		}
		return ctx.Err()
	})
	d.Sample = fmt.Sprintf("a fair sample of %s, picked by weight from the base scenario's %s", text.Count(d.Rows()), text.Counted(total, "weighted draw"))
	return err
}
