package scenarios_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// book has seven lines, so its first scenario is on line 9.
const book = `risks:
  - {name: motor, group: lines/retail, marginal: {family: lognormal, mean: 100, cv: 0.2}, loadings: {prices: 0.5}, df: 3}
  - {name: fire, group: lines, marginal: {family: exponential, mean: 10, limit: 20}, loadings: {prices: 0.4, economy: 0.2}}
  - {name: loan, group: lines2, marginal: {family: default, pd: 0.4, exposure: 10, lgd: 0.5}, asset_correlation: {economy: 0.25}}
  - {name: mix, marginal: {family: mixture, probabilities: [0.5, 0.5], components: [{family: poisson, mean: 2}, {family: exponential, mean: 4}]}}
dependence: {copula: t, df: 5, mixing: drivers, drivers: [economy, prices], driver_rho: 0.5}
layers: [{name: cover, of: lines, attach: 150}]
`

const pair = `risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 0.3}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 0.8}}
`

func expand(t *testing.T, base string, only []string, stresses ...string) ([]scenarios.Case, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, []byte(base+"scenarios:\n  - "+strings.Join(stresses, "\n  - ")), 0o666); err != nil {
		t.Fatal(err)
	}
	j, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return scenarios.Expand(j, only)
}

func stressed(t *testing.T, base, keys string) (before, after *job.Job) {
	t.Helper()
	cases, err := expand(t, base, nil, "{name: s, "+keys+"}")
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(cases[0].Job.Nodes(), cases[1].Job.Nodes()) {
		t.Errorf("%s changes the nodes", keys)
	}
	return cases[0].Job, cases[1].Job
}

func TestEachStressGivesItsMeans(t *testing.T) {
	limited := func(mean float64) float64 { return mean * -math.Expm1(-20/mean) }
	for keys, want := range map[string][4]float64{
		"scale: {lines: 2}":                                                          {200, 2 * limited(10), 2, 3},
		"scale: {total: 2, motor: 3, loan: 0}":                                       {600, 2 * limited(10), 0, 6},
		"inflate: {lines: 2, fire: 1.5}":                                             {200, limited(30), 2, 3},
		"multiply: {total: {mean: 2}}":                                               {200, limited(20), 2, 6},
		"multiply: {mix: {components.1.mean: 2}}":                                    {100, limited(10), 2, 5},
		"multiply: {loan: {pd: 5, lgd: 1.5}}":                                        {100, limited(10), 7.5, 3},
		"risks: {motor: {marginal: {mean: 7, sd: 1}, weight: 2}}":                    {14, limited(10), 2, 3},
		"risks: {fire: {marginal: {rate: 0.2}}}":                                     {100, limited(5), 2, 3},
		"risks: {fire: {marginal: {family: constant, value: 50}}}":                   {100, 50, 2, 3},
		"risks: {loan: {marginal: {hazard: 0.1, horizon: 2}}}":                       {100, limited(10), 5 * -math.Expm1(-0.2), 3},
		"scale: {fire: 3}, inflate: {fire: 2}, risks: {fire: {marginal: {mean: 4}}}": {100, 3 * limited(8), 2, 3},
	} {
		before, after := stressed(t, book, keys)
		for i, base := range [4]float64{100, limited(10), 2, 3} {
			near.Check(t, keys, after.Risks[i].Loss.Mean(), want[i], 1e-6)
			near.Check(t, "base under "+keys, before.Risks[i].Loss.Mean(), base, 1e-6)
			if want[i] == base && after.Risks[i].Loss != before.Risks[i].Loss {
				t.Errorf("%s: %s is built again", keys, after.Risks[i].Name)
			}
		}
	}
}

func TestACompoundIsStressedClaimByClaim(t *testing.T) {
	const base = "risks: [{name: a, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: discrete, values: [1, 3], limit: 4}}}]\n"
	for keys, want := range map[string]float64{
		"inflate: {a: 2}": 6, "multiply: {a: {frequency.mean: 3}}": 12, "risks: {a: {marginal: {severity: {limit: 2}}}}": 3,
	} {
		_, after := stressed(t, base, keys)
		near.Check(t, keys, after.Risks[0].Loss.Mean(), want, 1e-6)
	}
}

func TestWhatAScenarioLeavesAloneIsShared(t *testing.T) {
	for keys, shared := range map[string]bool{
		"": true, "dependence: {}": true, "scale: {total: 2}": true, "inflate: {total: 1}": true, "multiply: {motor: {cv: 2}}": true,
		"multiply: {loan: {pd: 2}}": false, "dependence: {df: 9}": false, "given: {economy: {below_level: 0.5}}": false, "risks: {fire: {skew: 1}}": false,
	} {
		if before, after := stressed(t, book, keys); (before.Dependence.Sampler == after.Dependence.Sampler) != shared {
			t.Errorf("%q: the sampler is shared: %v, want %v", keys, !shared, shared)
		}
	}
}

func TestKeysThatNoLongerApplyAreDropped(t *testing.T) {
	for keys, want := range map[string]float64{
		"dependence: {copula: gaussian}":                     0.5*0.4 + 0.5*0.2*0.5,
		"dependence: {driver_rho: 0}":                        0.2,
		"dependence: {drivers: [prices]}":                    0.2,
		"dependence: {drivers: [economy]}":                   0,
		"dependence: {rho: 0.7, between: values}":            0.7,
		"risks: {fire: {loadings: {economy: 0.8}}}":          0.5 * 0.8 * 0.5,
		"risks: {fire: {asset_correlation: {prices: 0.25}}}": 0.5*0.5 + 0.5*0.2*0.5,
		"dependence: {drivers: [x]}, risks: {motor: {loadings: {x: 0.5}}, fire: {loadings: {x: 0.6}}}": 0.3,
	} {
		_, after := stressed(t, book, keys)
		rho, _ := after.Dependence.Copula.Pair(0, 1).Rho()
		near.Check(t, keys, rho, want, 1e-12)
	}
	for keys, want := range map[string]float64{
		"dependence: {copula: independent}": 0, "dependence: {copula: clayton}": 0.5, "dependence: {copula: gumbel, theta: 4}": 0.75, "dependence: {rho: 0.5}": 1.0 / 3,
	} {
		_, after := stressed(t, pair+"dependence: {copula: t, df: 4, tau: 0.5, repair: nearest}\n", keys)
		near.Check(t, keys, after.Dependence.Copula.Pair(0, 1).Tau(), want, 1e-9)
	}
}

// Lognormals have the Pearson correlation expm1(rho s1 s2) / sqrt(expm1(s1^2) expm1(s2^2)).
func TestAPearsonCorrelationIsMatchedAgainToNewMarginals(t *testing.T) {
	_, after := stressed(t, pair+"dependence: {copula: gaussian, pearson: 0.5}\n", "multiply: {b: {sigma: 1.5}}")
	rho, _ := after.Dependence.Copula.Pair(0, 1).Rho()
	near.Check(t, "pearson", math.Expm1(rho*0.3*1.2)/math.Sqrt(math.Expm1(0.09)*math.Expm1(1.44)), 0.5, 1e-4)
}

// Given the economy z, a loan defaults with probability Phi((Phi^-1(pd) - sqrt(r) z) / sqrt(1 - r)): Vasicek's formula.
func TestAOneFactorBookDefaultsAtItsConditionalRate(t *testing.T) {
	const pd, r, blocks = 0.02, 0.2, 1000
	const base = `risks: {csv: "name\na\nb\nc\nd\n", fill: {family: default, pd: 0.02, exposure: 1, lgd: 1, asset_correlation: {economy: 0.2}}}
dependence: {copula: gaussian, drivers: [economy]}
`
	normal := distuv.UnitNormal
	rateAt := func(level float64) float64 {
		return normal.CDF((normal.Quantile(pd) - math.Sqrt(r)*normal.Quantile(level)) / math.Sqrt(1-r))
	}
	for condition, want := range map[string]float64{
		"at_level: 0.001":                    rateAt(0.001),
		"below_level: 0.05":                  quad.Fixed(rateAt, 0, 0.05, 2000, nil, 0) / 0.05,
		"above_level: 0.1, below_level: 0.3": quad.Fixed(rateAt, 0.1, 0.3, 100, nil, 0) / 0.2,
	} {
		_, after := stressed(t, base, "given: {economy: {"+condition+"}}")
		block := after.Dependence.Sampler.NewBlock(1)
		defaults := make([]float64, len(after.Risks))
		for b := range uint64(blocks) {
			block.Load(b * copula.Width)
			for risk := range defaults {
				values, limits := block.Below(risk)
				for i := range values {
					if values[i] < limits[i] {
						defaults[risk]++
					}
				}
			}
		}
		const draws = blocks * copula.Width
		for _, count := range defaults {
			near.Check(t, condition, count/draws, want, 5*math.Sqrt(want*(1-want)/draws))
		}
	}
}

func TestEveryInvalidScenarioIsRefusedWithItsNameAndLine(t *testing.T) {
	wrong := [][2]string{
		{"multiply: {lines: {sigma: 2}}", `no risk of "lines" is written with the parameter "sigma"; there are "cv", "limit", "mean"`},
		{"multiply: {lines: {cv: 0}}", `risk "motor": cv is 0`},
		{"risks: {motor: {marginal: {sigma: 1}}}", "but has (sigma)"},
		{"risks: {fire: {loadings: {prices: 0.9, economy: 0.9}}}", "variance"},
		{"dependence: {copula: gumbel}", "needs one of"},
		{"dependence: {copula: gaussian, df: 3}", "does not take df"},
		{"dependence: {rho: 0.5}", "between"},
		{"dependence: {rho: -0.9, between: losses}", "eigenvalue"},
		{"dependence: {copula: independent}, risks: {motor: {loadings: {prices: 0.1}}}", "needs a gaussian or t copula with drivers"},
		{"dependence: {copula: countermonotonic, between: values}", "exactly 2 risks"},
		{"risks: {mix: {obligor: o}, fire: {obligor: o}}", "obligor"},
		{"given: {motor: {below_level: 1e-9}, mix: {above_level: 0.999999}, loan: {below_level: 1e-9}}", "probability"},
	}
	stresses := []string{}
	for i, w := range wrong {
		stresses = append(stresses, "{name: s"+string(rune('a'+i))+", "+w[0]+"}")
	}
	_, err := expand(t, book, []string{"base"}, stresses...)
	list, _ := err.(problem.List) //nolint:errorlint // the list itself is what is tested
	if len(list) != len(wrong) {
		t.Fatalf("got %d problems, want %d:\n%v", len(list), len(wrong), err)
	}
	for i, p := range list {
		if p.Line != 9+i || !strings.HasPrefix(p.Text, "scenarios.s"+string(rune('a'+i))) || !strings.Contains(p.Text, wrong[i][1]) {
			t.Errorf("%s: got %v", wrong[i][0], p)
		}
	}
}

func TestMultiplyPointsToScaleWhereARiskHasNoParameters(t *testing.T) {
	const table = "risks: [{name: a, marginal: {family: year_table, csv: \"year,loss\\n1,5\\n\", years: 10}}]\ndependence: {copula: independent}\n"
	if _, err := expand(t, table, nil, "{name: s, multiply: {a: {loss: 2}}}"); err == nil || !strings.Contains(err.Error(), "scale multiplies the losses") {
		t.Errorf("got %v", err)
	}
}

func TestScenariosCanBePicked(t *testing.T) {
	stresses := []string{"{name: one}", "{name: two, scale: {lines: 2}, given: {economy: {below_level: 5%}}}"}
	cases, err := expand(t, book, []string{"two", "base"}, stresses...)
	if err != nil || len(cases) != 2 || cases[0].Name != "base" || cases[1].Description != "lines scaled x 2; given economy below its 5% level" {
		t.Errorf("got %+v, %v", cases, err)
	}
	if _, err = expand(t, book, []string{"twp"}, stresses...); !problem.Is(err) || !strings.Contains(err.Error(), `did you mean "two"?`) {
		t.Errorf("got %v", err)
	}
}

func TestAScenarioHasOnlyItsOwnWarnings(t *testing.T) {
	const short = "risks: [{name: a, marginal: {family: curve, return_periods: [1, 10], losses: [0, 1]}}, {name: b, marginal: {family: poisson, mean: 1, zero_probability: 0.6}}]\n" +
		"dependence: {copula: clayton, theta: 2}\n"
	for keys, want := range map[string]string{
		"scale: {a: 2}": "", "multiply: {b: {zero_probability: 2}}": "stops at 1 for 1 risk", "dependence: {copula: gumbel}": "theta is kept from the clayton copula",
	} {
		before, after := stressed(t, short, keys)
		if got := strings.Join(after.Warnings, "\n"); len(before.Warnings) != 1 || (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q after %q", keys, got, before.Warnings)
		}
	}
}
