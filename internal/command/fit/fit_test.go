package fit

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/present/progress"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

var silent = progress.New(io.Discard)

func usual() Options { return Options{Family: Auto, Copula: Auto, Method: joint.MPL, FactorMethod: ML} }

func load(t *testing.T, path string) *job.Job {
	t.Helper()
	j, err := job.Load(path, job.Options{})
	if err != nil {
		content, _ := os.ReadFile(path)
		t.Fatalf("%v\n%s", err, content)
	}
	return j
}

func known(t *testing.T, content string) *job.Job {
	t.Helper()
	path := filepath.Join(t.TempDir(), "known.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, path)
}

// simulate makes a history of about n rows from a job.
func simulate(j *job.Job, n int) *dataset.Data {
	data, block := &dataset.Data{Source: "made-up", Columns: make([]dataset.Column, len(j.Risks))}, j.Dependence.Sampler.NewBlock(j.Seed)
	for first := 0; first < n; first += kernel.Width {
		block.Load(uint64(first))
		for i, r := range j.Risks {
			data.Columns[i].Name = r.Name
			for _, score := range block.Scores(i) {
				data.Columns[i].Values = append(data.Columns[i].Values, r.Loss.At(score))
			}
		}
	}
	return data
}

// refit fits the data and loads the job that it writes.
func refit(t *testing.T, data *dataset.Data, o Options) (*Model, *job.Job) {
	t.Helper()
	m, err := Run(t.Context(), data, o, silent)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "fitted.yaml")
	if err := m.Save(Outputs{Job: path}, nil, silent); err != nil {
		t.Fatal(err)
	}
	if report := m.Report(); strings.Contains(report, "NaN") {
		t.Error(report)
	}
	return m, load(t, path)
}

func TestAutoRecoversEachMarginalWithinItsStandardErrors(t *testing.T) {
	for _, c := range []struct {
		family, keys string
		want         []float64
	}{
		{"lognormal", "mu: 14, sigma: 1.2", []float64{14, 1.2}},
		{"gamma", "shape: 0.4, scale: 3e-7", []float64{0.4, 3e-7}},
		{"pareto", "alpha: 1.8, min: 250", []float64{1.8, 250}},
		{"lomax", "alpha: 2.5, scale: 4e6, zero_probability: 0.3", []float64{2.5, 4e6}},
		{"gpd", "xi: -0.3, scale: 2", []float64{-0.3, 2}},
		{"weibull", "shape: 2.5, scale: 10", []float64{2.5, 10}},
		{"loglogistic", "shape: 3, scale: 40", []float64{3, 40}},
		{"burr", "alpha: 0.5, shape: 4, scale: 40", []float64{0.5, 4, 40}},
		{"poisson", "mean: 3", []float64{3}},
		{"negative_binomial", "mean: 40, sd: 20", []float64{40, 20}},
		{"normal", "mean: -1e9, sd: 1", []float64{-1e9, 1}},
		{"student_t", "df: 4, scale: 0.01, location: 0.002", []float64{4, 0.01, 0.002}},
	} {
		truth := known(t, fmt.Sprintf("risks: [{name: x, marginal: {family: %s, %s}}]", c.family, c.keys))
		m, fitted := refit(t, simulate(truth, 5000), usual())
		best := m.risks[0].best()
		// Student's t contains the normal, so AIC prefers it for one normal sample in twelve; 1/df must then be near 0.
		if c.family == "normal" && best.Family == "student_t" && best.Parameters[0].Value < 3*best.Parameters[0].Error {
			best = m.risks[0].Fits[1]
		}
		// Likewise Burr's family contains the Lomax, and leads it by more than a tie for one sample in twenty; its shape must then be near 1.
		if c.family == "lomax" && best.Family == "burr" && near.Within(best.Parameters[1].Value, 1, 3*best.Parameters[1].Error) {
			best = m.risks[0].Fits[1]
		}
		if best.Family != c.family {
			t.Errorf("%s is taken for %s", c.family, best.Family)
			continue
		}
		for i, p := range best.Parameters {
			if !near.Within(p.Value, c.want[i], 4*p.Error) {
				t.Errorf("%s: %+v, want %v", c.family, p, c.want[i])
			}
		}
		// The job that was written has the true distribution function, to within that of the sample.
		for _, level := range []float64{0.31, 0.5, 0.99} {
			x := truth.Risks[0].Loss.VaR(level)
			if got := fitted.Risks[0].Loss.Below(x); !near.Within(got, truth.Risks[0].Loss.Below(x), 4*math.Sqrt(level*(1-level)/5000)) {
				t.Errorf("%s: the true %v quantile is at %v in the job", c.family, level, got)
			}
		}
	}
}

const threeRisks = `
risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 5, sigma: 0.3}}
  - {name: c, marginal: {family: lognormal, mu: -2, sigma: 2}}
`

// sameTaus allows three standard errors of Kendall's tau, which reach about 0.8/sqrt(n) under a t copula. It is the least efficient of the methods.
func sameTaus(t *testing.T, fitted, truth *job.Job, n int) {
	t.Helper()
	for j := range fitted.Risks {
		for i := range j {
			got, want := fitted.Dependence.Sampler.Pair(i, j).Tau(), truth.Dependence.Sampler.Pair(i, j).Tau()
			if !near.Within(got, want, 2.4/math.Sqrt(float64(n))) {
				t.Errorf("tau of risks %d and %d is %v, want %v", i, j, got, want)
			}
		}
	}
}

func TestAutoRecoversEachCopulaByEachMethod(t *testing.T) {
	const n, rho = 2048, "rho: [[1, 0.6, -0.3], [0.6, 1, 0.1], [-0.3, 0.1, 1]]"
	for _, name := range joint.Names() {
		keys, methods := fmt.Sprintf("tau: 0.45, survival: %v", name.Survival), []joint.Method{joint.MPL, joint.IFM, joint.Tau}
		if name.Elliptical() {
			keys, methods = map[string]string{joint.Gaussian: rho, joint.T: rho + ", df: 4"}[name.Family], append(methods, joint.Robust)
		}
		truth := known(t, threeRisks+fmt.Sprintf("dependence: {copula: %s, %s}", name.Family, keys))
		data := simulate(truth, n)
		for _, method := range methods {
			t.Run(name.String()+"/"+string(method), func(t *testing.T) {
				o := usual()
				o.Family, o.Method = "lognormal", method
				m, fitted := refit(t, data, o)
				best := m.copulas.Fits[0]
				if best.Name != name || best.Family == joint.T && !near.Within(best.DF, 4, 3*m.copulaError) {
					t.Errorf("got %s, df %v ± %v", best.Name, best.DF, m.copulaError)
				}
				sameTaus(t, fitted, truth, n)
				if fitted.Dependence.Family != name.Family || strings.Contains(string(m.jobFile("")), "survival: true") != name.Survival {
					t.Errorf("the job has %s", fitted.Dependence.Description)
				}
			})
		}
	}
}

func withLoadings(dependence string, loadings ...string) string {
	content := "dependence: " + dependence + "\nrisks:\n"
	for i, l := range loadings {
		content += fmt.Sprintf("  - {name: r%d, marginal: {family: lognormal, mu: 0, sigma: 1}, loadings: {%s}}\n", i, l)
	}
	return content
}

func TestFactorsRecoverADriverModel(t *testing.T) {
	const n = 4096
	truth := known(t, withLoadings("{copula: t, df: 6, drivers: [{name: f}, {name: g}]}",
		"f: 0.8", "f: 0.64, g: 0.48", "f: 0.48, g: -0.64", "g: 0.8", "f: -0.8", "f: 0.48, g: 0.64"))
	for _, method := range []FactorMethod{ML, PPCA} { // the noise is equal, as PPCA assumes
		o := usual()
		o.Family, o.Factors, o.FactorMethod = "lognormal", 2, method
		m, fitted := refit(t, simulate(truth, n), o)
		sameTaus(t, fitted, truth, n)
		if best := m.copulas.Fits[0]; !near.Within(best.DF, 6, 3*m.copulaError) {
			t.Errorf("%s: %s with df %v ± %v", method, best.Name, best.DF, m.copulaError)
		}
	}
}

func TestObservedDriversRecoverTheirLoadings(t *testing.T) {
	const n = 4096
	truth := known(t, withLoadings("{copula: gaussian, drivers: [{name: f}, {name: g}], driver_rho: 0.4}",
		"f: 0.6, g: 0.3", "f: -0.5", "f: 0.2, g: -0.7", "f: 1", "g: 1"))
	o := usual()
	o.Family, o.Drivers = "lognormal", []string{"r3", "R4"}
	m, fitted := refit(t, simulate(truth, n), o)
	if sameTaus(t, fitted, truth, n); len(fitted.Risks) != 3 || !near.Within(m.drivers.loadings.At(2, 1), -0.7, 3/math.Sqrt(n)) {
		t.Errorf("%s", m.jobFile(""))
	}
}

func TestEveryJobLoadsWhateverTheNames(t *testing.T) {
	names := []string{"total", "total_1", "Total", "a/b", "a", "*", "null", "1e3", "2024", "x: [y], #z", `say "so" \`, "two\nlines", "=1+1", "損失", "-",
		"factor_1", "draw", "<<", "\x1b[2J\u2028\ufffe", "NA", "base", strings.Repeat("é", 2000), strings.Repeat("\x01", 800)}
	data := simulate(known(t, withLoadings("{copula: gaussian, drivers: [{name: f}]}", slices.Repeat([]string{"f: 0.5"}, len(names))...)), 256)
	for i, name := range names {
		data.Columns[i].Name = name
	}
	data.Source, data.Columns[3].Values[7] = "odd\n: name\ufffe.csv", math.NaN()
	for what, change := range map[string]func(*Options){
		"matrix":    func(o *Options) { o.Copula = joint.Gaussian },
		"empirical": func(o *Options) { o.Family, o.Copula = Empirical, Empirical },
		"factors":   func(o *Options) { o.Factors = 1 },
		"drivers":   func(o *Options) { o.Drivers = slices.Concat(names[:1], names[2:]) },
	} {
		o := usual()
		change(&o)
		m, fitted := refit(t, data, o)
		for i, r := range fitted.Risks {
			if column := m.risks[i].Name; r.Name != column && column != job.Total && len(column) < 200 {
				t.Errorf("%s: column %q became %q", what, column, r.Name)
			}
		}
	}
}

func TestEmpiricalPartsKeepEveryObservation(t *testing.T) {
	truth := known(t, threeRisks+"dependence: {copula: clayton, tau: 0.5}")
	data, o := simulate(truth, 1024), usual()
	o.Family, o.Copula = Empirical, Empirical
	largest := slices.Max(data.Columns[1].Values)
	data.Columns[0].Values[slices.Index(data.Columns[1].Values, largest)] = math.NaN()
	_, fitted := refit(t, data, o)
	if _, top := fitted.Risks[1].Loss.Range(); top != largest {
		t.Errorf("the largest value is %v, want %v", top, largest)
	}
	sameTaus(t, fitted, truth, 1024)
}

func TestWhatCannotBeFittedIsAProblemThatNamesTheColumn(t *testing.T) {
	a, b := []float64{1, 4, 2, 8, 5, 7, 3}, []float64{9, 3, 7, 1, 4, 2.5, 6}
	for _, c := range []struct {
		b      []float64
		change func(*Options)
		want   string
	}{
		{a, func(*Options) {}, `column "b" repeats "a"`},
		{[]float64{1, 16, 4, 64, 25, 49, 9}, func(*Options) {}, `column "b" repeats the ranks of "a"`},
		{make([]float64, 7), func(*Options) {}, `column "b" is constant`},
		{[]float64{-1, 2, 3, 1, 0, 9, 4}, func(o *Options) { o.Family = "gamma" }, `column "b" cannot be fitted as gamma`},
		{b, func(o *Options) { o.Copula = "gumbel" }, `"a" and "b": it has positive dependence only`},
		{b, func(o *Options) { o.Factors = 1 }, "at most 0 factors"},
		{b, func(o *Options) { o.Factors, o.Copula = 1, "joe" }, "takes no drivers"},
	} {
		o := usual()
		c.change(&o)
		data := &dataset.Data{Source: "h.csv", Columns: []dataset.Column{{Name: "a", Values: a}, {Name: "b", Values: c.b, Asked: true}}}
		if _, err := Run(t.Context(), data, o, silent); !problem.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
