package analyze

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/num/rank"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/text"
)

// Pair is the dependence of two columns, over the N rows that have both. With p = 1 - level,
// a tail figure is the share of rows with both columns in their tails, divided by p.
type Pair struct {
	A        string `json:"a"`
	B        string `json:"b"`
	N        int    `json:"n"`
	Pearson  Figure `json:"pearson"`
	Spearman Figure `json:"spearman"`
	Kendall  Figure `json:"kendall"`
	Gini     Figure `json:"gini"`

	JointExceedance        Figure `json:"joint_exceedance"`
	StandardisedExceedance Figure `json:"standardised_exceedance"` // joint/p - p
	UpperTail              Figure `json:"upper_tail"`
	LowerTail              Figure `json:"lower_tail"`
	OpposingTail           Figure `json:"opposing_tail"` // the mean of high with low, and low with high
	GaussianTail           Figure `json:"gaussian_tail"` // UpperTail under the Gaussian copula with this Kendall's tau

	MutualInformation Figure `json:"mutual_information"` // in nats

	findings []finding
}

func (a *Analysis) measurePairs(ctx context.Context, columns []int, ranks []*rank.Ranks, log dataset.Log) error {
	var pairs [][2]int
	for k, i := range columns {
		for _, j := range columns[k+1:] {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	if len(pairs) == 0 {
		return nil
	}
	a.Pairs = make([]Pair, len(pairs))
	err := parallel.Each(ctx, len(pairs), dataset.Stage(log, "pairs"), func(k int) {
		i, j := pairs[k][0], pairs[k][1]
		a.Pairs[k] = measurePair(a.data.Columns[i], a.data.Columns[j], ranks[i], ranks[j], a.Level)
	})
	if err != nil {
		return err
	}
	var unmeasured []string
	fewest := a.Rows
	for _, pair := range a.Pairs {
		if math.IsNaN(float64(pair.Kendall)) {
			unmeasured = append(unmeasured, fmt.Sprintf("%q with %q", pair.A, pair.B))
		} else {
			fewest = min(fewest, pair.N)
		}
	}
	if len(unmeasured) > 0 {
		log.Warn(a.data.Problem("too few rows, or only one value, in common to measure %s", text.List(unmeasured, 5)).Error())
	}
	if beyond := fewest - 1 - rank.Position(fewest, a.Level); beyond < 20 {
		log.Warn(fmt.Sprintf("the tail figures rest on as few as %s beyond the %s level; a lower --level steadies them", text.Counted(beyond, "row"), text.Level(a.Level)))
	}
	a.Findings = findingsOf(a.Pairs)
	return nil
}

func measurePair(x, y dataset.Column, xRanks, yRanks *rank.Ranks, level float64) Pair {
	rows, values := dataset.Complete(x, y)
	pair := Pair{x.Name, y.Name, len(rows), none, none, none, none, none, none, none, none, none, none, none, nil}
	a, b := xRanks.Subset(rows), yRanks.Subset(rows)
	if len(rows) < dataset.LeastRows || a.Distinct() < 2 || b.Distinct() < 2 {
		return pair
	}
	pair.Pearson = Figure(max(-1, min(1, stat.Correlation(values[0], values[1], nil))))
	pair.Spearman, pair.Kendall, pair.Gini = Figure(rank.Spearman(a, b)), Figure(rank.Kendall(a, b)), Figure(rank.Gini(a, b))
	pair.MutualInformation = Figure(rank.MutualInformation(a, b))

	upper, lower, opposing := cornersOf(a, b, level, float64(pair.Kendall))
	n, p := float64(len(rows)), 1-level
	pair.JointExceedance = Figure(upper.observed / n)
	pair.StandardisedExceedance = Figure(upper.observed/n/p - p)
	// The rounding in 1 - level could take a perfect dependence just past 1.
	tail := func(count float64) Figure { return Figure(min(1, count/n/p)) }
	pair.UpperTail, pair.LowerTail, pair.OpposingTail = tail(upper.observed), tail(lower.observed), tail(opposing.observed/2)
	pair.GaussianTail = tail(upper.gaussian)
	pair.findings = slices.Concat(upper.finding(pair), lower.finding(pair), opposing.finding(pair), hidden(pair))
	return pair
}
