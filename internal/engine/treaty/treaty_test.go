package treaty_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// A year is certain. It has a row for each occurrence, with its loss to each risk. The first three
// risks are a catalogue, the fourth a compound, and the last two constants, whose one row is no occurrence.
const (
	risks     = 6
	compound  = 3
	constants = 4
)

type year [][risks]float64

func (y year) clone() year { return append(year(nil), y...) }

func (y year) annual(risk int) (sum float64) {
	for _, row := range y {
		sum += row[risk]
	}
	return sum
}

// largest is that of the occurrences in the sum of some risks.
func (y year) largest(of ...int) (largest float64) {
	for _, row := range y[1:] {
		sum := 0.0
		for _, risk := range of {
			sum += row[risk]
		}
		largest = max(largest, sum)
	}
	return largest
}

// shares returns X, and the share of it that falls to each loss, by the manual's words and one year at a time.
func shares(t job.Treaty, y year) (x float64, of year) {
	of = make(year, len(y))
	layer := func(loss float64) float64 { return min(max(loss-t.Attach, 0), t.Limit) }
	split := func(loss func(risk int) float64) (amount, positive float64) {
		for _, risk := range t.Risks {
			amount, positive = amount+loss(risk), positive+max(loss(risk), 0)
		}
		return layer(amount), positive
	}
	whole, positive := split(y.annual)
	for i, row := range y {
		if t.PerOccurrence {
			whole, positive = split(func(risk int) float64 { return row[risk] })
			x += whole
		} else {
			x = whole
		}
		for _, risk := range t.Risks {
			if whole > 0 {
				of[i][risk] = whole * max(row[risk], 0) / positive
			}
		}
	}
	return x, of
}

// reinsure returns the net year, and each treaty's row of the table.
func reinsure(treaties []job.Treaty, gross year) (net year, rows []results.TreatyOutcome) {
	net, premiums := gross.clone(), make(year, len(gross))
	var seen year
	for k, t := range treaties {
		if k == 0 || t.Priority != treaties[k-1].Priority {
			seen = net.clone()
		}
		x, of := shares(t, seen)
		row := results.TreatyOutcome{Recovery: new(t.Share * min(max(x-t.AggregateDeductible, 0), t.AggregateLimit))}
		for i, rate := range t.Reinstatements {
			row.ReinstatementPremium += t.Premium * rate * min(max(x-t.AggregateDeductible-float64(i)*t.Limit, 0), t.Limit) / t.Limit
		}
		for i := range of {
			for risk, share := range of[i] {
				if share > 0 {
					net[i][risk] -= *row.Recovery * share / x
					premiums[i][risk] += row.ReinstatementPremium * share / x
				}
			}
		}
		rows = append(rows, row)
	}
	for i := range net {
		for risk := range risks {
			net[i][risk] += premiums[i][risk]
		}
	}
	return net, rows
}

// randomJob returns a job with one certain year and some treaties. Their shares are small enough that no loss turns into a gain.
func randomJob(rng *rand.Rand) (text string, gross year) {
	amount := func(most int) float64 { return float64(1 + rng.IntN(most)) }
	gross = year{{constants: amount(100), constants + 1: amount(60) - 40}}
	for range 1 + rng.IntN(5) {
		gross = append(gross, [risks]float64{amount(80), amount(40) * float64(rng.IntN(2)), amount(20)})
	}
	var b strings.Builder
	b.WriteString("draws: 8\nmeasures: {levels: [0.5]}\ndependence: {copula: independent}\nrisks:\n")
	for risk := range compound {
		rows := "year,event,loss"
		for event, row := range gross[1:] {
			rows += fmt.Sprintf("\n1,%d,%v", event, row[risk])
		}
		fmt.Fprintf(&b, "- {name: r%d, group: g%d, marginal: {family: year_table, years: 1, catalogue: c, csv: %q}}\n", risk, risk%2, rows)
	}
	claims, size := 1+rng.IntN(5), amount(30)
	for range claims {
		gross = append(gross, [risks]float64{compound: size})
	}
	fmt.Fprintf(&b, "- {name: r3, group: g1, marginal: {family: compound, frequency: {family: constant, value: %d}, severity: {family: constant, value: %v}}}\n", claims, size)
	for risk := constants; risk < risks; risk++ {
		fmt.Fprintf(&b, "- {name: r%d, group: g%d, marginal: {family: constant, value: %v}}\n", risk, risk%2, gross[0][risk])
	}
	b.WriteString("treaties:\n")
	for k := range 1 + rng.IntN(4) {
		covers := []string{"total", "g0", "g1", "r0, r1", "r3", "r2, r3, r5"}[rng.IntN(6)]
		terms := []string{
			"", fmt.Sprintf("per: year, attach: %v, limit: %v, ", amount(200), 20+amount(80)),
			fmt.Sprintf("per: occurrence, attach: %v, ", amount(40)),
			fmt.Sprintf("per: occurrence, attach: %v, limit: %v, aggregate_limit: %v, ", amount(40), amount(40), amount(60)),
			fmt.Sprintf("per: occurrence, attach: %v, limit: %v, reinstatements: [0.5, 0, 1], premium: 7, ", amount(20), amount(20)),
		}[rng.IntN(5)]
		fmt.Fprintf(&b, "- {name: t%d, covers: [%s], %sshare: 0.2%d, aggregate_deductible: %d, priority: %d}\n", k, covers, terms, rng.IntN(6), 10*rng.IntN(2), rng.IntN(3))
	}
	return b.String(), gross
}

func TestProgrammesAgreeWithArithmeticByHand(t *testing.T) {
	path, rng := filepath.Join(t.TempDir(), "job.yaml"), rand.New(rand.NewPCG(1, 4))
	for range 100 {
		text, gross := randomJob(rng)
		j, tables := run(t, path, text)
		net, rows := reinsure(j.Treaties, gross)
		want := map[string]float64{"total var_occurrence": net.largest(0, 1, 2, 3), "g0 var_occurrence": net.largest(0, 2), "g1 var_occurrence": net.largest(1, 3)}
		for risk := range risks {
			want[fmt.Sprintf("r%d var", risk)] = net.annual(risk)
			want["total var"] += net.annual(risk)
			if risk < constants {
				want[fmt.Sprintf("r%d var_occurrence", risk)] = net.largest(risk)
			}
		}
		for _, row := range tables.Measures {
			name := row.Node + " " + row.Measure
			if value, ok := want[name]; ok && row.Scenario == results.Base {
				// A compound's exact quantiles, where no treaty covers it, are good to 0.1%.
				tolerance := 1e-9
				if row.Method == results.Exact {
					tolerance += 1e-3 * math.Abs(value)
				}
				near.Check(t, name, *row.Value, value, tolerance)
				delete(want, name)
			}
		}
		for k, row := range rows {
			got := tables.Treaties[k]
			near.Check(t, got.Name+"'s recovery", *got.Recovery, *row.Recovery, 1e-9)
			near.Check(t, got.Name+"'s premium", got.ReinstatementPremium, row.ReinstatementPremium, 1e-9)
			near.Check(t, got.Name+"'s chance of attaching", got.AttachProbability, min(math.Ceil(*row.Recovery-1e-9), 1), 0)
		}
		if len(want) > 0 || t.Failed() {
			t.Fatalf("missing figures: %v, in the job\n%s", want, text)
		}
	}
}

func TestRoundingNeitherAttachesATreatyNorKeepsOneFromBeingExhausted(t *testing.T) {
	_, tables := run(t, filepath.Join(t.TempDir(), "job.yaml"), `
draws: 20000
risks: [{name: a, marginal: {family: compound, frequency: {family: constant, value: 10}, severity: {family: uniform, min: 1, max: 90}}}]
treaties:
  - {name: all, covers: [a], per: occurrence, attach: 0.3, priority: 1}
  - {name: nothing_left, covers: [a], per: occurrence, attach: 0.3, limit: 1, priority: 2}
  - {name: used_up, covers: [a], per: occurrence, attach: 0.1, limit: 0.1, aggregate_limit: 1, priority: 3}
`)
	near.Check(t, "the chance of attaching", tables.Treaties[1].AttachProbability, 0, 0)
	near.Check(t, "the chance of exhaustion", *tables.Treaties[2].ExhaustProbability, 1, 0)
}

func run(t *testing.T, path, text string) (*job.Job, results.Tables) {
	t.Helper()
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatalf("%v, in the job\n%s", err, text)
		}
	}
	check(os.WriteFile(path, []byte(text), 0o600))
	j, err := job.Load(path, job.Options{})
	check(err)
	cases, err := scenarios.Expand(j, nil)
	check(err)
	e := engine.New(cases)
	state := e.NewState(0, 1)
	check(e.Advance(t.Context(), state, engine.Options{}))
	out, err := e.Finish(t.Context(), state, engine.Options{})
	check(err)
	return j, out.Tables
}
