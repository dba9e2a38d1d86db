//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/store"
)

func TestACorrectedNightlyRunReplacesItsDay(t *testing.T) {
	runs := t.TempDir()
	nightly := func(date, seed string) {
		t.Helper()
		command := exec.CommandContext(t.Context(), filepath.Join(repository, "deploy", "nightly.sh"),
			filepath.Join(repository, "bench", "small.yaml"), runs, date, "--seed", seed)
		if printed, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, printed)
		}
		run, err := store.Open(filepath.Join(runs, date))
		if err != nil {
			t.Fatal(err)
		}
		if m := run.Manifest; m.AsOf != date || strconv.FormatUint(m.Seed, 10) != seed {
			t.Errorf("the folder of %s holds the run of %s with seed %d, want seed %s", date, m.AsOf, m.Seed, seed)
		}
	}
	nightly("2026-01-30", "1")
	nightly("2026-01-31", "1")
	nightly("2026-01-30", "2")
	nightly("2026-01-30", "2")

	entries, err := os.ReadDir(runs)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if want := []string{"2026-01-30", "2026-01-31"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("the folders are %q (%v), want %q", names, err, want)
	}
}
