package job_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

type refusal struct {
	name, job string
	problems  []string
}

func refusals(t testing.TB) (all []refusal) {
	content, err := os.ReadFile("testdata/refused.txt")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.NewReplacer("$N", normal, "$RISKS\n", twoRisks, "$TWO\n", twoAlone).Replace(string(content))
	for _, section := range strings.Split(text, "=== ")[1:] {
		name, rest, _ := strings.Cut(section, "\n")
		parts := strings.Split(rest, "=> ")
		all = append(all, refusal{name, parts[0], parts[1:]})
	}
	return all
}

func (r refusal) check(t *testing.T) {
	_, err := job.Load(write(t, r.job), job.Options{})
	if !problem.Is(err) {
		t.Fatalf("got %v, want the user's problem", err)
	}
	got := strings.Split(err.Error(), "\n")
	if len(got) != len(r.problems) {
		t.Fatalf("got %d problems, want %d:\n%v", len(got), len(r.problems), err)
	}
	for i, want := range r.problems {
		if !strings.Contains(got[i], strings.TrimSpace(want)) {
			t.Errorf("got  %s\nwant %s", got[i], want)
		}
	}
}

func TestEveryMistakeIsReportedOnceAtItsLine(t *testing.T) {
	for _, r := range refusals(t) {
		t.Run(r.name, r.check)
	}
}

func TestInputPastALimitIsRefused(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	correlated := func(risks int, dependence string) string {
		return strings.NewReplacer("drivers: [s0, s1, s2]", dependence, "loading.", "unused.").Replace(loanBook(risks))
	}
	for _, r := range []refusal{
		{"aliases", laughs, []string{"with its aliases written out"}},
		{"repeated text", "a: &a " + strings.Repeat("x", 1<<20) + "\nb: [" + strings.Repeat("*a, ", 100) + "]", []string{"with its aliases written out"}},
		{"nesting", "risks: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), []string{"nested more than 32 deep"}},
		{"endless nesting", "risks: " + strings.Repeat("[", 100_000), []string{"nested more than 32 deep"}},
		{"values", "risks: [" + strings.Repeat("1,", 2_000_001) + "]", []string{"more than 2000000 values"}},
		{"risks", "risks: t.csv\n-- t.csv --\nname,pd\n" + strings.Repeat("a,1\n", 1_000_001), []string{"the limit is 1000000"}},
		{"matrix", correlated(5001, "rho: {default: 0, pairs: [[loan0000001, loan0000002, 0.5]]}"), []string{"past the limit of 5000"}},
		{"pearson", correlated(201, "pearson: 0.1"), []string{"up to 200 risks"}},
		{"repair", correlated(1001, "rho: -0.5, repair: nearest"), []string{"1000"}},
		{"name", twoAlone + "name: " + strings.Repeat("x", 1001), []string{"the limit is 1000"}},
	} {
		t.Run(r.name, r.check)
	}
}

func TestAMistakeInEveryRowIsCutShort(t *testing.T) {
	_, err := job.Load(write(t, strings.ReplaceAll(loanBook(500), ",0.45,", ",45,")), job.Options{})
	if err == nil || strings.Count(err.Error(), "\n") != 100 || !strings.HasSuffix(err.Error(), "and 400 more problems") {
		t.Errorf("got %v", err)
	}
}

// FuzzLoad: any text is either the user's problem, or a job whose resolved form is the same job.
func FuzzLoad(f *testing.F) {
	for _, r := range refusals(f) {
		f.Add(r.job)
	}
	f.Add(loanBook(3))
	cases, _ := filepath.Glob("../testdata/cases/*/*.yaml")
	for _, path := range cases {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		if job, _, _ := strings.Cut(string(text), "\n#"); !strings.Contains(job, ".csv") && !strings.Contains(job, "compound") {
			f.Add(job)
		}
	}
	f.Add(everyKey)
	f.Fuzz(loadsOrIsRefused)
}

func loadsOrIsRefused(t *testing.T, text string) {
	// Only the table t.csv is written, whatever other names the text gives.
	folder := t.TempDir()
	text, table, _ := strings.Cut(strings.ReplaceAll(text, "loans.csv", "t.csv"), "-- t.csv --\n")
	for name, content := range map[string]string{"job.yaml": text, "t.csv": table} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	j, err := job.Load(filepath.Join(folder, "job.yaml"), job.Options{})
	if err == nil {
		checkResolved(t, j)
		_, err = scenarios.Expand(j, nil)
	}
	if err != nil && !problem.Is(err) {
		t.Errorf("not the user's problem: %v", err)
	}
}

const everyKey = `risks:
  - {name: a, group: g, weight: 2, obligor: o, loadings: {x: 0.5}, marginal: {family: mixture, probabilities: [1], components: [{family: normal, mean: 0, sd: 1, truncate: {min: 0}}]}}
  - {name: b, asset_correlation: {y: 0.1}, marginal: {family: empirical, column: v, file: {csv: "v\n1\n2\n"}}}
  - {csv: "name,id,u\nc,1,2\n", columns: {weight: id}, ignore: [u], fill: {family: default_time, hazard: [[1, 0.1]], loading.x: 0.1}}
dependence: {copula: gaussian, drivers: [x, {name: y}, {name: z, loadings: {x: 0.1}}], driver_rho: {default: 0, pairs: [[x, y, 0.1]]}}
layers: [{name: l, of: g, attach: 1, ceded: true}]
measures: {levels: [0.9], exceedance: [{name: e, nodes: [a, l], above: [1, 2], at_least: 1}]}
scenarios:
  - {name: s, scale: {g: 2}, inflate: {b: 2}, multiply: {a: {sd: 2}}, risks: {b: {marginal: {shift: 1}}}, given: {x: {at_level: 0.1}}}
  - {name: m, dependence: {rho: [[1], [0, 1], [0, 0, 1]]}}
  - {name: k, dependence: {copula: clayton, theta: 1}}
  - {name: e, dependence: {copula: empirical, csv: "a,b,c\n1,2,3\n2,1,4\n"}}
limits: [{node: l, measure: es, level: 0.9, max: 1, scenario: s}]
`

// The fuzzer's bytes seldom keep YAML valid, so this puts every other shape in the place of every value.
func TestAValueOfTheWrongShapeIsNeverACrash(t *testing.T) {
	if _, err := scenarios.Expand(load(t, everyKey), nil); err != nil {
		t.Fatal(err)
	}
	root, err := document.Parse("job.yaml", everyKey)
	if err != nil {
		t.Fatal(err)
	}
	var vary func(parent *document.Node)
	vary = func(parent *document.Node) {
		items := parent.Items
		for i, n := range items {
			original := *n
			for _, shape := range []document.Node{{}, {Kind: document.Scalar, Text: "a"}, {Kind: document.Scalar, Text: "0"}, {Kind: document.Sequence}, {Kind: document.Mapping}} {
				n.Kind, n.Text, n.Items = shape.Kind, shape.Text, nil
				loadsOrIsRefused(t, string(root.YAML()))
			}
			*n = original
			parent.Items = slices.Delete(slices.Clone(items), i, i+1)
			loadsOrIsRefused(t, string(root.YAML()))
			parent.Items = items
			vary(n)
		}
	}
	vary(root)
}
