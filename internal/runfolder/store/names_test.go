package store

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestColumnsKeepAsMuchOfANameAsIsSafe(t *testing.T) {
	for name, want := range map[string]string{
		"total":           "total",
		"non_life/retail": "non_life_retail",
		"Motor (UK)":      "motor_uk",
		"Großschäden":     "grossschaden",
		"2030 bonds":      "n_2030_bonds",
		"draw":            "draw_" + tag("draw"),
		"台風":              "node_" + tag("台風"),
		"риск 1":          "n_1_" + tag("риск 1"),
	} {
		if got := columnNames([]string{name}, "draw")[0]; got != want {
			t.Errorf("%q has the column %q, want %q", name, got, want)
		}
	}
}

func TestAColumnDoesNotDependOnTheOrderOfNames(t *testing.T) {
	names := []string{"A b", "a_b", "a/b", "C", "c!"}
	columns := columnNames(names)
	slices.Reverse(names)
	reversed := columnNames(names)
	slices.Reverse(reversed)
	if !slices.Equal(columns, reversed) || columns[1] != "a_b" {
		t.Errorf("got %v, and reversed %v", columns, reversed)
	}
}

func TestAnyNamesGetSafeAndUniqueColumns(t *testing.T) {
	safe := regexp.MustCompile(`^[a-z][a-z0-9_]{0,62}$`)
	name := rapid.OneOf(rapid.String(), rapid.StringMatching(`[aA_ /1]{0,4}`), rapid.StringMatching(`x{55,70}[ab]`),
		rapid.SampledFrom([]string{"draw", "Draw", "run_id", "driver_a", "a_" + tag("A")}))
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.SliceOfDistinct(name, rapid.ID).Draw(t, "nodes")
		drivers := rapid.SliceOfDistinct(name, rapid.ID).Draw(t, "drivers")
		seen := map[string]bool{}
		for _, field := range NewLayout(nodes, drivers, true).Fields {
			if !safe.MatchString(field.Name) || seen[field.Name] {
				t.Fatalf("the column %q is unsafe or repeated", field.Name)
			}
			seen[field.Name] = true
		}
	})
}

func TestAJobsNameStaysInOneVisibleFolder(t *testing.T) {
	for _, name := range []string{"insurer", "Q3-2026.v2", "保険"} {
		if got := folderName(name); got != name {
			t.Errorf("%q has the folder %q", name, got)
		}
	}
	seen := map[string]bool{}
	for _, name := range []string{"", ".", "..", "../../etc", "/etc", `a\b`, "a/b", "a b", "a_b", ".hidden", "_skipped", "-rf", "nul", "COM1.txt", "a\x00\n", strings.Repeat("風", 200)} {
		folder := folderName(name)
		if seen[folder] || !filepath.IsLocal(folder) || len(folder) > 100 || !regexp.MustCompile(`^\pL[\pL\d_.-]*$`).MatchString(folder) {
			t.Errorf("%q has the folder %q", name, folder)
		}
		seen[folder] = true
	}
}
