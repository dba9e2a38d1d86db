package jobfile

import (
	"cmp"
	"slices"
	"strconv"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/marginals"
)

// The key quantiles is a mapping from levels to values, which a marginal holds as two lists.
const (
	quantilesParameter = "quantiles"
	levelsParameter    = "levels"
)

// quantilesType reads {5%: 1000, 95%: 100000}. A level may also be written 0.05 or p5.
func quantilesType() doc.Type[marginals.Spec] {
	points := doc.Then(doc.Map("level", doc.AnyNumber()), func(r *doc.Reader, n *doc.Node, entries []doc.Entry[float64]) (s marginals.Spec) {
		if len(entries) == 0 {
			r.Fail(n, "the mapping is empty; give two quantiles, such as {5%%: 1000, 95%%: 100000}")
		}
		levels := map[*doc.Node]float64{}
		for _, e := range entries {
			level, ok := QuantileLevel(e.Name)
			if x, err := table.ParseNumber(e.Name); err == nil {
				level, ok = x, x > 0 && x < 1
			}
			if !ok {
				r.Fail(e.At, "%s is no level; write one strictly between 0 and 100%%, such as 5%% or 0.05", doc.Quote(e.Name))
				continue
			}
			addQuantile(&s, level, e.Value)
			// One spelling, so that files that mean the same resolve to the same text.
			if spelled := strconv.FormatFloat(100*level, 'g', 12, 64) + "%"; readsAs(spelled, level) {
				e.At.Key = spelled
			}
			levels[e.At] = level
		}
		slices.SortStableFunc(n.Items, func(a, b *doc.Node) int { return cmp.Compare(levels[a], levels[b]) })
		return s
	})
	points.Wants = "two levels with their values, such as {5%: 1000, 95%: 100000}"
	return points
}

func readsAs(text string, x float64) bool {
	read, err := table.ParseNumber(text)
	return err == nil && read == x
}

// addQuantile keeps the levels rising. It makes new lists, since marginals share theirs.
func addQuantile(s *marginals.Spec, level, value float64) {
	i, _ := slices.BinarySearch(s.Lists[levelsParameter], level)
	setList(s, levelsParameter, slices.Insert(slices.Clone(s.Lists[levelsParameter]), i, level))
	setList(s, quantilesParameter, slices.Insert(slices.Clone(s.Lists[quantilesParameter]), i, value))
}

// completeQuantiles gives s those of from at other levels, unless it has two of its own.
// A scenario can so move the 95% point alone.
func completeQuantiles(s, from *marginals.Spec) {
	if own := s.Lists[levelsParameter]; len(own) < 2 {
		for i, level := range from.Lists[levelsParameter] {
			if !slices.Contains(own, level) {
				addQuantile(s, level, from.Lists[quantilesParameter][i])
			}
		}
	}
}
