package engine

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/num/numeric"
	"github.com/riskagg/aggregate/internal/num/special"
	"github.com/riskagg/aggregate/results"
)

const weightedEverything = "sampling: tail" + everything

// weightColumn is what allDraws calls the weights.
const weightColumn = ""

// loanBook has loans in two classes, of which each obligor has two, on one driver.
func loanBook(draws, seed int) string {
	yaml := fmt.Sprintf("sampling: tail\ndraws: %d\nseed: %d\nmeasures: {levels: [0.999]}\ndependence: {copula: gaussian, drivers: [{name: economy}]}\nrisks:\n", draws, seed)
	for i := range 2 * obligorsInClass {
		for loan, exposure := range []float64{0.25, 0.75} {
			yaml += fmt.Sprintf("- {name: l%d_%d, obligor: o%[1]d, group: class%[3]d, loadings: {economy: %[4]v}, marginal: {family: default, pd: %[5]v, exposure: %[6]v, lgd: 1}}\n",
				i, loan, i%2, classLoading, classPDs[i%2], exposure)
		}
	}
	return yaml
}

const (
	obligorsInClass = 60
	classLoading    = 0.45
)

var classPDs = [2]float64{0.0005, 0.02}

func inShards(t *testing.T, e *Engine, shards int) *State {
	t.Helper()
	var merged *State
	for shard := range shards {
		s := stored(t, advance(t, e, e.NewState(shard, shards), Options{Workers: 1 + shard%2}))
		if shard == 0 {
			merged = s
		} else if err := merged.Merge(s); err != nil {
			t.Fatal(err)
		}
	}
	return merged
}

func TestWeightedDrawsGiveTheSameBitsHoweverTheWorkIsSplit(t *testing.T) {
	for name, yaml := range map[string]string{"everything": weightedEverything, "loans": loanBook(20_001, 1)} {
		e := load(t, yaml)
		if e.models[0].tail == nil {
			t.Fatalf("%s: the draws are plain", name)
		}
		want := digest(t, run(t, e, Options{Workers: 1}))
		// Another engine stands for another process, which must choose alike.
		e = load(t, yaml)
		if got := digest(t, finish(t, e, inShards(t, e, 7), Options{Workers: 2})); got != want {
			t.Errorf("%s: seven shards give other bits", name)
		}
		e.windowMargin = 1e-9
		if got := digest(t, run(t, e, Options{Workers: 2})); got != want {
			t.Errorf("%s: the narrowest windows give other bits", name)
		}
	}
}

func TestAStoredSamplingGivesTheSameBits(t *testing.T) {
	e := load(t, "precision: 1%"+strings.Replace(everything, "30001", "60000", 1))
	out := run(t, e, Options{Workers: 2})
	data, err := json.Marshal(out.Sampling)
	if err != nil {
		t.Fatal(err)
	}
	restore := func(data []byte) (*Engine, error) {
		var sampling Sampling
		if err := json.Unmarshal(data, &sampling); err != nil {
			t.Fatal(err)
		}
		again := New(e.cases())
		return again, again.Restore(t.Context(), &sampling, Options{Workers: 1})
	}
	again, err := restore(data)
	if err != nil {
		t.Fatal(err)
	}
	if digest(t, run(t, again, Options{Workers: 1})) != digest(t, out) {
		t.Error("the restored engine gives other bits")
	}
	for _, damage := range [][2]string{{`"loading":0.`, `"loading":1.`}, {`"shares":[0.`, `"shares":[1.`}, {`"shares":[0.`, `"shares":[-0.`}, {`"draws":`, `"draws":9`}} {
		if _, err := restore([]byte(strings.Replace(string(data), damage[0], damage[1], 1))); err == nil {
			t.Errorf("a sampling with %s was taken", damage[1])
		}
	}
}

// weightedTail returns VaR by sorting, and the part of each draw's weight that lies in the tail, over n(1 − p).
func weightedTail(losses, weights []float64, level float64) (at float64, inTail []float64) {
	order := make([]int, len(losses))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(losses[b], losses[a]) })
	beyond, passed := float64(len(losses))*(1-level), 0.0
	for _, i := range order {
		if at, passed = losses[i], passed+weights[i]; passed > beyond {
			break
		}
	}
	var above, tied float64
	for i, loss := range losses {
		if loss > at {
			above += weights[i]
		} else if loss == at {
			tied += weights[i]
		}
	}
	inTail = make([]float64, len(losses))
	for i, loss := range losses {
		if loss > at {
			inTail[i] = weights[i] / beyond
		} else if loss == at {
			inTail[i] = weights[i] / tied * (beyond - above) / beyond
		}
	}
	return at, inTail
}

func sumOfProducts(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func TestWeightedFiguresEqualThoseFromSortingTheDraws(t *testing.T) {
	e := load(t, weightedEverything)
	out := run(t, e, Options{Workers: 2})
	draws := map[string]map[string][]float64{"base": allDraws(e, 0), "larger": allDraws(e, 1), "boom": allDraws(e, 2)}
	checked := 0
	for _, row := range out.Tables.Measures {
		if row.Method != results.Simulated || row.Measure != results.VaR && row.Measure != results.ES {
			continue
		}
		losses := draws[row.Scenario][row.Node]
		want, inTail := weightedTail(losses, draws[row.Scenario][weightColumn], *row.Level)
		tolerance := 0.0
		if row.Measure == results.ES {
			want, tolerance = sumOfProducts(inTail, losses), 1e-9
		}
		checkFigure(t, fmt.Sprint(row.Scenario, " ", row.Node, " ", row.Measure, " ", *row.Level), row.Value, want, tolerance)
		checked++
	}
	for _, row := range out.Tables.Allocation {
		if columns := draws[row.Scenario]; row.Measure == results.ES && row.Kind == results.Risk {
			_, inTail := weightedTail(columns["total"], columns[weightColumn], row.Level)
			checkFigure(t, fmt.Sprint("the share of ", row.Node, " in ", row.Scenario), row.Value, sumOfProducts(inTail, columns[row.Node]), 1e-9)
			checked++
		}
	}
	for _, row := range out.Tables.Exceedance {
		if columns := draws[row.Scenario]; row.Name == "gain" && row.Scenario != "boom" {
			var count int64
			var weight float64
			for i, loss := range columns["d"] {
				if loss < -1 {
					count, weight = count+1, weight+columns[weightColumn][i]
				}
			}
			near.Check(t, "the chance of a gain", row.Probability, weight/float64(out.Draws), 1e-12)
			near.Check(t, "its count", float64(row.Count), float64(count), 0)
			checked++
		}
	}
	if checked < 150 {
		t.Errorf("only %d figures were checked", checked)
	}
}

// However a copula uses its streams, the weights must give each risk back its own law.
func TestWeightsRestoreEveryRisksLawUnderEachCopula(t *testing.T) {
	for _, dependence := range []string{
		"{copula: independent}", "{copula: comonotonic}", "{copula: gaussian, rho: -0.4}", "{copula: t, df: 3, rho: 0.3}",
		"{copula: gumbel, tau: 0.4}", "{copula: clayton, tau: 0.4, survival: true}", "{copula: frank, tau: 0.4}", "{copula: joe, tau: 0.4}",
		"{copula: marshall_olkin, theta: [0.3, 0.6]}", "{copula: fgm, theta: 0.8}",
	} {
		e := load(t, `
sampling: tail
draws: 50_000
measures: {levels: [0.999]}
risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: pareto, alpha: 3, min: 1}}
dependence: `+dependence)
		draws := allDraws(e, 0)
		weights := draws[weightColumn]
		if heaviest := slices.Max(weights); heaviest > weighted.MostWeight || slices.Min(weights) <= 0 {
			t.Errorf("%s: the weights reach from %v to %v", dependence, slices.Min(weights), heaviest)
		}
		for _, r := range e.job.Risks {
			for _, chance := range []float64{0.999, 0.5, 1e-2, 1e-4} {
				var sum, squares float64
				for i, loss := range draws[r.Name] {
					if loss > r.Loss.VaR(1-chance) {
						sum, squares = sum+weights[i], squares+weights[i]*weights[i]
					}
				}
				n := float64(len(weights))
				near.Check(t, fmt.Sprintf("%s: the chance %v of %s", dependence, chance, r.Name), sum/n, chance, 4.5*math.Sqrt(squares-sum*sum/n)/n)
			}
		}
		if worth := run(t, e, Options{Workers: 2}).EquivalentDraws[0].PlainDraws; worth < 50*50_000 {
			t.Errorf("%s: the draws are worth only %.3g plain ones", dependence, worth)
		}
	}
}

// Given the driver, each class has a binomial number of defaults, so the shares are integrals.
func TestALoansShareOfESGoesByItsChanceOfDefault(t *testing.T) {
	const n, level = obligorsInClass, 0.999
	binomial := func(p float64) (chances [n + 1]float64) {
		chances[0] = math.Pow(1-p, n)
		for k := 1; k <= n; k++ {
			chances[k] = chances[k-1] * float64(n-k+1) / float64(k) * p / (1 - p)
		}
		return chances
	}
	// By the number of defaults in all, these hold its chance, and the mean number in the first class with it.
	var chance, first [2*n + 1]float64
	for total := range chance {
		over := func(f func(k int) float64) float64 {
			return numeric.Integral(func(z float64) float64 {
				rate := func(pd float64) float64 {
					return special.NormalCDF((special.NormalQuantile(pd) - classLoading*z) / math.Sqrt(1-classLoading*classLoading))
				}
				a, b, sum := binomial(rate(classPDs[0])), binomial(rate(classPDs[1])), 0.0
				for k := max(total-n, 0); k <= min(total, n); k++ {
					sum += f(k) * a[k] * b[total-k]
				}
				return sum * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
			}, 1e-7, -8, -4, 0, 8)
		}
		chance[total], first[total] = over(func(int) float64 { return 1 }), over(func(k int) float64 { return float64(k) })
	}
	var want float64
	for total, room := 2*n, 1-level; room > 0; total-- {
		want, room = want+first[total]*min(room/chance[total], 1), room-chance[total]
	}
	want *= 0.75 / n / (1 - level)

	const seeds = 40
	covered, sum, squares := 0, 0.0, 0.0
	var halfWidths []float64
	for seed := range seeds {
		e := load(t, loanBook(10_000, seed))
		out := run(t, e, Options{Workers: 2})
		var loans float64
		for _, row := range out.Tables.Allocation {
			if row.Measure != results.ES || row.Kind != results.Risk {
				continue
			}
			if loans += *row.Value; row.Node != "l0_1" {
				continue
			}
			if sum, squares = sum+*row.Value-want, squares+(*row.Value-want)*(*row.Value-want); *row.Low <= want && want <= *row.High {
				covered++
			}
			halfWidths = append(halfWidths, (*row.High-*row.Low)/2/want)
		}
		checkFigure(t, "the ES", find(t, out, "base", "total", results.ES).Value, loans, 1e-9)
	}
	near.Check(t, "the share's bias", sum/seeds, 0, 4*math.Sqrt(squares)/seeds)
	// The loan defaults in one draw of the tail in 40. Some 7,000 such draws, even of equal weight, would give ±15%.
	if slices.Sort(halfWidths); !(halfWidths[seeds/2] < 0.1) {
		t.Errorf("the share is typically known only to ±%.2g", halfWidths[seeds/2])
	}
	if covered < 34 { // With 95 in 100 covering, that happens once in 300 times.
		t.Errorf("the interval held the truth for %d seeds in %d", covered, seeds)
	}
}

func TestScenariosShareTheBasesMixtureWhereItServesThem(t *testing.T) {
	e := load(t, `
sampling: tail
draws: 20_000
measures: {levels: [0.999]}
risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 0.01}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 0.01}}
dependence: {copula: independent}
scenarios:
  - {name: larger, scale: {a: 1.1}}
  - {name: another tail, scale: {b: 10000}}
  - {name: rejected, given: {b: {above_level: 0.5}, c: {above_level: 0.5}}}
`)
	if e.models[1].mixture() != e.models[0].mixture() {
		t.Error("a scenario that only scales the tail has a mixture of its own")
	}
	s := advance(t, e, e.NewState(0, 1), Options{Workers: 2})
	if efficiency, _ := s.tallies[2].Nodes[0].Tails[0].Efficiencies(); efficiency < 100 {
		t.Errorf("a scenario with another tail has an efficiency of only %v", efficiency)
	}
	if weights := allDraws(e, 3)[weightColumn]; slices.Min(weights) != 1 || slices.Max(weights) != 1 {
		t.Error("draws that are found by rejection have weights")
	}
	warnings := finish(t, e, s, Options{Workers: 2}).Warnings
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], `scenario "rejected": its draws are plain`) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestTailSamplingThatCannotHelpDoesNoHarmAndSaysSo(t *testing.T) {
	const yaml = "draws: 20_000\nmeasures: {levels: [0.5]}\ndependence: {copula: independent}\nrisks:\n" +
		"- {name: a, marginal: {family: normal, mean: 0, sd: 1}}\n- {name: b, marginal: {family: normal, mean: 0, sd: 1}}\n"
	plain, tail := run(t, load(t, yaml), Options{Workers: 2}), run(t, load(t, "sampling: tail\n"+yaml), Options{Workers: 2})
	if digest(t, &Outcome{Tables: tail.Tables}) != digest(t, &Outcome{Tables: plain.Tables}) {
		t.Error("the figures are not those of plain draws")
	}
	if len(tail.Warnings) != 1 || !strings.HasPrefix(tail.Warnings[0], "the draws are plain") {
		t.Errorf("the warnings are %q", tail.Warnings)
	}
}

func TestTheMixtureFindsEveryWayIntoTheTail(t *testing.T) {
	book := func(risks int, dependence, marginal string) string {
		yaml := "sampling: tail\ndraws: 100_000\nmeasures: {levels: [0.999]}\ndependence: " + dependence + "\nrisks:\n"
		for i := range risks {
			yaml += fmt.Sprintf("- {name: r%d, marginal: %s}\n", i, marginal)
		}
		return yaml
	}
	for name, yaml := range map[string]string{
		"many risks that each add a little": book(200, "{copula: independent}", "{family: gamma, shape: 2, scale: 1}"),
		"any one of many heavy tails":       book(150, "{copula: independent}", "{family: pareto, alpha: 2.1, min: 1}"),
		"a frailty, or one risk":            book(30, "{copula: clayton, tau: 0.4}", "{family: lognormal, mu: 0, sigma: 1}"),
		"any one of five periods":           "periods: 5\n" + book(2, "{copula: t, df: 4, rho: 0.2}", "{family: pareto, alpha: 2.5, min: 1}"),
	} {
		if worth := run(t, load(t, yaml), Options{Workers: 2}).EquivalentDraws[0].PlainDraws; worth < 15*100_000 {
			t.Errorf("%s: the draws are worth only %.3g plain ones", name, worth)
		}
	}
}

// With a common factor of √ρ, the chance that all three scores pass is an integral over that factor.
func TestAnEventOfOneInABillionIsReached(t *testing.T) {
	out := run(t, load(t, `
sampling: tail
draws: 200_000
risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, rho: 0.2}
measures: {levels: [0.99], exceedance: [{name: all, nodes: [a, b, c], level: 0.9999}]}
`), Options{Workers: 2})
	want := numeric.Integral(func(z float64) float64 {
		each := special.NormalCDF((math.Sqrt(0.2)*z - special.NormalQuantile(0.9999)) / math.Sqrt(0.8))
		return each * each * each * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
	}, 1e-8, -4, 4, 12)
	row := out.Tables.Exceedance[0]
	near.Check(t, "the chance", row.Probability, want, row.High-row.Low)
	if row.High-row.Low > 0.3*want {
		t.Errorf("%v is known only from %v to %v", want, row.Low, row.High)
	}
}

// In a book with no ties, VaR falls on either side of the pivot. The stated errors must match the scatter between seeds on both.
func TestIntervalsOfLoansSharesMatchTheirScatterInAnUnevenBook(t *testing.T) {
	const loans, seeds = 300, 16
	values, errors := map[string][]float64{}, map[string][]float64{}
	for seed := range seeds {
		yaml := fmt.Sprintf("sampling: tail\ndraws: 40_000\nseed: %d\nmeasures: {levels: [0.999]}\ndependence: {copula: gaussian, drivers: [{name: economy}]}\nrisks:\n", seed)
		for i := range loans {
			yaml += fmt.Sprintf("- {name: l%d, loadings: {economy: 0.4}, marginal: {family: default, pd: %v, exposure: %v, lgd: 1}}\n",
				i, 0.0002*math.Pow(3, float64(i%5)), 2+math.Sin(float64(i)))
		}
		for _, row := range run(t, load(t, yaml), Options{Workers: 2}).Tables.Allocation {
			if row.Measure == results.ES {
				values[row.Node], errors[row.Node] = append(values[row.Node], *row.Value), append(errors[row.Node], (*row.High-*row.Low)/2)
			}
		}
	}
	for seed := range seeds {
		covered := 0
		for name, shares := range values {
			// The median of the seeds stands for the truth.
			if near.Within(shares[seed], slices.Sorted(slices.Values(shares))[seeds/2], errors[name][seed]) {
				covered++
			}
		}
		// All the loans move with one driver, so their errors in one run are not independent.
		if covered < 0.8*loans {
			t.Errorf("seed %d: the intervals of %d loans in %d hold their shares", seed, covered, loans)
		}
	}
}
