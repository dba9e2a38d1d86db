package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/present/summary"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
)

// writeBook writes a job of so many loans and scenarios, with some loans directly under the total.
func writeBook(t *testing.T, loans, scenarios int) {
	t.Helper()
	var tape, text strings.Builder
	tape.WriteString("name,group,pd,exposure\n")
	for i := range loans {
		fmt.Fprintf(&tape, "loan%d,%s,0.0%d,%d.5\n", i, []string{"", "a", "a/b", "c"}[i%4], 1+i%7, (1+i%4*9)*(100+i*7919%9973))
	}
	text.WriteString(`risks: [{file: tape.csv, fill: {family: default, lgd: 0.5, loading.economy: 0.4}}]
dependence: {copula: gaussian, drivers: [economy]}
layers: [{name: cover, of: c, attach: 1e6, limit: 1e5, ceded: true}]
limits: [{node: loan0, measure: mean, max: 1e9, scenario: all}]
measures: {levels: [0.9]}
draws: 1024
scenarios:
`)
	for i := range scenarios {
		fmt.Fprintf(&text, "  - {name: s%d, multiply: {c: {pd: 1.%d}}}\n", i, i+1)
	}
	for name, content := range map[string]string{"tape.csv": tape.String(), "job.yaml": text.String()} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestALargeRunShowsWhatItWouldWithAllItsRowsInMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	writeBook(t, 16_000, 1)
	j, err := job.Load("job.yaml", job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	whole, err := pipeline.Run(t.Context(), j, pipeline.Options{Out: "out", AsOf: "2026-01-31"})
	if err != nil || !store.IsLarge(whole.Cases) {
		t.Fatalf("no large run: %v", err)
	}
	var wantSummary, wantJSON strings.Builder
	if err := summary.Write(&wantSummary, whole.Cases, whole.Tables, nil); err != nil {
		t.Fatal(err)
	}
	if err := writeJSON(&wantJSON, whole); err != nil {
		t.Fatal(err)
	}
	// The provenance has times and the files' digests.
	report := func() string {
		page, err := os.ReadFile(filepath.Join("out", store.ReportFile))
		if err != nil {
			t.Fatal(err)
		}
		return regexp.MustCompile(`(?s)id="provenance".*`).ReplaceAllString(string(page), "")
	}
	wantReport := report()
	for _, c := range []struct{ flags, want string }{
		{"--force", wantSummary.String()}, {"--resume", wantSummary.String()}, {"--resume --json", wantJSON.String()},
	} {
		var stdout, stderr strings.Builder
		execute(t.Context(), strings.Fields("run job.yaml --out out --as-of 2026-01-31 "+c.flags), &stdout, &stderr)
		if !strings.HasPrefix(stdout.String(), c.want) {
			t.Errorf("%s printed\n%.5000s\n%s\nwant\n%.5000s", c.flags, &stdout, &stderr, c.want)
		}
	}
	if report() != wantReport {
		t.Error("the reports differ")
	}
}

func TestARunThatNoMachineCanHoldIsRefusedInOneLine(t *testing.T) {
	t.Chdir(t.TempDir())
	// Under a condition, each of these risks keeps the draws around each level: some 200 TB in all.
	var levels []string
	for level := 50; level < 100; level++ {
		levels = append(levels, fmt.Sprint(level, "%"))
	}
	text := "draws: 1e13\noutput: {draws: none}\ndependence: {copula: gaussian, drivers: [economy]}\nmeasures: {levels: [" + strings.Join(levels, ", ") + "]}\n" +
		"scenarios: [{name: slump, given: {economy: {below_level: 1%}}}]\n" +
		"risks: {file: tape.csv, fill: {family: normal, sd: 1, loading.economy: 0.5}}\n"
	tape := "name,mean\n"
	for i := range 3000 {
		tape += fmt.Sprintf("r%d,%d\n", i, i%7)
	}
	if err := errors.Join(os.WriteFile("job.yaml", []byte(text), 0o666), os.WriteFile("tape.csv", []byte(tape), 0o666)); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	status := execute(t.Context(), []string{"run", "job.yaml", "--out", "out"}, &stdout, &stderr)
	left, _ := os.ReadDir(".")
	if oneLine := regexp.MustCompile(`^error: the run needs about \S+ TB of memory, but this .*\n$`); status != exitBadInput || !oneLine.MatchString(stderr.String()) || len(left) != 2 {
		t.Errorf("got status %d, %q and the files %v", status, &stderr, left)
	}
	if execute(t.Context(), []string{"check", "job.yaml"}, &stdout, &stderr); !regexp.MustCompile(`\n  memory +about \S+ TB of `).MatchString(stdout.String()) {
		t.Errorf("check printed\n%s", &stdout)
	}
}
