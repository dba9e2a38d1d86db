package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/xitongsys/parquet-go/parquet"
	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// places says where the nodes and drivers are among the columns of the draws.
type places struct {
	columns        []string
	nodes, drivers map[string]int
	weight         int // −1 if the draws have no weights
}

func (a *auditor) places() places {
	l := places{nodes: map[string]int{}, drivers: map[string]int{}, weight: -1}
	for _, n := range a.tables.Nodes {
		if n.Column != "" {
			l.nodes[n.Node], l.columns = len(l.columns), append(l.columns, n.Column)
		}
	}
	for _, d := range a.Manifest.DriverColumns {
		l.drivers[d.Driver], l.columns = len(l.columns), append(l.columns, d.Column)
	}
	if a.Manifest.IsWeighted() {
		l.weight, l.columns = len(l.columns), append(l.columns, a.Manifest.Sampling.WeightColumn)
	}
	return l
}

// checkDraws works figures out again from the draws. It holds one row group at a time.
func (a *auditor) checkDraws(ctx context.Context, c *Check) error {
	if a.job.Output.Draws == job.KeepNone {
		c.Status, c.Summary = Skipped, "the run kept no draws; --replay makes them again"
		return nil
	}
	l := a.places()
	if _, ok := l.nodes[job.Total]; !ok {
		return fmt.Errorf("the nodes table gives no column for %s", job.Total)
	}
	parts := a.Manifest.Parts(store.DrawsTable)
	advance := a.meter("reading draws", parts, rowsOf)
	var rows int64
	recomputed, plausible, shares := 0, 0, 0
	for _, scenario := range a.Manifest.Scenarios {
		r := a.newRecount(c, scenario.Name, l)
		for _, part := range parts {
			if part.Scenario != scenario.Name {
				continue
			}
			before := r.seen
			err := a.readDraws(part, l.columns, func(draws []int64, columns [][]float64) error {
				advance(int64(len(draws)))
				return cmp.Or(ctx.Err(), r.add(draws, columns))
			})
			if err != nil {
				return fmt.Errorf("%s: %w", part.Path, err)
			}
			if r.seen-before != part.Rows {
				c.fail("%s: has %s, and the manifest says %d", part.Path, text.Counted(r.seen-before, "row"), part.Rows)
			}
		}
		r.conclude()
		rows, recomputed, plausible, shares = rows+r.seen, recomputed+r.recomputed, plausible+r.plausible, shares+r.plausibleShares
	}
	kind := "stored draw"
	if a.Manifest.IsWeighted() {
		kind = "weighted draw"
	}
	c.Summary = fmt.Sprintf("%s give the same %s", text.Counted(rows, kind), text.Counted(recomputed, "simulated figure"))
	if plausible > 0 {
		c.Summary += fmt.Sprintf(", and fit %s within chance", text.Counted(plausible, "exact VaR"))
	}
	if shares > 0 {
		c.Summary += fmt.Sprintf("; the draws fit within chance the %s of ES that the loans' chances of default give", text.Counted(shares, "share"))
	}
	if a.job.Output.Draws == job.KeepTail {
		c.Summary += "; the run kept only the total's tail, so the rest needs --replay"
	}
	if a.job.Output.Format == job.Arrow {
		c.Summary += "; Arrow files have no second reader"
	}
	return nil
}

// readDraws streams a part. Arrow files are read with the library that wrote them, as there is no other.
func (a *auditor) readDraws(part manifest.Output, columns []string, visit store.Visitor) error {
	if a.job.Output.Format == job.Arrow {
		return a.ReadPart(part, columns, visit)
	}
	leading := []string{"run_id", "scenario", "draw"}
	return withParquet(a.Path(part), func(p *parquetFile) error {
		if !slices.Equal(p.columns, slices.Concat(leading, columns)) {
			return errors.New("its columns are not those of the nodes table and the manifest")
		}
		var draws []int64
		values := make([][]float64, len(columns))
		for _, group := range p.groups() {
			var tasks errgroup.Group
			tasks.SetLimit(a.Workers)
			tasks.Go(func() error { return p.expect(group, 0, a.Manifest.RunID) })
			tasks.Go(func() error { return p.expect(group, 1, part.Scenario) })
			tasks.Go(func() error { return readColumn(p, group, 2, &draws) })
			for i := range values {
				tasks.Go(func() error { return readColumn(p, group, len(leading)+i, &values[i]) })
			}
			if err := tasks.Wait(); err != nil {
				return err
			}
			if err := visit(draws, values); err != nil {
				return err
			}
		}
		return nil
	})
}

// expect checks that a column has one text throughout.
func (p *parquetFile) expect(group *parquet.RowGroup, col int, want string) error {
	cells, err := p.cells(group, col)
	if at := slices.IndexFunc(cells, func(cell any) bool { return cell != want }); at >= 0 {
		return fmt.Errorf("%s is %s instead of %s", p.columns[col], show(cells[at]), want)
	}
	return err
}

// readColumn reads a column of numbers. One that is null throughout comes out nil.
func readColumn[T int64 | float64](p *parquetFile, group *parquet.RowGroup, col int, into *[]T) error {
	cells, err := p.cells(group, col)
	if !slices.ContainsFunc(cells, func(cell any) bool { return cell != nil }) {
		*into = nil
		return err
	}
	*into = (*into)[:0]
	for _, cell := range cells {
		x, ok := cell.(T)
		if !ok || math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
			return fmt.Errorf("column %s holds %s", p.columns[col], show(cell))
		}
		*into = append(*into, x)
	}
	return nil
}
