package audit

import (
	"cmp"
	"context"
	"fmt"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// byRelease1 ends the summary of a replay that went by rules which have since been corrected.
const byRelease1 = ". The run is from release 1, so these were judged by that release's rules, which could be wrong: " +
	"the shares of VaR and capital, the intervals of means, sd, ES, capital, shares and events on simulated thresholds, " +
	"amounts that are equal but for rounding, and paths into nested mixtures. " +
	"Run the job again for the corrected figures"

// replay simulates the stored job again and compares every figure and stored draw. It writes nothing.
func (a *auditor) replay(ctx context.Context, c *Check) error {
	o := engine.Options{Workers: a.Workers, Progress: a.Progress, Release1: a.Manifest.ByRelease1()}
	e, err := a.Engine(ctx, a.cases, o)
	if err != nil {
		return err
	}
	var allowed tolerance
	c.Summary = "simulating the job again gives the same bits in every figure"
	if made := a.Manifest.Program; e.Fingerprint() != made.Fingerprint {
		allowed = toleranceOfAnotherBuild(a.tables)
		builds := fmt.Sprintf("the run was made by another build (%s on %s)", made.Version, made.Platform)
		c.Summary = builds + "; simulating the job again gives within a millionth every figure"
		defer func() {
			if c.found > 0 {
				c.Faults = append(c.Faults, builds+"; replay it with that one")
			}
		}()
	}
	if a.Manifest.ByRelease1() {
		defer func() { c.Summary += byRelease1 }()
	}
	state := e.NewState(0, 1)
	if err := e.Advance(ctx, state, o); err != nil {
		return err
	}
	outcome, err := e.Finish(ctx, state, o)
	if err != nil {
		return err
	}
	if outcome.Draws != a.Manifest.Draws {
		c.fail("the manifest has %s, and the replay %s", text.Counted(a.Manifest.Draws, "draw"), text.Count(outcome.Draws))
	}
	compareTables(c, a.tables, &outcome.Tables, allowed)
	if a.job.Output.Draws == job.KeepNone || c.found > 0 {
		return nil
	}
	c.Summary += " and stored draw"
	return a.replayDraws(ctx, e, allowed)
}

func compareTables(c *Check, stored, replayed *results.Tables, allowed tolerance) {
	// Columns are named by the store, not by the simulation.
	for i := range min(len(stored.Nodes), len(replayed.Nodes)) {
		replayed.Nodes[i].Column = stored.Nodes[i].Column
	}
	again := tablesOf(replayed)
	for i, table := range tablesOf(stored) {
		switch {
		case table.count() != again[i].count():
			c.fail("%s has %s, and the replay %d", table.name, text.Counted(table.count(), "row"), again[i].count())
		default:
			compareRows(c, table, again[i], allowed)
		}
	}
}

func compareRows(c *Check, stored, replayed rows, allowed tolerance) {
	columns := stored.columns()
	for row := range stored.count() {
		node, value, arbitrary := "", 0.0, false
		for col, name := range columns {
			was, is := stored.cell(row, col), replayed.cell(row, col)
			x, wasNumber := was.(float64)
			y, isNumber := is.(float64)
			switch name { // These come before the columns that need them.
			case "scenario":
				scenario, _ := was.(string)
				arbitrary = allowed.flat[scenario] && (stored.name == "allocation" || stored.name == "drivers")
			case "node":
				node, _ = was.(string)
			case "value":
				value = x
			}
			agrees := was == is || arbitrary && (wasNumber || isNumber) || wasNumber && isNumber && allowed.allows(x, y, name, node, value)
			if !agrees {
				c.fail("%s: %s is %s, and %s in the replay", stored.describe(row), name, show(was), show(is))
				break
			}
		}
	}
}

func (a *auditor) replayDraws(ctx context.Context, e *engine.Engine, allowed tolerance) error {
	l := a.places()
	nodeOf := make([]string, len(l.columns))
	for node, col := range l.nodes {
		nodeOf[col] = node
	}
	advance := a.meter("replaying draws", a.Manifest.Parts(store.DrawsTable), rowsOf)
	for i, scenario := range a.cases {
		r := drawReplay{reader: e.Draws(i), places: l, allowed: allowed, nodeOf: nodeOf, draws: a.Manifest.Draws, first: -1}
		err := a.ReadDraws(scenario.Name, l.columns, func(draws []int64, columns [][]float64) error {
			advance(int64(len(draws)))
			return cmp.Or(ctx.Err(), r.compare(draws, columns))
		})
		if err != nil {
			return fmt.Errorf("in %s, %w", scenario.Name, err)
		}
	}
	return nil
}

// drawReplay makes one scenario's draws again, a block at a time.
type drawReplay struct {
	places
	reader  *engine.Reader
	allowed tolerance
	nodeOf  []string    // by stored column; empty for a driver
	draws   int64       // of the run
	first   int64       // of the block
	block   [][]float64 // by stored column; nil for a driver that the scenario lacks
}

func (r *drawReplay) load(first int64) {
	r.first, r.block = first, make([][]float64, len(r.columns))
	made := r.reader.Block(first)
	for i, column := range r.reader.Columns() {
		stored := r.nodes
		if column.Driver {
			stored = r.drivers
		}
		if column.Weight {
			r.block[r.weight] = made[i]
		} else if col, ok := stored[column.Name]; ok {
			r.block[col] = made[i]
		}
	}
}

func (r *drawReplay) compare(draws []int64, columns [][]float64) error {
	for row, draw := range draws {
		if draw < 0 || draw >= r.draws {
			return fmt.Errorf("there is no draw %d", draw)
		}
		if first := draw - draw%kernel.Width; first != r.first {
			r.load(first)
		}
		for col, stored := range columns {
			if (stored == nil) != (r.block[col] == nil) {
				return fmt.Errorf("column %s is null in only one of the run and the replay", r.columns[col])
			}
			kind := "value"
			if r.nodeOf[col] == "" {
				kind = "score"
			}
			// The total, which comes first, gives the size of a loss near zero.
			if stored != nil && !r.allowed.allows(stored[row], r.block[col][draw-r.first], kind, r.nodeOf[col], columns[0][row]) {
				return fmt.Errorf("draw %d has %v for %s, and %v in the replay", draw, stored[row], r.columns[col], r.block[col][draw-r.first])
			}
		}
	}
	return nil
}
