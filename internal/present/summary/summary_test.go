package summary_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/riskagg/aggregate/internal/present/summary"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
)

func summaryOf(t *testing.T, path string) string {
	t.Helper()
	j, err := job.Load(path, job.Options{Draws: "10000", Set: []string{"output.draws=none"}})
	if err != nil {
		t.Fatal(err)
	}
	result, err := pipeline.Run(t.Context(), j, pipeline.Options{Out: filepath.Join(t.TempDir(), "run")})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := summary.Write(&out, result.Cases, result.Tables, nil); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// Only the sd depends on the draws, so the text can be checked by hand. It is
// 400 x 0.3, with a standard error of 1.6.
func TestTheWholeSummaryOfASimpleJob(t *testing.T) {
	want, err := os.ReadFile("testdata/two_perils.txt")
	if err != nil {
		t.Fatal(err)
	}
	sd := regexp.MustCompile(`deviation (11[4-9]|12[0-5])\.\d \[1\d\d\.\d, 1\d\d\.\d\]`)
	if got := sd.ReplaceAllString(summaryOf(t, "testdata/two_perils.yaml"), "deviation about 120"); got != string(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestEverySummaryIsShortNarrowAndHarmless(t *testing.T) {
	examples, _ := filepath.Glob("../../../configs/*.yaml")
	awkward, _ := filepath.Glob("../report/testdata/*.yaml")
	for _, path := range slices.Concat(examples, awkward, []string{"../../../bench/credit10000.yaml"}) {
		lines := strings.Split(summaryOf(t, path), "\n")
		if len(lines) > 80 {
			t.Errorf("%s: %d lines", path, len(lines))
		}
		for _, line := range lines {
			if text.Width(line) > 100 || strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "undefined") {
				t.Errorf("%s: %q", path, line)
			}
		}
	}
}
