package job_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
)

const (
	normal   = "marginal: {family: normal, mean: 0, sd: 1}"
	twoRisks = "risks:\n  - {name: a, group: g/h, " + normal + "}\n  - {name: b, group: g, " + normal + "}\n"
	twoAlone = twoRisks + "dependence: {copula: independent}\n"
)

// write saves a job, and any "-- NAME --" files that follow it, and returns the job's path.
func write(t testing.TB, text string) string {
	t.Helper()
	archive, folder := txtar.Parse([]byte(text)), t.TempDir()
	for _, f := range append(archive.Files, txtar.File{Name: "job.yaml", Data: archive.Comment}) {
		if err := os.WriteFile(filepath.Join(folder, f.Name), f.Data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, "job.yaml")
}

// load also checks that the resolved job stands alone and is the same job.
func load(t testing.TB, text string, set ...string) *job.Job {
	t.Helper()
	j, err := job.Load(write(t, text), job.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	checkResolved(t, j)
	return j
}

func checkResolved(t testing.TB, j *job.Job) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "elsewhere.yaml")
	if err := os.WriteFile(path, j.Resolved(), 0o666); err != nil {
		t.Fatal(err)
	}
	again, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatalf("the resolved job does not load: %v\n%s", err, j.Resolved())
	}
	if !bytes.Equal(again.Resolved(), j.Resolved()) || len(again.Inputs) != 1 {
		t.Errorf("the resolved job\n%s\nresolves to\n%s", j.Resolved(), again.Resolved())
	}
	same := func(j *job.Job) []any {
		return []any{j.Name, j.Unit, j.Seed, j.Draws, j.PeriodsPerYear, j.Nodes(), j.Layers, j.Levels, j.Events, j.Limits, j.Output, firstDraws(j)}
	}
	if !reflect.DeepEqual(same(j), same(again)) {
		t.Errorf("the resolved job is another job:\n%s", j.Resolved())
	}
}

// firstDraws returns the bits of a few losses of each risk.
func firstDraws(j *job.Job) (bits []uint64) {
	block := j.Dependence.Sampler.NewBlock(j.Seed)
	block.Load(0)
	for i, risk := range j.Risks {
		for _, score := range block.Scores(i)[:8] {
			bits = append(bits, math.Float64bits(score), math.Float64bits(risk.Loss.At(score)))
		}
	}
	return bits
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func warns(t *testing.T, j *job.Job, words ...string) {
	t.Helper()
	if len(j.Warnings) != len(words) {
		t.Fatalf("warnings %q, want %d", j.Warnings, len(words))
	}
	for i, word := range words {
		if !strings.Contains(j.Warnings[i], word) {
			t.Errorf("the warning %q lacks %q", j.Warnings[i], word)
		}
	}
}

func TestDefaults(t *testing.T) {
	j := load(t, "risks: [{name: a, "+normal+"}]")
	equal(t, []any{j.Name, j.Seed, j.Draws, j.PeriodsPerYear, j.Levels, j.Dependence.Family, j.Output},
		[]any{"job", uint64(1), int64(1e6), 1.0, []float64{0.99, 0.995}, "independent", job.Output{Draws: job.KeepAll, RiskColumns: true, Format: job.Parquet}})
}

func TestSpellingsOfOneJobResolveAlike(t *testing.T) {
	const plain = "draws: 10000000\nmeasures: {levels: [0.995]}\n" + twoAlone
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(plain)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := string(load(t, plain).Resolved())
	for name, text := range map[string]string{
		"exponent":    strings.Replace(plain, "10000000", "1e7", 1),
		"underscores": strings.Replace(plain, "10000000", "10_000_000", 1),
		"percent":     strings.Replace(plain, "[0.995]", "[99.5%]", 1),
		"emptied":     plain + "output:\n  # draws: none\n",
		"capitals":    strings.ReplaceAll(plain, "normal", "Normal"),
		"windows":     "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16":      string(wide),
		"order":       twoAlone + "measures:\n  levels:\n    - 0.995 # a comment\ndraws: 10000000\nversion: 1\n---\n",
		"anchors": "draws: 1e7\nmeasures: {levels: [0.995]}\ndependence: {copula: independent}\nrisks:\n" +
			"  - &first {name: a, group: g / h, " + normal + "}\n  - {<<: *first, name: b, group: g}\n",
	} {
		path := filepath.Join(t.TempDir(), "job.yaml")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if j, err := job.Load(path, job.Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := string(j.Resolved()); got != want {
			t.Errorf("%s resolves to\n%s", name, got)
		}
	}
}

func TestAnyTextIsAName(t *testing.T) {
	for _, name := range []string{`NO`, `2024`, `1.10`, `"null"`, `"a: b # c"`, `"*"`, `" padded "`, `"a\nb\n"`, `"\e[31m"`, `火災`, `"a, \"b\""`, `"<<"`} {
		j := load(t, "name: "+name+"\nrisks: [{name: "+name+", "+normal+"}]\nscenarios: [{name: s, scale: {"+name+": 2}}]")
		if name[0] != '"' {
			equal(t, j.Risks[0].Name, name)
		}
	}
}

func TestOptionsOverrideTheFile(t *testing.T) {
	path := write(t, strings.Replace(twoRisks, "name: b", "name: b.2", 1)+"dependence: {copula: gaussian, rho: 0.5}")
	j, err := job.Load(path, job.Options{Draws: "2e3", Seed: "18446744073709551615", Set: []string{
		"risks.b.2.marginal.sd=3", "risks[0].weight=2", "dependence.rho=null", "dependence.tau=50%", "measures.levels=[0.9, 0.5]", "draws=5",
	}})
	if err != nil {
		t.Fatal(err)
	}
	checkResolved(t, j)
	equal(t, []any{j.Draws, j.Seed, j.Risks[0].Loss.SD(), j.Risks[1].Loss.SD(), j.Levels}, []any{int64(2000), uint64(math.MaxUint64), 2.0, 3.0, []float64{0.5, 0.9}})
	if tau := j.Dependence.Copula.Pair(0, 1).Tau(); !near.Within(tau, 0.5, 1e-12) {
		t.Errorf("tau is %v", tau)
	}
}

func TestAProblemWithAnOptionNamesTheOption(t *testing.T) {
	for setting, want := range map[string]string{
		"risks.a.marginal.sd=-1": "--set risks.a.marginal.sd=-1: risks.a.marginal.sd: sd is -1",
		"risks.aa.weight=1":      `did you mean "a"?`,
		"dependence.cpoula=t":    `--set dependence.cpoula=t: dependence.cpoula: unknown key`,
		"risks.a.name.x=1":       `has no part "x"`,
		"unit=null":              "there is no unit to remove",
		"risks[7]=1":             "position from 0 to 1",
		"measures..levels=1":     "an empty part",
		"draws":                  "expected path=value",
		"draws=[":                "--set draws=[: not valid YAML",
	} {
		if _, err := job.Load(write(t, twoAlone), job.Options{Set: []string{setting}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--set %s: %v, want %q", setting, err, want)
		}
	}
}

func TestNodesComeDepthFirstWithLayersInTheirPlaces(t *testing.T) {
	j := load(t, twoAlone+`layers:
  - {name: outer, of: inner_net, attach: 1}
  - {name: inner, of: g/h, attach: 1, limit: 2, share: 50%, ceded: true}
  - {name: cover, of: b, ceded: true}`)
	var got []string
	for _, n := range j.Nodes() {
		got = append(got, n.Parent+">"+n.Name)
	}
	equal(t, strings.Join(got, " "), ">total total>g g>g/h g/h>a g/h>inner_net inner_net>outer inner_net>outer_net g>b b>cover_net g>inner g>cover")
	equal(t, j.Layers[:2], []job.Layer{
		{Name: "inner", Of: "g/h", Attach: 1, Limit: 2, Share: 0.5, Ceded: true}, {Name: "outer", Of: "inner_net", Attach: 1, Limit: math.Inf(1), Share: 1},
	})
}

func TestEventsAndLimits(t *testing.T) {
	j := load(t, twoRisks+`  - {name: "g/h/*", group: gg, `+normal+`}
dependence: {copula: independent}
measures:
  levels: [0.99, 0.9, 0.99]
  exceedance:
    - {name: group, nodes: [g/*], level: 0.9, tail: lower}
    - {name: exact, nodes: [g/h/*, total], above: [1, 2]}
    - {name: every, nodes: "*", below: 3, at_least: 2}
limits: [{node: g, measure: es, level: 0.95, max: 4}]`)
	equal(t, j.Events, []job.Event{
		{Name: "group", Nodes: []string{"a", "b"}, Level: 0.9, Lower: true, AtLeast: 2},
		{Name: "exact", Nodes: []string{"g/h/*", "total"}, Amounts: []float64{1, 2}, AtLeast: 2},
		{Name: "every", Nodes: []string{"a", "b", "g/h/*"}, Lower: true, Amounts: []float64{3, 3, 3}, AtLeast: 2},
	})
	equal(t, j.Limits, []job.Limit{{Node: "g", Measure: "es", Level: 0.95, Max: 4, Scenario: "base"}})
	equal(t, j.Levels, []float64{0.9, 0.95, 0.99})
}

func TestWideJobsLeaveOutTheRisksColumns(t *testing.T) {
	for _, c := range []struct {
		risks int
		draws string
		want  job.Output
	}{
		{200, "auto", job.Output{Draws: job.KeepAll, RiskColumns: true}}, {201, "auto", job.Output{Draws: job.KeepGroups}},
		{200, "tail", job.Output{Draws: job.KeepTail, RiskColumns: true}}, {201, "tail", job.Output{Draws: job.KeepTail}},
		{201, "all", job.Output{Draws: job.KeepAll, RiskColumns: true}},
	} {
		c.want.Format = job.Parquet
		equal(t, load(t, loanBook(c.risks), "output.draws="+c.draws).Output, c.want)
	}
}

func TestDoubtfulModelsGetAWarning(t *testing.T) {
	const curve = "risks: [{name: a, marginal: {family: curve, return_periods: [1, 10, 250], losses: [0, 10, 12]}}]\n"
	warns(t, load(t, curve+"measures: {levels: [0.996]}"))
	warns(t, load(t, curve+"measures: {levels: [0.999]}"), "beyond the curve's last point")
	warns(t, load(t, twoAlone, "risks.a.marginal={family: default_time, hazard: [[1, 0.1], [5, 0.2]]}"), "default_time")
	warns(t, load(t, twoRisks+"dependence: {copula: gaussian, drivers: [x]}"), "no risk has a loading")
	const hidden = "risks.a.marginal={family: compound, frequency: {family: default, pd: 0.1, exposure: 1, lgd: 1}, severity: {family: constant, value: 2}}"
	warns(t, load(t, twoAlone, hidden))
	warns(t, load(t, twoAlone, hidden, "dependence={copula: gaussian, rho: 0.3}"), "a default inside a compound")
	const tower = twoAlone + "layers: [{name: x, of: g, attach: 0.1, limit: 0.2, ceded: true}, {name: y, of: g, attach: 0.3, ceded: true}]"
	warns(t, load(t, tower))
	warns(t, load(t, tower, "layers.y.attach=0.2"), "overlap")
}
