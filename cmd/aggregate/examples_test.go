package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/riskagg/aggregate/job"
)

func printedBy(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("%v: exit status %d: %s", args, status, &stderr)
	}
	return stdout.Bytes()
}

// exampleJobs lists the jobs of configs/, and a file with what init prints.
func exampleJobs(t *testing.T) []string {
	paths, _ := filepath.Glob("../../configs/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no examples found")
	}
	starter := filepath.Join(t.TempDir(), "starter.yaml")
	if err := os.WriteFile(starter, printedBy(t, "init"), 0o666); err != nil {
		t.Fatal(err)
	}
	return append(paths, starter)
}

func TestExamplesRunWithoutWarningsAndTheirResolvedJobsRepeatThem(t *testing.T) {
	for _, path := range exampleJobs(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			draws := "120_000"
			if filepath.Base(path) == "starter.yaml" {
				draws = "1e9" // It has a precision, for which this is only the most.
			}
			first := runForJSON(t, path, "--draws", draws, "--as-of", "2026-01-31")
			if warnings := string(first.fields["warnings"]); first.status != 0 || warnings != "[]" {
				t.Fatalf("exit status %d, warnings %s: %s", first.status, warnings, first.stderr)
			}
			again := runForJSON(t, filepath.Join(first.folder, "job.yaml"), "--as-of", "2026-01-31")
			for name, want := range first.fields {
				if name != "out" && !bytes.Equal(again.fields[name], want) {
					t.Errorf("%s differs when the resolved job is run: %s", name, again.stderr)
				}
			}
		})
	}
}

func TestFiveAssetsGivesTheProbabilitiesThatItsCommentStates(t *testing.T) {
	run := runForJSON(t, "../../configs/five_assets.yaml")
	run.expect(t, "exceedance name=all_five -> probability 7.48e-5 +- 1.4e-5")
	run.expect(t, "exceedance scenario=t_copula name=all_five -> probability 7.73e-4 +- 4.4e-5")
}

// schemaCheck returns a function that holds YAML against what schema prints.
func schemaCheck(t *testing.T) func(text []byte) error {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(printedBy(t, "schema")))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("job.schema.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("job.schema.json")
	return func(text []byte) error {
		var root yaml.Node
		var tree any
		if err := yaml.Unmarshal(text, &root); err != nil {
			t.Fatal(err)
		}
		if err := withTextKeys(&root).Decode(&tree); err != nil {
			t.Fatal(err)
		}
		asJSON, _ := json.Marshal(tree)
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
}

// withTextKeys makes a key such as the level 0.5 text, as an editor does, since JSON has no other keys.
func withTextKeys(n *yaml.Node) *yaml.Node {
	for i, child := range n.Content {
		if n.Kind == yaml.MappingNode && i%2 == 0 && child.Tag != "!!merge" {
			child.Tag = "!!str"
		}
		withTextKeys(child)
	}
	return n
}

func TestSchemaAcceptsEveryExampleAndCase(t *testing.T) {
	check := schemaCheck(t)
	for _, path := range append(exampleJobs(t), casePaths(t)...) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if bytes.Contains(text, []byte("# expect: exit 2")) {
			continue
		}
		j, err := job.Load(path, job.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, form := range [][]byte{text, j.Resolved()} {
			if err := check(form); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestSchemaMarksMistakes(t *testing.T) {
	check := schemaCheck(t)
	const good = "{draws: 10, risks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}], measures: {levels: [0.99]}}"
	if err := check([]byte(good)); err != nil {
		t.Fatal(err)
	}
	for right, wrong := range map[string]string{
		"draws": "drawz", "10": "2.5", "normal": "nromal", "sd": "sigma", "name: a, ": "", "0.99": "99", "mean: 0": "mean: high",
	} {
		if check([]byte(strings.Replace(good, right, wrong, 1))) == nil {
			t.Errorf("the schema accepts %q in place of %q", wrong, right)
		}
	}
}
