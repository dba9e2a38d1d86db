//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The manual is tested as a reader would follow it. On each page, in order:
//   - a block after the line <!-- file: NAME --> is saved under that name;
//   - every sh block is run, in one shell, unless it follows <!-- not run: why -->;
//   - one that follows <!-- needs: PROGRAM --> is run only by the integration tests, which have the program;
//   - a saved job that no command names is run with few draws.

var (
	fencedBlock = regexp.MustCompile("(?ms)^(?:<!-- (file|not run|needs): ([^\n]+?) -->\n+)?```(\\w*)\n(.*?)^```$")
	relativeURL = regexp.MustCompile(`\]\(([^):#]+)[#)]`)
	jobKey      = regexp.MustCompile(`(?m)^risks:`)
)

func forEachPage(t *testing.T, check func(t *testing.T, path, page string)) {
	paths, err := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	guides, _ := filepath.Glob(filepath.Join(repository, "docs", "guides", "*.md"))
	for _, path := range append(append(paths, guides...), filepath.Join(repository, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			check(t, path, string(page))
		})
	}
}

func TestCommandsAndJobsInTheManualWork(t *testing.T) {
	forEachPage(t, func(t *testing.T, _, page string) { follow(t, page, false) })
}

// follow does what a page says, in a new folder that has the examples.
func follow(t *testing.T, page string, withPrograms bool) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "configs"), os.DirFS(filepath.Join(repository, "configs"))); err != nil {
		t.Fatal(err)
	}
	shell := exec.CommandContext(t.Context(), "bash", "-e", "-c", scriptOf(t, page, withPrograms))
	shell.Dir = dir
	if printed, err := shell.CombinedOutput(); err != nil {
		t.Errorf("%v, in the last block that began:\n%s", err, printed)
	}
}

// scriptOf turns a page into the shell script that a reader would type.
func scriptOf(t *testing.T, page string, withPrograms bool) string {
	var script, commands strings.Builder
	var jobs []string
	for _, at := range fencedBlock.FindAllStringSubmatchIndex(page, -1) {
		match := fencedBlock.FindStringSubmatch(page[at[0]:at[1]])
		mark, name, language, body := match[1], match[2], match[3], match[4]
		line := 1 + strings.Count(page[:at[0]], "\n")
		switch {
		case mark == "file":
			fmt.Fprintf(&script, "mkdir -p '%s'\ncat >'%s' <<'END OF FILE'\n%sEND OF FILE\n", filepath.Dir(name), name, body)
			if language == "yaml" && jobKey.MatchString(body) {
				jobs = append(jobs, name)
			}
		case mark == "not run", mark == "needs" && !withPrograms:
		case language == "sh":
			fmt.Fprintf(&script, "echo '---- line %d'\n%s", line, strings.ReplaceAll(body, "go run ./cmd/aggregate", "aggregate"))
			commands.WriteString(body)
		case language == "bash" || language == "shell" || language == "console":
			t.Errorf("line %d: a %s block would go untested; call it sh", line, language)
		}
	}
	for _, name := range jobs {
		if !strings.Contains(commands.String(), name) {
			fmt.Fprintf(&script, "echo '---- %s'\naggregate run '%[1]s' --draws 2000 || [ $? = %d ]\n", name, exitBreached)
		}
	}
	return script.String()
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	forEachPage(t, func(t *testing.T, path, page string) {
		for _, link := range relativeURL.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestAPageThatFailsIsNoticed(t *testing.T) {
	for page, works := range map[string]bool{
		"<!-- file: a/b.csv -->\n```csv\n$x\n```\n```sh\ncd a\n```\n```sh\ngrep -F '$x' b.csv\n```\n": true,
		"<!-- not run: it fails -->\n```sh\nfalse\n```\n```text\nfalse\n```\n":                        true,
		"```sh\nfalse\ntrue\n```\n":                           false,
		"<!-- file: job.yaml -->\n```yaml\nrisks: [7]\n```\n": false,
	} {
		shell := exec.CommandContext(t.Context(), "bash", "-e", "-c", scriptOf(t, page, false))
		shell.Dir = t.TempDir()
		if printed, err := shell.CombinedOutput(); (err == nil) != works {
			t.Errorf("the page %q ended with %v:\n%s", page, err, printed)
		}
	}
}
