package report_test

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/present/report"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const largeBook = "../../../bench/credit10000.yaml"

// finished is a run, as read back from its folder.
type finished struct {
	job    *job.Job
	cases  []scenarios.Case
	folder *store.Run
	tables *results.Tables
	report string // the page's path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t testing.TB, path string) finished {
	t.Helper()
	options := job.Options{Set: []string{"output.draws=none"}}
	if !strings.HasPrefix(path, "testdata") {
		options.Draws = "10000"
	}
	j, err := job.Load(path, options)
	check(t, err)
	result, err := pipeline.Run(t.Context(), j, pipeline.Options{Out: filepath.Join(t.TempDir(), "run")})
	check(t, err)
	folder, err := store.Open(result.Dir)
	check(t, err)
	tables, err := folder.Tables()
	check(t, err)
	return finished{j, result.Cases, folder, tables, filepath.Join(result.Dir, "report.html")}
}

// eachRun visits the examples, the awkward jobs in testdata and a book of 10,000 loans.
func eachRun(t *testing.T, visit func(*testing.T, finished)) {
	examples, err := filepath.Glob("../../../configs/*.yaml")
	check(t, err)
	awkward, err := filepath.Glob("testdata/*.yaml")
	check(t, err)
	for _, path := range slices.Concat(examples, awkward, []string{largeBook}) {
		t.Run(filepath.Base(path), func(t *testing.T) { visit(t, run(t, path)) })
	}
}

func (r finished) page(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile(r.report)
	check(t, err)
	return string(page)
}

func TestEveryReportIsSmallInertAndTraceable(t *testing.T) {
	unwanted := regexp.MustCompile(`<(script|img|link|iframe|!--)|href="[^#]|url\(|NaN|[+-]Inf|%!|ZgotmplZ|[\x00-\x09\x0b-\x1f\x{202e}]`)
	eachRun(t, func(t *testing.T, r finished) {
		page := r.page(t)
		if len(page) > 200_000 {
			t.Errorf("the page has %d bytes", len(page))
		}
		if found := unwanted.FindString(page); found != "" {
			t.Errorf("the page holds %q", found)
		}
		m := r.folder.Manifest
		for _, fact := range []string{m.RunID, m.Digest, m.Inputs[0].SHA256} {
			if !strings.Contains(page, fact) {
				t.Errorf("the page lacks %s", fact)
			}
		}
	})
}

func TestReportsSayWhatIsUnusualAndLeaveOutWhatIsEmpty(t *testing.T) {
	for name, c := range map[string]struct{ has, lacks []string }{
		"one_risk":       {[]string{"bar cut short", `id="periods"`}, []string{`id="capital"`, `id="pairs"`, `id="model-risk"`, "Limits"}},
		"infinite":       {[]string{"no finite mean", "1 limit breached", "logarithmic", "more than the sum of their own VaRs"}, []string{"ES 99.5%:"}},
		"gains":          {[]string{"On average there is a gain", "days", "best possible dependence", "one exact level"}, nil},
		"narrow":         {[]string{"Repair of the correlation matrix", "smallest eigenvalue"}, nil},
		"many_scenarios": {[]string{"largest moves of 40", "more are in the limits table", "is fires_250, which"}, nil},
		"rare":           {[]string{"capital is negative"}, nil},
		"names":          {[]string{"&lt;script&gt;", "損害保険", `escape\x1b[2J`}, nil},
		"certain":        {[]string{"never seen", "No scenario raises"}, []string{`id="distribution"`, `id="pairs"`}},
	} {
		page := run(t, "testdata/"+name+".yaml").page(t)
		for _, words := range slices.Concat(c.has, c.lacks) {
			if has := strings.Contains(page, words); has != slices.Contains(c.has, words) {
				t.Errorf("%s: has %q is %v", name, words, has)
			}
		}
	}
}

func TestTheAssumptionsHoldTheLoadings(t *testing.T) {
	const model = `{risks: [
  {name: a, marginal: {family: normal, mean: 0, sd: 1}, asset_correlation: {economy: 0.16}},
  {name: b, marginal: {family: normal, mean: 0, sd: 1}, loadings: {economy: 0.1, rates: -0.5}}],
  dependence: {copula: gaussian, drivers: [{name: economy}, {name: rates, loadings: {economy: 0.3}}]}}`
	path := filepath.Join(t.TempDir(), "job.yaml")
	check(t, os.WriteFile(path, []byte(model), 0o600))
	page := run(t, path).page(t)
	for _, words := range []string{"economy 0.400", "0.500 and economy 0.100", "economy 0.300"} {
		if !strings.Contains(page, words) {
			t.Errorf("the page lacks %q", words)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, path := range []string{"../../../configs/insurer.yaml", largeBook} {
		r := run(b, path)
		in := report.Input{Cases: r.cases, Tables: r.tables, Manifest: r.folder.Manifest, Sample: engine.New(r.cases).Sample}
		b.Run(filepath.Base(path), func(b *testing.B) {
			for b.Loop() {
				check(b, report.Write(io.Discard, in))
			}
		})
	}
}
