package findings

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// book is a made-up run of n loans in one group, where loan i is allocated i.
func book(n int) *Run {
	const level = 0.99
	j := &job.Job{Draws: 1e6, PeriodsPerYear: 1, Levels: []float64{level}}
	for i := 1; i <= n; i++ {
		j.Risks = append(j.Risks, job.Risk{Name: fmt.Sprint("loan ", i), Group: "loans"})
	}
	t := &results.Tables{}
	for i, node := range j.Nodes() {
		t.Nodes = append(t.Nodes, results.Node{Node: node.Name, Kind: node.Kind, Parent: node.Parent})
		value := float64(n * (n + 1) / 2)
		if node.Kind == results.Risk {
			value = float64(i - 1)
		}
		for _, measure := range []string{results.VaR, results.ES, results.Capital} {
			t.Measures = append(t.Measures, results.Measure{
				Scenario: results.Base, Node: node.Name, Kind: node.Kind, Measure: measure, Level: new(level), Value: &value,
			})
			t.Allocation = append(t.Allocation, results.Allocation{
				Scenario: results.Base, Node: node.Name, Measure: measure, Level: level, Value: &value,
			})
		}
	}
	return Of([]scenarios.Case{{Name: results.Base, Job: j}}, t, nil)
}

func TestALargeBookShowsItsLargestRisksAndSumsTheRest(t *testing.T) {
	var got []string
	for _, row := range book(1000).NodeSheet(6).Trimmed().Rows {
		got = append(got, fmt.Sprint(row.Depth, " ", row.Name, " ", row.Cells[len(row.Cells)-1]))
	}
	want := []string{
		"0 total {500,500 100.0%}",
		"1 loans {500,500 100.0%}",
		"0 top 2 by allocated ES { }",
		"1 loan 1000 {1,000 0.2%}",
		"1 loan 999 {999 0.2%}",
		"1 998 other risks {498,501 99.6%}",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAGroupThatIsTheWholeTotalGivesWayToItsParts(t *testing.T) {
	if parts := book(3).Parts(); len(parts) != 3 || parts[0].Path() != "loan 1" {
		t.Errorf("got %d parts, the first %q", len(parts), parts[0].Path())
	}
}

func TestTheLeadingLevel(t *testing.T) {
	levels := []float64{0.99, 0.995, 0.9999}
	for why, c := range map[string]struct {
		job  job.Job
		want float64
	}{
		"is the highest":                {job.Job{Draws: 1e6}, 0.9999},
		"has enough draws beyond it":    {job.Job{Draws: 1e5}, 0.995},
		"is the lowest if all are thin": {job.Job{Draws: 10}, 0.99},
		"is that of a limit on the total": {job.Job{Draws: 1e7, Limits: []job.Limit{
			{Node: "motor", Level: 0.99}, {Node: job.Total, Measure: results.SD}, {Node: job.Total, Level: 0.995},
		}}, 0.995},
	} {
		c.job.Levels = levels
		if got := leadingLevel(&c.job, &manifest.Manifest{Draws: c.job.Draws}); got != c.want {
			t.Errorf("%s: got %v, want %v", why, got, c.want)
		}
	}
}

func TestWeightedDrawsLeadWithTheLevelThatTheyAreWorth(t *testing.T) {
	r := book(3)
	r.manifest = &manifest.Manifest{Draws: 5000, Sampling: &manifest.Sampling{
		WeightColumn: "draw_weight", Precision: 0.01, Reached: new(0.00873), EquivalentDraws: []manifest.Equivalent{{Level: 0.99, PlainDraws: 612345}},
	}}
	if got := leadingLevel(&job.Job{Levels: []float64{0.9, 0.99}}, r.manifest); got != 0.99 {
		t.Errorf("the level %v leads", got)
	}
	want := "Plain sampling would take about 610,000 draws to give VaR at 99% this interval, 120 times as many. The precision reached is 0.87%, where 1% was asked for."
	if got := r.SamplingNote(); got != want {
		t.Errorf("the note is %q", got)
	}
}

func TestBreachesAreNeverCrowdedOut(t *testing.T) {
	r := book(2)
	for range 20 {
		r.tables.Limits = append(r.tables.Limits, results.Limit{Node: "within", Max: 100, Value: new(100.0)})
	}
	r.tables.Limits = append(r.tables.Limits,
		results.Limit{Node: "gain", Max: -50, Value: new(-49.0), Breached: true},
		results.Limit{Node: "null", Max: 1e9, Breached: true})
	sheet := r.LimitSheet(2)
	if sheet.Rows[0].Name != "null" || sheet.Rows[1].Name != "gain" || sheet.Title != "Limits: 2 of 22 breached" {
		t.Errorf("got %+v", sheet)
	}
}

func TestAFigureAboveItsLimitByRoundingAloneShowsAsTheLimit(t *testing.T) {
	if got := limitValue(results.Limit{Max: 0.3, Value: new(0.30000000000000004)}); got != "0.3000" {
		t.Errorf("got %s", got)
	}
}

func TestWording(t *testing.T) {
	breach := func(value *float64) string {
		return Breach(results.Limit{Scenario: "flood", Node: "total", Measure: results.VaR, Level: new(0.995), Max: 450, Value: value, Breached: true})
	}
	r := book(2)
	for _, c := range [][2]string{
		{breach(new(450.004)), "VaR 99.5% of total in scenario flood is 450.004, above its limit of 450"},
		{breach(nil), "VaR 99.5% of total in scenario flood is not finite, which breaches its limit of 450"},
		{Years(1 / (1 - 0.995)), "200 years"},
		{Years(1), "1 year"},
		{Years(2.5), "2.50 years"},
		{Years(100.0 / 260), "140 days"},
		{Growth(5, 50), "+10.0%"},
		{Growth(5, -50), ""},
		{Share(1, 5000), "0.02%"},
		{r.AdverseEnd(results.Driver{Level: 0.99, Score: -0.05}), "low"},
		{r.AdverseEnd(results.Driver{Level: 0.99, Score: 0.03}), ""},
		{Event{Event: job.Event{Nodes: []string{"a", "b"}, AtLeast: 2, Level: 0.99}}.describe(), "a and b each above its own VaR 99%"},
		{Event{Event: job.Event{Nodes: []string{"a", "b"}, AtLeast: 1, Lower: true, Amounts: []float64{5, 5}}}.describe(), "at least 1 of a and b below 5"},
		{Event{Event: job.Event{Nodes: []string{"a"}, AtLeast: 1, Lower: true, Level: 0.99}}.describe(), "a at or below its own 1% quantile"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestSharesOfATotalNearZeroAreAmountsOnly(t *testing.T) {
	r := book(3)
	for i, share := range []float64{-11, 7, 10} {
		*r.Nodes[2+i].allocated[2].Value = share
	}
	r.largestShares = r.findLargestShares()
	sheet := r.NodeSheet(10)
	if cells := sheet.Rows[2].Cells; cells[len(cells)-1] != (Cell{Text: "-11.000"}) || !strings.Contains(sheet.Note, "ES is a small balance") {
		t.Errorf("got %v under the note %q", cells, sheet.Note)
	}
}
