package report

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

const (
	plotted    = 2048 // more points would run together
	paired     = 3    // nodes, which make three pairs
	candidates = 8
	corner     = 0.9
	// With more risks than this no single one matters much, so groups are paired.
	manyRisks = 50
	// A node that has one value this often, as a loan has, shows only its ties.
	mostlyTied = 0.9
)

type ranked struct {
	name  string
	ranks []float64
}

func (r writer) pairs() section {
	n := int(min(plotted, r.Job.Draws))
	nodes := r.rankedNodes(n)
	var panels []figure
	for i, a := range nodes {
		for _, b := range nodes[i+1:] {
			panels = append(panels, pairFigure(a, b))
		}
	}
	if len(panels) == 0 {
		return section{}
	}
	return section{
		ID: "pairs", Title: "How the largest risks move together",
		Figures: []figure{{
			Panels: panels,
			Caption: fmt.Sprintf("Each dot is one of %s, placed by the rank of each loss: larger to the right and upwards, ties in random order. "+
				"In the shaded corner both are among their worst 10%%; independent risks put 1%% of the draws there.", r.sampled(n)),
		}},
	}
}

// rankedNodes returns the largest nodes whose ranks are worth a look.
func (r writer) rankedNodes(n int) []ranked {
	nodes := r.Select(results.Risk)
	if len(nodes) > manyRisks {
		// Parts do not contain one another, as groups at large may.
		groups := slices.DeleteFunc(r.Parts(), func(n *findings.Node) bool { return n.Kind != results.Group })
		if len(groups) > 1 {
			nodes = groups
		}
	}
	if len(nodes) < 2 {
		return nil
	}
	var names []string
	for _, node := range findings.LargestBy(r.Basis(), nodes, candidates) {
		names = append(names, node.Path())
	}
	var kept []ranked
	for i, losses := range r.in.Sample(names, n) {
		if ranks, tied := rank(losses, uint64(i)); tied < mostlyTied {
			if kept = append(kept, ranked{names[i], ranks}); len(kept) == paired {
				break
			}
		}
	}
	return kept
}

// rank returns ranks between 0 and 1, and the share of the commonest value.
// Ties are shuffled by a seed: in the draws' order, those of two nodes would
// line up and look like dependence.
func rank(values []float64, seed uint64) (ranks []float64, tied float64) {
	order := rand.New(rand.NewPCG(seed, 0)).Perm(len(values))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	ranks = make([]float64, len(values))
	run, longest := 0, 0
	for position, i := range order {
		ranks[i] = (float64(position) + 0.5) / float64(len(values))
		if position > 0 && values[i] != values[order[position-1]] {
			run = 0
		}
		run++
		longest = max(longest, run)
	}
	return ranks, float64(longest) / float64(len(values))
}

func pairFigure(a, b ranked) figure {
	both := 0
	for i := range a.ranks {
		if min(a.ranks[i], b.ranks[i]) > corner {
			both++
		}
	}
	return figure{
		SVG: chart.Ranks{
			Description: "Ranks of " + name(a.name) + " against " + name(b.name),
			XName:       a.name, YName: b.name, X: a.ranks, Y: b.ranks, Corner: corner,
		}.SVG(),
		Caption: fmt.Sprintf("rank correlation %s, corner %s",
			text.Fixed(stat.Correlation(a.ranks, b.ranks, nil), 2), findings.Share(float64(both), float64(len(a.ranks)))),
	}
}
