package audit

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// checkTreaties checks that gross = net + recoveries − reinstatement premiums in every stored
// draw of the base scenario, and of each other that has the same gross years.
func (a *auditor) checkTreaties(ctx context.Context, c *Check) error {
	figures := figuresOf(a.tables)
	for _, row := range a.tables.Treaties {
		mean, exists := figures[figureKey{row.Scenario, row.Name, results.Mean, 0}]
		if exists != (row.Recovery != nil) || exists && mean != *row.Recovery {
			c.fail("the recovery of %q in %s is not that node's mean", row.Name, row.Scenario)
		}
	}
	if a.job.Output.Draws == job.KeepNone {
		c.Status, c.Summary = Skipped, "the run kept no draws to set gross against net"
		return nil
	}
	var compared int64
	for _, scenario := range a.Manifest.Scenarios {
		if scenario.Name == results.Gross || !jobfile.Of(a.job).HasGrossYears(scenario.Name) {
			continue
		}
		count, err := a.compareWithGross(ctx, c, scenario.Name)
		if err != nil {
			return err
		}
		compared += count
	}
	c.Summary = "gross = net + recoveries - reinstatement premiums in " + text.Counted(compared, "stored draw")
	if a.job.Output.Draws == job.KeepTail {
		c.Summary += ", those in the tail both gross and net"
	}
	return nil
}

// grossDraw is a draw's gross total, as one scenario's columns give it.
type grossDraw struct {
	draw        int64
	total, size float64 // size is that of the terms
}

func (a *auditor) compareWithGross(ctx context.Context, c *Check, scenario string) (compared int64, err error) {
	nextGross, stop := iter.Pull2(a.grossDraws(ctx, results.Gross))
	defer stop()
	gross, more, wrong := grossDraw{draw: -1}, true, 0
	for net, err := range a.grossDraws(ctx, scenario) {
		for err == nil && more && gross.draw < net.draw {
			gross, err, more = nextGross()
		}
		if err != nil {
			return 0, err
		}
		if !more || gross.draw != net.draw {
			continue // Only the tails were kept, and they differ. The check of the draws counts them.
		}
		if compared++; !agree(gross.total, net.total, max(gross.size, net.size)) {
			if wrong++; wrong == 1 {
				c.fail("in draw %d of %s, net + recoveries - reinstatement premiums is %v, and gross is %v", net.draw, scenario, net.total, gross.total)
			}
		}
	}
	if wrong > 1 {
		c.fail("%s does not come to gross in %s", scenario, text.Counted(wrong, "draw"))
	}
	return compared, nil
}

// grossDraws yields a scenario's total with all that is ceded put back, draw by draw.
func (a *auditor) grossDraws(ctx context.Context, scenario string) iter.Seq2[grossDraw, error] {
	l := a.places()
	added, taken := []string{job.Total}, []string(nil)
	for _, t := range a.job.Treaties {
		if added = append(added, t.Name); t.ReinstatementNode != "" {
			taken = append(taken, t.ReinstatementNode)
		}
	}
	for _, layer := range a.job.Layers {
		if layer.Ceded {
			added = append(added, layer.Name)
		}
	}
	stopped := errors.New("the reader has had enough")
	return func(yield func(grossDraw, error) bool) {
		visit := func(draws []int64, columns [][]float64) error {
			sums := make([]grossDraw, len(draws))
			for k, node := range slices.Concat(added, taken) {
				col, kept := l.nodes[node]
				if !kept || len(columns[col]) != len(draws) {
					return fmt.Errorf("the draws lack %q", node)
				}
				for i, x := range columns[col] {
					if k >= len(added) {
						x = -x
					}
					sums[i] = grossDraw{draws[i], sums[i].total + x, sums[i].size + math.Abs(x)}
				}
			}
			if slices.ContainsFunc(sums, func(d grossDraw) bool { return !yield(d, nil) }) {
				return stopped
			}
			return ctx.Err()
		}
		for _, part := range a.Manifest.Parts(store.DrawsTable) {
			if part.Scenario != scenario {
				continue
			}
			if err := a.readDraws(part, l.columns, visit); errors.Is(err, stopped) {
				return
			} else if err != nil {
				yield(grossDraw{}, fmt.Errorf("%s: %w", part.Path, err))
				return
			}
		}
	}
}
