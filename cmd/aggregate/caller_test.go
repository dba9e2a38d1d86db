package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const repository = "../.."

func TestAnotherModuleCanUseThePublicPackages(t *testing.T) {
	const module = "github.com/riskagg/aggregate"
	dir := t.TempDir()
	root, err := filepath.Abs(repository)
	succeed(t, err)
	succeed(t, os.CopyFS(dir, os.DirFS("testdata/caller")))

	// With our own requirements, the build needs nothing that has not been downloaded.
	mod, err := os.ReadFile(filepath.Join(root, "go.mod"))
	succeed(t, err)
	if bytes.Contains(mod, []byte("=>")) {
		t.Error("go.mod has a replace line, which callers and `go install` would not follow")
	}
	mod = bytes.Replace(mod, []byte("module "+module), []byte("module example.com/caller"), 1)
	mod = fmt.Appendf(mod, "\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", module, root)
	succeed(t, os.WriteFile(filepath.Join(dir, "go.mod"), mod, 0o644))
	sum, err := os.ReadFile(filepath.Join(root, "go.sum"))
	succeed(t, err)
	succeed(t, os.WriteFile(filepath.Join(dir, "go.sum"), sum, 0o644))

	var stderr strings.Builder
	caller := exec.CommandContext(t.Context(), "go", "run", ".")
	caller.Dir, caller.Stderr = dir, &stderr
	caller.Env = append(caller.Environ(), "GOWORK=off", "GOPROXY=off")
	const want = `scenarios 2
base mean 140.0
doubled mean 280.0
draws 3000
pareto var 10.0
clayton tau 0.50
bounds 10.0 10.0
`
	if got, err := caller.Output(); err != nil || string(got) != want {
		t.Errorf("got\n%s\nwant\n%s\n%v\n%s", got, want, err, &stderr)
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
