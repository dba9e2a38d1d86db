//go:build integration

package export

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// shownByLibreOffice opens a file and returns the cells of one of its sheets as they are shown.
func shownByLibreOffice(t *testing.T, path, sheet string, options ...string) (cells []string) {
	dir := t.TempDir()
	arguments := slices.Concat([]string{"-env:UserInstallation=file://" + dir + "/profile", "--headless"}, options,
		[]string{"--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true,false,false,-1", "--outdir", dir, path})
	if said, err := exec.CommandContext(t.Context(), "soffice", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	file, err := os.Open(filepath.Join(dir, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))+"-"+sheet+".csv"))
	must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	must(t, err)
	return slices.Concat(rows...)
}

func TestLibreOfficeShowsNamesAsTheyAreWritten(t *testing.T) {
	run, dir := newRun(t), t.TempDir()
	book := filepath.Join(dir, "book.xlsx")
	for _, out := range []string{book, dir} {
		_, err := write(t, run, Options{Out: out})
		must(t, err)
	}
	summary, measures := shownByLibreOffice(t, book, summarySheet), shownByLibreOffice(t, book, "measures")
	// The options are commas, quotes, UTF-8, American English, and the reading of dates and percentages, which Excel always does.
	fromCSV := shownByLibreOffice(t, filepath.Join(dir, "nodes.csv"), "nodes", "--infilter=CSV:44,34,76,1,,1033,false,true")
	for _, name := range slices.Concat(changeable, steady, []string{"=2+2"}) {
		if !slices.Contains(summary, name) || !slices.Contains(measures, name) || !slices.Contains(fromCSV, name) && !slices.Contains(fromCSV, "'"+name) {
			t.Errorf("%s was changed", name)
		}
	}
	// The total's VaR is the attachment of its stop loss.
	for _, shown := range []string{"30,000", "BREACHED", "VaR 90%"} {
		if !slices.Contains(summary, shown) {
			t.Errorf("the first sheet lacks %s: %q", shown, summary)
		}
	}
	if !slices.Contains(measures, "90%") || !slices.Contains(measures, "2026-06-30") {
		t.Error("a level or the date is shown as a plain number")
	}
}
