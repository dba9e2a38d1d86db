// Package figures turns the tallies of a finished run into the rows of its tables,
// and into warnings. It makes no draws itself.
package figures

import (
	"context"
	"math"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
	"github.com/riskagg/aggregate/scenarios"
)

// Simulation is one scenario whose draws have all been made.
type Simulation struct {
	scenarios.Case
	Draws int64 // how many were made
	Tally *tally.Tally
	// ByChance marks, by node, the loans whose shares of ES go by their chances of default. It may be nil.
	ByChance []bool
	// Conditioned is set under `given`, where a risk no longer follows its marginal.
	Conditioned bool
	// Laws holds what is known of each risk without draws, before any conditions.
	Laws []source.Law
	// Release1 asks for the shares and intervals that release 1 gave, faults included.
	Release1 bool
	// Presample holds, by node, the error of picking from ranked years. It is nil if none are.
	Presample []tally.PresampleError
	// Tree is the plan's, with the terms that the scenario gives the layers.
	Tree *tree.Tree
	// Extras follow the nodes in the tally. GrossLaws are the Laws before treaties.
	Extras    []tally.Extra
	GrossLaws []source.Law
	// NewReplay returns a way to make chosen draws again, for one goroutine.
	NewReplay func() risk.Replay
}

// Output is what the simulations come to.
type Output struct {
	Tables          results.Tables
	Warnings        []string
	Precision       Precision
	EquivalentDraws []Equivalent // of the base scenario's draws, under tail sampling

	limited map[string]bool // the nodes that have limits
	drain   Drain           // nil to keep every row
	err     error           // of the drain
}

// WorkOut returns the tables of a run's simulations, of which the first is the
// base scenario, and uses them up. The thresholds are those of the job's events. The drain may be nil.
func WorkOut(ctx context.Context, plan *tally.Plan, simulations []Simulation, thresholds [][]float64, drain Drain) (*Output, error) {
	out := &Output{limited: map[string]bool{}, drain: drain}
	for _, limit := range plan.Job.Limits {
		out.limited[limit.Node] = true
	}
	names := make([]string, len(simulations))
	for i, simulation := range simulations {
		names[i] = simulation.Name
	}
	draws := simulations[0].Draws
	var base *scenario
	for i, simulation := range simulations {
		simulations[i] = Simulation{}
		simulation.Tally.Unpack()
		s := &scenario{
			Simulation: simulation, plan: plan, tree: simulation.Tree, sampler: simulation.Job.Dependence.Sampler,
			base: base, allNames: names, out: out, measures: map[int][]results.Measure{},
		}
		if err := s.addRows(ctx, thresholds); err != nil {
			return nil, err
		}
		if base == nil {
			base = s
		}
	}
	out.warnOfMissedPrecision(plan.Job, draws)
	out.Tables.Nodes = make([]results.Node, 0, len(plan.Tree.Nodes)+len(plan.Tree.Unmeasured))
	for _, nodes := range [][]tree.Node{plan.Tree.Nodes, plan.Tree.Unmeasured} {
		for _, n := range nodes {
			out.Tables.Nodes = append(out.Tables.Nodes, results.Node{Node: n.Name, Kind: n.Kind, Parent: n.Parent})
		}
	}
	return out, nil
}

// scenario holds one simulation's figures while its rows are added to the tables.
type scenario struct {
	Simulation
	plan     *tally.Plan
	tree     *tree.Tree
	sampler  *copula.Sampler
	base     *scenario // nil in the base scenario
	allNames []string  // the names of all the scenarios that were run
	out      *Output

	tailIndexes []tailIndex               // by node
	figures     []nodeFigures             // by node
	farTails    []farTails                // by node
	bodyTails   []farTails                // by node, as far as draws reach that are not aimed at it; nil for plain draws
	beyondReach []beyondReach             // the figures to warn of
	largest     map[int]largestFigures    // by node, for those with occurrences
	cessions    map[int]*cession          // by risk, for those under treaties
	bounds      [][2]float64              // best and worst VaR by level; nil if not asked for or not possible
	curves      [][]float64               // by node; nil for one that has none
	measures    map[int][]results.Measure // by node, for those whose rows are looked up
	numbers     []float64                 // the rows point into this, which saves an allocation for each number
}

func (s *scenario) addRows(ctx context.Context, thresholds [][]float64) error {
	s.tailIndexes = s.workOutTailIndexes()
	s.workOutFigures()
	s.workOutLargest()
	if err := s.workOutBounds(ctx); err != nil {
		return err
	}
	row := results.Scenario{Scenario: s.Name}
	if probability, ok := s.sampler.Given(); ok {
		row.Probability = s.number(probability)
	}
	s.out.Tables.Scenarios = append(s.out.Tables.Scenarios, row)
	restore := s.setAsideExactLevels()
	s.addAllocation()
	restore()
	s.addMeasures()
	if s.out.err != nil {
		return s.out.err
	}
	s.addExceedance(thresholds)
	s.addCurves()
	s.addPath()
	s.addTreaties()
	s.warn()
	s.warnOfFewYears()
	s.notePrecision()
	s.noteEquivalentDraws()
	s.addLimits()
	return ctx.Err()
}

// number returns x as a table holds it: nil unless finite, and never a negative zero.
func (s *scenario) number(x float64) *float64 {
	if !finite(x) {
		return nil
	}
	if len(s.numbers) == cap(s.numbers) {
		s.numbers = make([]float64, 0, 1024)
	}
	if x == 0 {
		x = 0
	}
	s.numbers = append(s.numbers, x)
	return &s.numbers[len(s.numbers)-1]
}

func finite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}

// interval returns a figure's ends, or two nils unless it and both are finite.
func (s *scenario) interval(f figure) (low, high *float64) {
	if !finite(f.Value) || !finite(f.Low) || !finite(f.High) {
		return nil, nil
	}
	return s.number(f.Low), s.number(f.High)
}
