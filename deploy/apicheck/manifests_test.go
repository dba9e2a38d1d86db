//go:build unix

package apicheck

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
)

// TestMain puts a fresh build of aggregate first on the PATH.
func TestMain(m *testing.M) {
	bin, err := os.MkdirTemp("", "apicheck-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	if said, err := exec.Command("go", "-C", "../..", "build", "-o", bin, "./cmd/aggregate").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, said)
	}
	if err := os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")); err != nil {
		log.Panic(err)
	}
	m.Run()
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if exit, ok := errors.AsType[*exec.ExitError](err); ok {
			t.Fatalf("%v\n%s", err, exit.Stderr)
		} else if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
}

func aggregate(t *testing.T, args ...string) []byte {
	t.Helper()
	return must(exec.CommandContext(t.Context(), "aggregate", args...).Output())(t)
}

// pod does what a node would with a Job's pod, with folders in place of its mounts.
func (m *manifests) pod(t *testing.T, job *batch.Job, volume string, index int) *exec.Cmd {
	spec, mounts := job.Spec.Template.Spec, map[string]string{}
	for _, v := range spec.Volumes {
		mounts[v.Name] = volume
		if v.Projected != nil {
			mounts[v.Name] = m.project(t, v.Projected)
		}
	}
	container := spec.Containers[0]
	var paths []string
	for _, mount := range container.VolumeMounts {
		paths = append(paths, mount.MountPath, mounts[mount.Name])
	}
	local := strings.NewReplacer(paths...)
	command := exec.CommandContext(t.Context(), container.Command[0], local.Replace(container.Command[1]))
	command.Dir = local.Replace(container.WorkingDir)
	command.Env = append(command.Environ(), "TMPDIR="+t.TempDir(), fmt.Sprint("JOB_COMPLETION_INDEX=", index))
	return command
}

func (m *manifests) project(t *testing.T, volume *core.ProjectedVolumeSource) string {
	dir := t.TempDir()
	for _, source := range volume.Sources {
		configMap := m.configMaps[source.ConfigMap.Name]
		if configMap == nil || configMap.Size() > core.MaxSecretSize {
			t.Fatalf("the ConfigMap %s is missing or above 1 MiB", source.ConfigMap.Name)
		}
		for name, content := range configMap.Data {
			write(t, filepath.Join(dir, name), []byte(content))
		}
		for name, content := range configMap.BinaryData {
			write(t, filepath.Join(dir, name), content)
		}
	}
	return dir
}

// figures returns a run's --json without the name of its folder.
func figures(t *testing.T, printed []byte) string {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(printed, &object); err != nil || object["measures"] == nil {
		t.Fatalf("no measures (%v) in %s", err, printed)
	}
	delete(object, "out")
	return string(must(json.Marshal(object))(t))
}

// writeJob writes a made-up job whose history is too long for one ConfigMap.
func writeJob(t *testing.T, dir string) string {
	history, rng := []byte("claim\n"), rand.New(rand.NewPCG(1, 2))
	for range 120_000 {
		history = fmt.Appendln(history, rng.ExpFloat64())
	}
	write(t, filepath.Join(dir, "history.csv"), history)
	path := filepath.Join(dir, "job.yaml")
	write(t, path, []byte(`
name: "Zürich's $(HOME) book, under a name much longer than Kubernetes allows for a Job"
draws: 20000
risks:
  - {name: claims, marginal: {family: empirical, file: history.csv, column: claim}}
  - {name: storm, marginal: {family: pareto, alpha: 2.5, min: 1}}
dependence: {copula: t, df: 4, rho: 0.3}
`))
	return path
}

func TestThePodsOfASubmissionGiveTheLocalRun(t *testing.T) {
	const out, asOf, shards = "runs/-it's $(HOME) `é`\n---/day", "--as-of=2026-01-31", 3
	inputs, volume := t.TempDir(), t.TempDir()
	job := writeJob(t, inputs)
	want := aggregate(t, "run", job, asOf, "--json", "--out", filepath.Join(t.TempDir(), "local"))
	m := must(decode(aggregate(t, "submit", job, asOf, "--json", "--out", out,
		"--to=kubernetes", fmt.Sprint("--shards=", shards), "--workers=2", "--image=risk/aggregate:1", "--claim=shared")))(t)
	if err := os.RemoveAll(inputs); err != nil {
		t.Fatal(err)
	}

	if len(m.jobs) != 2 || len(m.configMaps) < 3 {
		t.Fatalf("got %d Jobs and %d ConfigMaps, want 2, and the scripts with a job in pieces", len(m.jobs), len(m.configMaps))
	}
	array, merge := m.jobs[0], m.jobs[1]
	if *array.Spec.CompletionMode != batch.IndexedCompletion || *array.Spec.Completions != shards {
		t.Errorf("the shards are %d %s completions", *array.Spec.Completions, *array.Spec.CompletionMode)
	}
	if host := array.Name + "-99999"; len(host) > 63 {
		t.Errorf("a pod's host name could be %s, which is too long", host)
	}
	for _, job := range m.jobs {
		checkJob(t, job.Spec)
		pod := job.Spec.Template.Spec
		image, cores, claim := pod.Containers[0].Image, pod.Containers[0].Resources.Requests.Cpu(), pod.Volumes[0].PersistentVolumeClaim.ClaimName
		if image != "risk/aggregate:1" || cores.Value() != 2 || claim != "shared" {
			t.Errorf("%s has the image %s, %s cores and the claim %s", job.Name, image, cores, claim)
		}
	}

	// The merge starts first, as it may on a cluster.
	var printed, said bytes.Buffer
	merging := m.pod(t, merge, volume, 0)
	merging.Stdout, merging.Stderr = &printed, &said
	if err := merging.Start(); err != nil {
		t.Fatal(err)
	}
	for _, index := range []int{2, 0, 0, 1} {
		must(m.pod(t, array, volume, index).Output())(t)
	}
	if err := merging.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, &said)
	}
	if got, want := figures(t, printed.Bytes()), figures(t, want); got != want {
		t.Errorf("the pods give\n%.2000s\nand one run gives\n%.2000s", got, want)
	}
	if left := must(os.ReadDir(filepath.Dir(filepath.Join(volume, out))))(t); len(left) != 1 || left[0].Name() != "day" {
		t.Errorf("the volume holds %v, want only the run's folder", left)
	}
}

func TestTheNightlyCronJobIsValid(t *testing.T) {
	m := must(decode(must(os.ReadFile("../cronjob.yaml"))(t)))(t)
	if len(m.cronJobs) != 1 || m.cronJobs[0].Spec.ConcurrencyPolicy != batch.ForbidConcurrent {
		t.Fatalf("want one CronJob that never overlaps itself, got %v", m.cronJobs)
	}
	checkJob(t, m.cronJobs[0].Spec.JobTemplate.Spec)
}
