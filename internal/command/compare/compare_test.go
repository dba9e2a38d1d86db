package compare

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

const book = `
draws: 20000
unit: EUR
risks:
  - {name: storm, marginal: {family: pareto, alpha: 3, min: 10}}
  - fill: {family: lognormal}
    csv: |
      name,group,mean,cv
      motor,retail,100,0.2
      home,retail,50,0.3
dependence: {copula: gaussian, rho: 0.3}
measures: {levels: [0.99], exceedance: [{name: ruin, nodes: [total], above: 250}]}
scenarios: [{name: dear, scale: {retail: 1.1}}]
limits: [{node: total, measure: var, level: 0.99, max: 300}]
output: {draws: none}
`

// runOf runs a job after replacing parts of its text.
func runOf(t *testing.T, text string, replacements ...string) *store.Run {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "job.yaml")
	if err := os.WriteFile(path, []byte(strings.NewReplacer(replacements...).Replace(text)), 0o600); err != nil {
		t.Fatal(err)
	}
	j, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := pipeline.Run(t.Context(), j, pipeline.Options{Out: filepath.Join(dir, "run")})
	if err != nil {
		t.Fatal(err)
	}
	run, err := store.Open(result.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func diffOf(t *testing.T, a, b *store.Run) (d *Diff, text string) {
	t.Helper()
	d, err := Runs(t.Context(), a, b)
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := d.Write(&page); err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(d); err != nil {
		t.Fatal(err)
	}
	return d, strings.Join(strings.Fields(page.String()), " ")
}

func (d *Diff) figure(node, measure string) *Figure {
	return d.Measures[slices.IndexFunc(d.Measures, func(f *Figure) bool { return f.Node == node && f.Measure == measure })]
}

func TestEqualRunsHaveNoChanges(t *testing.T) {
	d, text := diffOf(t, runOf(t, book), runOf(t, book, "draws: 20000", "draws: 2e4 # spelt another way"))
	for move := range d.moves() {
		if move.Status != Same || move.BeyondNoise != nil && *move.BeyondNoise {
			t.Fatalf("a move: %+v", move)
		}
	}
	if !strings.Contains(text, "No input changed.") || !strings.Contains(text, "Every figure is the same.") || len(d.Files) != 1 {
		t.Error(text)
	}
}

func TestChangedInputsAreNamedOneByOne(t *testing.T) {
	d, _ := diffOf(t, runOf(t, book), runOf(t, book,
		"alpha: 3", "alpha: 2.5", "motor,retail,100,0.2", "fleet,retail,5,0.1\n      motor,retail,105,0.2", "family: lognormal", "family: gamma",
		"max: 300", "max: 250", "[0.99]", "[0.9, 0.99]", "unit: EUR\n", ""))
	var got []string
	for _, e := range d.Inputs {
		got = append(got, fmt.Sprint(e.Status, " ", e.Name, ": ", *cmp.Or(e.A, new("")), " > ", *cmp.Or(e.B, new(""))))
	}
	want := []string{
		"changed risks.storm.marginal.alpha: 3 > 2.5",
		"changed risks[table 1].fill.family: lognormal > gamma",
		"added risks.fleet:  > {group: retail, mean: 5, cv: 0.1}",
		"changed risks.motor.mean: 100 > 105",
		"changed measures.levels: [0.99] > [0.9, 0.99]",
		"changed limits[total var 0.99 base].max: 300 > 250",
		"removed unit: EUR > ",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if l := d.Limits[0]; l.Status != Changed || *l.BreachedA || !*l.BreachedB || !strings.Contains(d.Warnings[0], `"EUR" in A`) {
		t.Errorf("limit %+v, warnings %q", l, d.Warnings)
	}
}

func TestContributionsAddUpWithNodesAddedAndRemoved(t *testing.T) {
	d, text := diffOf(t, runOf(t, book), runOf(t, book, "home,retail,50", "ship,marine,70",
		"output:", "layers: [{name: cover, of: motor, attach: 120, ceded: true}]\noutput:"))
	explained := map[key]float64{}
	for _, c := range d.Allocation {
		if c.Kind == results.Risk || c.Kind == results.Layer {
			explained[key{c.Scenario, "", c.Measure, *c.Level}] += *c.Explains
		}
	}
	for k, sum := range explained {
		if !near.Within(sum, 1, 1e-9) {
			t.Errorf("%v: the risks explain %v of the move", k, sum)
		}
	}
	if len(explained) != 6 || d.figure("home", results.VaR).Status != Removed || d.figure("ship", results.VaR).Status != Added {
		t.Errorf("%d sums, and nodes %v", len(explained), d.Nodes)
	}
	for _, want := range []string{"removed home risk under retail", "added marine group under total", "added cover layer under retail"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestEachTagSplitsTheMoveInATableOfItsOwn(t *testing.T) {
	tagged := strings.NewReplacer("mean,cv", "mean,cv,tag.country", "100,0.2", "100,0.2,IT", "50,0.3", "50,0.3,DE").Replace(book)
	_, page := diffOf(t, runOf(t, tagged), runOf(t, tagged, "100,0.2", "130,0.2"))
	shares, _, _ := strings.Cut(page, "Stand-alone")
	tables := strings.Split(shares, "Contributions to")[1:]
	if len(tables) != 4 {
		t.Fatalf("%d tables of contributions, want those by group and by country, and two by risk: %s", len(tables), page)
	}
	for _, table := range tables {
		if strings.Contains(table, "country=IT") != strings.Contains(table, "by country") {
			t.Errorf("segments belong in their tag's table alone: %s", table)
		}
	}
}

func TestFiguresThatDoNotExistHaveNoChange(t *testing.T) {
	d, text := diffOf(t, runOf(t, book), runOf(t, book, "alpha: 3", "alpha: 0.9"))
	if f := d.figure(job.Total, results.ES); f.Status != Changed || f.B != nil || f.Change != nil || f.BeyondNoise != nil {
		t.Errorf("ES is %+v", f)
	}
	if !strings.Contains(text, "not finite") || !strings.Contains(text, "Contributions to the total's VaR 99%") {
		t.Error(text)
	}
}

func TestAnEditedJobIsNotTrusted(t *testing.T) {
	a, b := runOf(t, book), runOf(t, book)
	if err := os.WriteFile(b.JobPath(), []byte(book), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Runs(t.Context(), a, b); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}
