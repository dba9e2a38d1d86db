package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/results"
)

// allDraws returns every column of a scenario, by name.
func allDraws(e *Engine, scenario int) map[string][]float64 {
	reader, draws := e.Draws(scenario), map[string][]float64{}
	for first := int64(0); first < e.PlannedDraws(); first += kernel.Width {
		for i, values := range reader.Block(first) {
			name := reader.Columns()[i].Name
			draws[name] = append(draws[name], values...)
		}
	}
	return draws
}

func quantile(values []float64, level float64) float64 {
	return slices.Sorted(slices.Values(values))[int(math.Ceil(float64(len(values))*level-1e-9))-1]
}

// tailMean is the mean of part over the draws where whole is in its worst 1 − level.
func tailMean(part, whole []float64, level float64) float64 {
	at, weight := quantile(whole, level), float64(len(whole))*(1-level)
	var above, aboveSum, tied, tiedSum float64
	for i, x := range whole {
		if x > at {
			above, aboveSum = above+1, aboveSum+part[i]
		} else if x == at {
			tied, tiedSum = tied+1, tiedSum+part[i]
		}
	}
	return (aboveSum + (weight-above)*tiedSum/tied) / weight
}

func checkFigure(t *testing.T, what string, got *float64, want, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is null, want %v", what, want)
	} else if !near.Within(*got, want, tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, *got, want, tolerance)
	}
}

func find(t *testing.T, out *Outcome, scenario, node, measure string) results.Measure {
	t.Helper()
	for _, row := range out.Tables.Measures {
		if row.Scenario == scenario && row.Node == node && row.Measure == measure {
			return row
		}
	}
	t.Fatalf("no %s of %s in %s", measure, node, scenario)
	return results.Measure{}
}

func TestTablesEqualThoseFromAllTheDraws(t *testing.T) {
	e := load(t, everything)
	out := run(t, e, Options{Workers: 2})
	draws := map[string]map[string][]float64{"base": allDraws(e, 0), "larger": allDraws(e, 1), "boom": allDraws(e, 2)}
	for _, row := range out.Tables.Measures {
		x, what := draws[row.Scenario][row.Node], fmt.Sprint(row.Scenario, " ", row.Node, " ", row.Measure)
		switch {
		case row.Method != results.Simulated:
		case row.Measure == results.VaR:
			checkFigure(t, what, row.Value, quantile(x, *row.Level), 0)
		case row.Measure == results.ES:
			checkFigure(t, what, row.Value, tailMean(x, x, *row.Level), 1e-9)
		case row.Measure == results.SD:
			checkFigure(t, what, row.Value, stat.StdDev(x, nil), 1e-9)
		case row.Measure == results.Mean:
			checkFigure(t, what, row.Value, stat.Mean(x, nil), 5*stat.StdDev(x, nil)/math.Sqrt(float64(len(x))))
		}
	}
	for _, row := range out.Tables.Allocation {
		if d := draws[row.Scenario]; row.Measure == results.ES {
			want := tailMean(d[row.Node], d["total"], row.Level)
			if row.Kind == results.Layer {
				want = -want
			}
			checkFigure(t, "the es share of "+row.Node, row.Value, want, 1e-9)
		}
	}
	for _, row := range out.Tables.Drivers {
		d := draws[row.Scenario]
		checkFigure(t, "the driver's score", &row.Score, tailMean(d[row.Driver], d["total"], row.Level), 1e-9)
	}
	for _, row := range out.Tables.Curve {
		if row.Node == "total" {
			want := quantile(draws[row.Scenario][row.Node], 1-row.Probability)
			checkFigure(t, "the curve", &row.Loss, want, 1e-3*math.Abs(want))
		}
	}

	limit := func(risk int, level float64) float64 { return e.job.Risks[risk].Loss.VaR(level) }
	a, b, c, d := limit(0, 0.95), limit(1, 0.95), limit(2, 0.2), limit(3, 0.9)
	g, calm := quantile(draws["base"]["g"], 0.9), quantile(draws["base"]["total"], 0.2)
	for _, row := range out.Tables.Exceedance {
		x, want := draws[row.Scenario], int64(0)
		for i := range x["a"] {
			first, second, third := x["a"][i] > 5, x["b"][i] > 5, x["c"][i] > 4
			if map[string]bool{
				"pair":   x["a"][i] > a && x["b"][i] > b,
				"groups": x["g"][i] > g && x["d"][i] > d,
				"calm":   x["total"][i] <= calm && x["c"][i] <= c,
				"some":   first && second || third && (first || second),
				"gain":   x["d"][i] < -1,
			}[row.Name] {
				want++
			}
		}
		if row.Count != want || want == 0 {
			t.Errorf("%s in %s: counted %d, want %d", row.Name, row.Scenario, row.Count, want)
		}
	}
}

func TestNodesAreTheSumsAndLayersOfTheirRisks(t *testing.T) {
	x := allDraws(load(t, everything), 0)
	for i, whole := range x["total"] {
		gross := x["a"][i] + x["b"][i]
		cover, top := 0.8*min(max(gross-25, 0), 30), max(whole-40, 0)
		retro := min(max(top-5, 0), 5)
		for name, want := range map[string]float64{
			"g/h": gross, "cover": cover, "cover_net": gross - cover, "g": gross - cover + x["c"][i],
			"total": x["g"][i] + x["d"][i] + x["e"][i] + x["f"][i],
			"top":   top, "top_net": whole - top, "retro": retro, "retro_net": top - retro,
		} {
			if !near.Within(x[name][i], want, 1e-11) {
				t.Fatalf("draw %d: %s is %v, want %v", i, name, x[name][i], want)
			}
		}
	}
}

func TestRisksAndCededLayersAddUpToTheTotal(t *testing.T) {
	out := run(t, load(t, everything), Options{})
	sums := map[string]float64{}
	for _, row := range out.Tables.Allocation {
		if row.Kind != results.Group {
			sums[fmt.Sprint(row.Scenario, row.Measure, row.Level)] += *row.Value
		}
	}
	checked := 0
	for _, row := range out.Tables.Measures {
		if row.Node == "total" && slices.Contains([]string{results.VaR, results.ES, results.Capital}, row.Measure) {
			checkFigure(t, row.Scenario+" "+row.Measure, row.Value, sums[fmt.Sprint(row.Scenario, row.Measure, *row.Level)], 1e-10)
			checked++
		}
	}
	if checked != 18 {
		t.Errorf("checked %d figures", checked)
	}
}

func TestAnUnlimitedTowerLeavesAnAtomAndFiniteFigures(t *testing.T) {
	out := run(t, load(t, `
draws: 20000
risks: [{name: cat, marginal: {family: pareto, alpha: 0.8, min: 1}}]
layers:
  - {name: first, of: cat, attach: 3.3, limit: 6.7, ceded: true}
  - {name: second, of: cat, attach: 10, ceded: true}
measures: {exceedance: [{name: past, nodes: [total], above: 3.3}]}
`), Options{})
	checkFigure(t, "var", find(t, out, "base", "total", results.VaR).Value, 3.3, 0)
	checkFigure(t, "es", find(t, out, "base", "total", results.ES).Value, 3.3, 0)
	mean := find(t, out, "base", "total", results.Mean)
	checkFigure(t, "mean", mean.Value, 1+(math.Pow(3.3, 0.2)-1)/0.2, *mean.High-*mean.Low)
	if second := find(t, out, "base", "second", results.ES); second.Value != nil || second.Method != results.Infinite {
		t.Errorf("the top layer's es is %+v", second)
	}
	if count := out.Tables.Exceedance[0].Count; count != 0 {
		t.Errorf("the net loss passed its retention %d times", count)
	}
}

func TestEachTailIsJudgedOnItsOwn(t *testing.T) {
	out := run(t, load(t, `
draws: 20000
risks:
  - {name: gains, group: g, marginal: {family: pareto, alpha: 0.9, min: 1}, weight: -1}
  - {name: losses, group: l, marginal: {family: pareto, alpha: 1.5, min: 1}}
dependence: {copula: independent}
`), Options{})
	for _, c := range []struct {
		node, measure    string
		exists, interval bool
	}{
		{"g", results.Mean, false, false}, {"g", results.ES, true, true}, {"g", results.Capital, false, false},
		{"l", results.SD, false, false}, {"l", results.ES, true, false}, {"l", results.Capital, true, true},
		{"total", results.VaR, true, true}, {"total", results.ES, true, false},
	} {
		if row := find(t, out, "base", c.node, c.measure); (row.Value != nil) != c.exists || (row.Low != nil) != c.interval {
			t.Errorf("%+v: got %+v", c, row)
		}
	}
}

func TestAnOverflowIsRefused(t *testing.T) {
	e := load(t, "draws: 1000\nrisks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}]")
	s := advance(t, e, e.NewState(0, 1), Options{})
	s.tallies[0].Nodes[tree.Total].Moments.Add([]float64{1e308, 1e308})
	if _, err := e.Finish(t.Context(), s, Options{}); !problem.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestAOneFactorBookHasVasiceksConditionalDefaultRate(t *testing.T) {
	yaml := "draws: 20000\ndependence: {copula: gaussian, drivers: [{name: economy}]}\n" +
		"scenarios: [{name: slump, given: {economy: {at_level: 0.001}}}, {name: boom, given: {economy: {above_level: 0.5}}}]\nrisks:\n"
	for i := range 100 {
		yaml += fmt.Sprintf("- {name: l%d, marginal: {family: default, pd: 0.01, exposure: 0.01, lgd: 1}, asset_correlation: {economy: 0.2}}\n", i)
	}
	out := run(t, load(t, yaml), Options{Workers: 2})
	rate := special.NormalCDF((special.NormalQuantile(0.01) - math.Sqrt(0.2)*special.NormalQuantile(0.001)) / math.Sqrt(0.8))
	checkFigure(t, "the default rate", find(t, out, "slump", "total", results.Mean).Value, rate, 4*math.Sqrt(rate*(1-rate)/100/20000))
	if len(out.Warnings) != 1 || !strings.Contains(out.Warnings[0], `"boom": its condition lowers the mean`) {
		t.Errorf("the warnings are %q", out.Warnings)
	}
}

func TestLimitsBreachOnLargeAndOnMissingFigures(t *testing.T) {
	out := run(t, load(t, `
draws: 5000
risks: [{name: a, marginal: {family: pareto, alpha: 1.5, min: 1}}]
measures: {levels: [0.9, 0.99]}
limits:
  - {node: total, measure: var, level: 0.9, max: 4.64}
  - {node: a, measure: var, level: 0.9, max: 4.7}
  - {node: a, measure: mean, max: 2.9}
  - {node: total, measure: sd, max: 1e9}
`), Options{})
	if limits := out.Tables.Limits; len(limits) != 4 || limits[1].Breached || !limits[2].Breached || !limits[3].Breached {
		t.Errorf("got %+v", limits)
	}
	for _, want := range []string{"limit of 4.64", "lie beyond the 99% level", "sd is infinite"} {
		if !strings.Contains(strings.Join(out.Warnings, "\n"), want) {
			t.Errorf("no warning says %q: %q", want, out.Warnings)
		}
	}
}

// memorySink keeps the draws' numbers and totals.
type memorySink struct {
	lock   sync.Mutex
	totals map[int64]float64
}

func (m *memorySink) Part(int, int64) (Part, error) { return m, nil }
func (m *memorySink) Close() error                  { return nil }

func (m *memorySink) Write(draws []int64, columns [][]float64) error {
	m.lock.Lock()
	defer m.lock.Unlock()
	for i, draw := range draws {
		m.totals[draw] += columns[0][i]
	}
	return nil
}

func TestTheSinkGetsEachKeptDrawOnce(t *testing.T) {
	base, _, _ := strings.Cut(everything, "scenarios:")
	for _, kept := range []string{"all", "tail"} {
		e, sink := load(t, base+"output: {draws: "+kept+"}"), &memorySink{totals: map[int64]float64{}}
		run(t, e, Options{Workers: 2, Sink: sink})
		totals := e.Sample([]string{"total"}, 1e6)[0]
		from := map[string]float64{"all": floats.Min(totals), "tail": quantile(totals, 0.55)}[kept]
		for draw, want := range totals {
			if got, ok := sink.totals[int64(draw)]; ok != (want >= from) || ok && got != want {
				t.Fatalf("%s: draw %d is %v (kept: %v), want %v", kept, draw, got, ok, want)
			}
		}
	}
}
