package fit

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/joint"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
)

func day(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text)
	return date
}

// process is a cell's losses before any threshold: so many a year, and lognormal.
type process struct{ rate, mu, sigma float64 }

// listOf makes the losses of some months from January 2010. In each month, a shared factor of this sd multiplies all rates.
func listOf(months int, shared, threshold float64, cells ...process) *dataset.Events {
	random, events := rand.New(rand.NewPCG(3, 4)), &dataset.Events{Source: "made-up"}
	for i := range cells {
		events.Cells = append(events.Cells, []string{fmt.Sprint("cell", i)})
	}
	for month := range months {
		factor := math.Exp(shared*random.NormFloat64() - shared*shared/2)
		for i, c := range cells {
			for range int(distuv.Poisson{Lambda: factor * c.rate / 12, Src: random}.Rand()) {
				if amount := math.Exp(c.mu + c.sigma*random.NormFloat64()); amount >= threshold {
					events.List = append(events.List, dataset.Event{Amount: amount, Date: day("2010-01-01").AddDate(0, month, random.IntN(28)), Cell: int16(i)})
				}
			}
		}
	}
	return events
}

func yearly() Options {
	o := usual()
	o.Period = Year
	return o
}

// refitList fits a list, and loads the job that it writes.
func refitList(t *testing.T, events *dataset.Events, o Options) (*Model, *job.Job) {
	t.Helper()
	m, err := RunEvents(t.Context(), events, o, silent)
	if err != nil {
		t.Fatal(err)
	}
	return m, saved(t, m)
}

// saved writes a model with its report, and loads the job.
func saved(t *testing.T, m *Model) *job.Job {
	t.Helper()
	outputs := Outputs{Job: filepath.Join(t.TempDir(), "fitted.yaml"), Report: filepath.Join(t.TempDir(), "fit.html")}
	if err := m.Save(outputs, nil, silent); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(outputs.Report)
	if all := m.Report() + strings.Join(m.Warnings(), "\n") + string(page); err != nil || strings.Contains(all, "NaN") || strings.Contains(all, "-922337") {
		t.Error(err, m.Report(), m.Warnings())
	}
	return load(t, outputs.Job)
}

func says(t *testing.T, m *Model, want string) {
	t.Helper()
	if got := strings.Join(m.Warnings(), "\n"); !strings.Contains(got, want) {
		t.Errorf("no warning has %q:\n%s", want, got)
	}
}

func TestAListAboveAThresholdGivesEachCellsCompound(t *testing.T) {
	const threshold = 20_000
	cells := []process{{400, 8.5, 2}, {60, 9.5, 2.4}, {300, 8, 1.9}}
	o := yearly()
	o.Family, o.Threshold = "lognormal", ByName[float64]{"": threshold}
	m, fitted := refitList(t, listOf(120, 0, threshold, cells...), o)
	for i, c := range cells {
		r, rate := m.risks[i], c.rate*distuv.LogNormal{Mu: c.mu, Sigma: c.sigma}.Survival(threshold)
		near.Check(t, "the losses a year", r.rates[0].Loss.Mean(), rate, 4*math.Sqrt(rate/10))
		for k, want := range []float64{c.mu, c.sigma} {
			near.Check(t, r.best().Parameters[k].Name, r.best().Parameters[k].Value, want, 3*r.best().Parameters[k].Error)
		}
		truth := known(t, fmt.Sprintf("risks: [{name: x, marginal: {family: compound, frequency: {family: poisson, mean: %v}, "+
			"severity: {family: lognormal, mu: %v, sigma: %v, truncate: {min: %v}}}}]", rate, c.mu, c.sigma, threshold)).Risks[0].Loss.VaR(0.999)
		// The interval, half as wide again, is about three standard errors.
		if widened := math.Pow(r.year.High/r.year.Low, 0.25); truth < r.year.Low/widened || truth > r.year.High*widened {
			t.Errorf("the true %v is far outside %s", truth, r.interval())
		}
		near.Check(t, "the job's VaR", fitted.Risks[i].Loss.VaR(0.999), r.year.VaR, 1e-3*r.year.VaR)
	}
	says(t, m, "too few periods to tell their dependence: 10 whole years")
	o.Family = Auto
	m, _ = refitList(t, listOf(120, 0, threshold, cells...), o)
	says(t, m, "the choice of family moves the annual 99.9%")
	says(t, m, "the likelihood is flat")
}

func TestEmptyPeriodsAndAPartYearAreCounted(t *testing.T) {
	m, _ := refitList(t, listOf(30, 0, 0, process{600, 0, 1}), yearly())
	near.Check(t, "the years up to June", m.calendar.years(), 2+182.0/366, 1e-12)
	near.Check(t, "the losses a year", m.risks[0].rates[0].Loss.Mean(), 600, 4*math.Sqrt(600/2.5))

	rare := func(dates ...string) *dataset.Events {
		events := &dataset.Events{Source: "rare", Cells: [][]string{{"x"}}}
		for i, date := range dates {
			events.List = append(events.List, dataset.Event{Amount: float64(1 + i*i), Date: day(date)})
		}
		return events
	}
	sparse := []string{"2011-05-03", "2011-07-09", "2014-02-11", "2018-08-20", "2019-01-05", "2020-09-30"}
	m, _ = refitList(t, rare(sparse...), yearly())
	near.Check(t, "six losses in ten whole years", m.risks[0].rates[0].Loss.Mean(), 0.6, 1e-12)
	o := yearly()
	o.From, o.To = day("2001-01-01"), day("2020-12-31")
	m, _ = refitList(t, rare(sparse...), o)
	near.Check(t, "in twenty", m.risks[0].rates[0].Loss.Mean(), 0.3, 1e-12)
	m, _ = refitList(t, rare(strings.Fields(strings.Repeat("2019-01-01 2020-01-01 ", 20))...), yearly())
	near.Check(t, "with dates that are years", m.risks[0].rates[0].Loss.Mean(), 20, 1e-12)
}

func TestCellsAreJoinedByTheirTotalsWherePeriodsSuffice(t *testing.T) {
	o := yearly()
	o.Family, o.Period = "lognormal", Month
	m, fitted := refitList(t, listOf(120, 0.8, 0, process{100, 0, 0.5}, process{12, 1, 0.5}), o)
	if tau := fitted.Dependence.Sampler.Pair(0, 1).Tau(); tau < 0.2 || m.risks[0].rates[0].Family != "negative_binomial" {
		t.Errorf("a shared factor gives tau %v and %s counts", tau, m.risks[0].rates[0].Family)
	}
	if _, fitted = refitList(t, listOf(120, 0, 0, process{100, 0, 0.5}, process{12, 1, 0.5}), o); math.Abs(fitted.Dependence.Sampler.Pair(0, 1).Tau()) >= 0.2 {
		t.Errorf("independent cells get %s", fitted.Dependence.Description)
	}
}

func TestASmallCellTakesTheSeverityOfAll(t *testing.T) {
	m, _ := refitList(t, listOf(60, 0, 0, process{100, 0, 1}, process{0.8, 0, 1}), yearly())
	says(t, m, `cell "cell1": with fewer than 10 losses`)
	if got, want := len(m.risks[1].Sorted), m.risks[0].count()+m.risks[1].count(); got != want {
		t.Errorf("the severity rests on %d losses, want %d", got, want)
	}
}

func TestZerosAreCensoredInTheCopula(t *testing.T) {
	const n = 2048
	for _, c := range []struct {
		zeros            float64
		name, dependence string
	}{
		{0.8, joint.Gaussian, "rho: 0.3"}, {0.2, joint.Gaussian, "rho: 0.6"}, {0.5, "gumbel", "tau: 0.4"}, {0.3, joint.T, "rho: 0.4, df: 3"},
	} {
		risks := strings.ReplaceAll(threeRisks, "family: lognormal", fmt.Sprintf("family: lognormal, zero_probability: %v", c.zeros))
		if c.name == joint.T {
			risks, _, _ = strings.Cut(risks, "  - {name: c") // two columns keep the test short
		}
		truth := known(t, risks+fmt.Sprintf("dependence: {copula: %s, %s}", c.name, c.dependence))
		o := usual()
		o.Family = "lognormal"
		m, fitted := refit(t, simulate(truth, n), o)
		// With most rows tied, tau's standard error is up to twice as large, and other families come close.
		sameTaus(t, fitted, truth, n/4)
		for _, fit := range m.copulas.Fits {
			if fit.String() == c.name && (fit.AIC() > m.copulas.Fits[0].AIC()+plausible || c.zeros < 0.8 && fit != m.copulas.Fits[0]) {
				t.Errorf("%+v is taken for %s", c, m.copulas.Fits[0].Name)
			}
		}
		near.Check(t, "the share of zeros", 1-fitted.Risks[0].Loss.Above(0), c.zeros, 4*math.Sqrt(c.zeros*(1-c.zeros)/n))
	}
}

// roughList is short, tied and lopsided, in odd units and with odd labels.
func roughList(random *rand.Rand) *dataset.Events {
	events := &dataset.Events{Source: "rough", Cells: [][]string{{"a", "b_c"}, {"a_b", "c"}, {"total", "x/y"}}[:1+random.IntN(3)]}
	shape := oneOf(random, math.Exp, math.Exp, math.Sinh, func(z float64) float64 { return math.Round(2 + z) }, func(z float64) float64 { return math.Exp(6 * z) })
	unit, days := oneOf(random, 1, 1, 1e-30, 1e12), oneOf(random, 1, 40, 400, 4000)
	for range oneOf(random, 1, 6, 12, 40, 150) {
		events.List = append(events.List, dataset.Event{
			Amount: unit * shape(random.NormFloat64()), Date: day("2020-03-01").AddDate(0, 0, random.IntN(days)),
			Cell: int16(random.IntN(1 + random.IntN(len(events.Cells)))), Censored: days == 400 && random.IntN(4) == 0,
		})
	}
	return events
}

var roughLists = flag.Uint64("rough-lists", 25, "the rough lists of losses that are fitted")

func TestRoughListsGiveAJobThatLoadsOrAProblem(t *testing.T) {
	jobs := uint64(0)
	for seed := range *roughLists {
		random, o := rand.New(rand.NewPCG(seed, 1)), usual()
		events := roughList(random)
		amount := func() ByName[float64] {
			return oneOf(random, nil, nil, ByName[float64]{"": math.Abs(oneOf(random, events.List...).Amount)})
		}
		o.Family, o.Period = oneOf(random, Auto, Auto, oneOf(random, Families()...)), oneOf(random, Year, Quarter, Month)
		o.Copula = oneOf(random, Auto, Auto, oneOf(random, Copulas()...))
		o.Threshold, o.Cap, o.Splice = amount(), amount(), oneOf(random, amount(), nil, ByName[float64]{"": AutoSplice})
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if m, err := RunEvents(t.Context(), events, o, silent); err == nil {
				saved(t, m)
				jobs++
			} else if !problem.Is(err) {
				t.Error(err)
			}
		})
	}
	if jobs < *roughLists/4 {
		t.Errorf("only %d of %d lists gave a job", jobs, *roughLists)
	}
}
