//go:build unix

package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestUpdatingAPageChangesOnlyTheMeasuredSections(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	const kept = "\ntext\n<!-- bench: other -->\nkept\n<!-- end -->\n<!-- bench: open -->\n"
	if err := os.WriteFile(path, []byte("<!-- bench: jobs -->\nold\n<!-- end -->"+kept), 0o644); err != nil {
		t.Fatal(err)
	}
	jobs := newTable("job", "time")
	jobs.row("t20")
	if err := updatePage(path, map[string]string{"jobs": jobs.String(), "unmarked": "new"}); err != nil {
		t.Fatal(err)
	}
	if err := updatePage(path, map[string]string{"open": "new"}); err == nil {
		t.Error("a section without an end was accepted")
	}
	got, err := os.ReadFile(path)
	if want := "<!-- bench: jobs -->\n| job | time |\n|---|---|\n| t20 | |\n<!-- end -->" + kept; err != nil || string(got) != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}
