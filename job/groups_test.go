package job_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

const groupedRisks = `
risks:
  - {name: a, group: x/y, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, group: x/y, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: c, group: x, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: d, marginal: {family: normal, mean: 0, sd: 1}}
`

// loadGrouped loads groupedRisks and the rest of a job, beside a matrix in m.csv, and expands its scenarios.
func loadGrouped(t *testing.T, rest string, set ...string) (*job.Job, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"job.yaml": groupedRisks + rest, "m.csv": ",d,x\nd,1,\nx,0.25,1\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	j, err := job.Load(filepath.Join(dir, "job.yaml"), job.Options{Set: set})
	if err == nil {
		_, err = scenarios.Expand(j, nil)
	}
	return j, err
}

func TestEachDependenceOfATreeJoinsItsOwnMembers(t *testing.T) {
	j, err := loadGrouped(t, `
dependence: {copula: gaussian, rho: m.csv, groups: {x: {copula: gaussian, rho: {pairs: [[x/y, c, 0.5]]}}, x/y: {copula: gaussian, rho: 0}}}
scenarios: [{name: s, dependence: {groups: {x/y: null, x: {rho: 0.1}}}}]
`, "dependence.groups.x/y.rho=0.75")
	if err != nil {
		t.Fatal(err)
	}
	for other, want := range map[int]float64{1: 0.75, 2: 0.5, 3: 0.25} {
		if got, _ := j.Dependence.Sampler.Pair(0, other).Rho(); got != want {
			t.Errorf("what holds a and what holds %s have rho %v, want %v", j.Risks[other].Name, got, want)
		}
	}
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, j.Resolved(), 0o600); err != nil {
		t.Fatal(err)
	}
	if again, err := job.Load(path, job.Options{}); err != nil || !bytes.Equal(again.Resolved(), j.Resolved()) {
		t.Errorf("the resolved job does not load as itself: %v\n%s", err, j.Resolved())
	}
}

func TestPresampleFollowsTheDrawsWithinItsBounds(t *testing.T) {
	for rest, want := range map[string]int{"draws: 10": 100_000, "draws: 250000": 250_000, "draws: 1e9": 4_000_000, "presample: 2000": 2000} {
		j, err := loadGrouped(t, "dependence: {copula: comonotonic, groups: {x: {copula: independent}}}\n"+rest)
		if err != nil || j.Presample() != want {
			t.Errorf("%s: want a presample of %d, got %v", rest, want, err)
		}
	}
}

func TestMistakesInATreeAreRefusedAtTheirLine(t *testing.T) {
	const x = "dependence: {copula: gaussian, rho: m.csv, groups: {x: {copula: gumbel, tau: 0.3}}}\n"
	for _, c := range []struct{ rest, set, want string }{
		{"dependence: {copula: independent, groups: {y: {copula: independent}}}", "", `:7: dependence.groups.y: no risk is in a group "y"; give its whole path, "x/y"`},
		{"dependence: {copula: independent, groups: {total: {copula: independent}}}", "", `no risk is in a group "total"`},
		{"dependence: {copula: independent, groups: {x: {rho: 0.3}}}", "", "the key copula is missing"},
		{"dependence: {copula: independent, groups: {x: 3}}", "", "a mapping"},
		{"dependence: {copula: independent, groups: {x/y: {copula: independent}, x / y: {copula: independent}}}", "", "listed twice"},
		{"dependence: {copula: independent, groups: {x: {copula: fgm, theta: 0.3}}}", "", ":7: dependence.groups.x.copula: the fgm copula (theta 0.3) joins exactly 2 risks, but there are 3"},
		{"dependence: {copula: gaussian, pearson: 0.3, groups: {x: {copula: independent}}}", "", "only simulated"},
		{"dependence: {copula: gaussian, rho: {default: 0, pairs: [[a, d, 0.3]]}, groups: {x: {copula: independent}}}", "", `member "a"`},
		{"dependence: {copula: gaussian, drivers: [e], groups: {x: {copula: gaussian, drivers: [e]}}}", "", `the name "e" is already used`},
		{"dependence: {copula: gaussian, drivers: [e], groups: {x: {copula: independent}}}", "risks.a.loadings={e: 0.5}", `the driver "e" belongs to another`},
		{"dependence: {copula: gaussian, drivers: [e], groups: {x: {copula: independent, loadings: {e: 2}}}}", "", ":7: dependence.groups.x.loadings: the loadings of \"x\" explain"},
		{x, "risks.a.df=3", "needs the t copula"},
		{x, "presample=10", "from 1000"},
		{x + "scenarios: [{name: s, dependence: {groups: {x: null}}}]", "", "written for other members"},
		{x + "scenarios: [{name: s, dependence: {groups: none}}]", "", "written for other members"},
		{x + "scenarios: [{name: s, dependence: {groups: {x/y: null}}}]", "", "nothing to remove"},
		{x + "scenarios: [{name: s, dependence: {groups: {x/y: {tau: 0.1}}}}]", "", "must give its copula"},
		{x + "scenarios: [{name: s, given: {x/y: {above_level: 0.9}}}]", "", "has no score of its own"},
		{x + "scenarios: [{name: s, given: {x: {above_level: 0.99999}}}]", "", ":8: scenarios.s.given: the condition on \"x\" rests on about 10 of the 1,000,000 years"},
	} {
		var set []string
		if c.set != "" {
			set = []string{c.set}
		}
		if _, err := loadGrouped(t, c.rest, set...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v\nwant %s", c.rest, err, c.want)
		}
	}
}

func TestAMatrixMayNameACatalogueOrItsRisks(t *testing.T) {
	const risks = `
risks:
  - {name: wind, marginal: {family: year_table, file: years.csv, years: 4, where: {lob: p}, catalogue: storms}}
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: hail, marginal: {family: year_table, file: years.csv, years: 4, where: {lob: m}, catalogue: storms}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
scenarios: [{name: s, given: {storms: {above_level: 0.5}}}]
dependence:
  copula: gaussian
  `
	dir := t.TempDir()
	load := func(name, text string) (*job.Job, error) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return job.Load(filepath.Join(dir, "job.yaml"), job.Options{})
	}
	for name, text := range map[string]string{
		"years.csv":     "year,event,lob,loss\n1,1,p,5\n1,1,m,2\n3,2,p,9\n",
		"catalogue.csv": ",a,b,storms\na,1,,\nb,0,1,\nstorms,0.5,0,1\n",
		"one.csv":       ",a,b,hail\na,1,,\nb,0,1,\nhail,0.5,0,1\n",
		"both.csv":      ",a,b,hail,wind\na,1,,,\nb,0,1,,\nhail,0.5,0,1,\nwind,0.5,0,1,1\n",
	} {
		_, _ = load(name, text) // There is no job yet.
	}
	for strength, want := range map[string]float64{
		"rho: catalogue.csv": 0.5, "rho: one.csv": 0.5, "rho: both.csv": 0.5, "rho: 0.5": 0.5,
		"rho: {default: 0, pairs: [[storms, a, 0.5]]}":                                0.5,
		"rho: {default: 0, pairs: [[wind, a, 0.5], [hail, a, 0.5], [wind, hail, 1]]}": 0.5,
		"rho: [[1], [0.5, 1], [0, 0, 1]]":                                             0.5,
		"spearman: catalogue.csv":                                                     2 * math.Sin(math.Pi/12),
		"tau: catalogue.csv":                                                          math.Sin(math.Pi / 4),
		"repair: nearest\n  rho: {default: 0.72, pairs: [[a, b, 0]]}":                 0.71,
	} {
		j, err := load("job.yaml", risks+strength)
		if err == nil {
			_, err = scenarios.Expand(j, nil)
		}
		if err == nil {
			j, err = load("job.yaml", string(j.Resolved()))
		}
		if err != nil {
			t.Errorf("%s: %v", strength, err)
			continue
		}
		for _, risk := range []int{0, 2} {
			got, _ := j.Dependence.Sampler.Pair(risk, 1).Rho()
			near.Check(t, strength, got, want, 0.01)
		}
	}
	for percent := 73; percent < 100; percent++ {
		if _, err := load("job.yaml", fmt.Sprintf("%srepair: nearest\n  rho: {default: %d%%, pairs: [[a, b, 0]]}", risks, percent)); err != nil {
			t.Errorf("a repair parts the catalogue's risks: %v", err)
		}
	}
	for strength, want := range map[string]string{
		"rho: {default: 0, pairs: [[wind, hail, 0.5]]}":              "their correlation is 1",
		"rho: {default: 0, pairs: [[wind, a, 0.5], [hail, a, 0.2]]}": "already paired",
	} {
		if _, err := load("job.yaml", risks+strength); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", strength, err, want)
		}
	}
}
