package engine

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// everything has ties, a hedge, layers on layers, each form of event and a condition.
const everything = `
draws: 30001
risks:
  - {name: a, group: g/h, marginal: {family: lognormal, mu: 1, sigma: 1}, loadings: {economy: 0.5}}
  - {name: b, group: g/h, marginal: {family: gamma, shape: 0.5, scale: 9, limit: 20}, loadings: {economy: 0.6}}
  - {name: c, group: g, marginal: {family: poisson, mean: 3}}
  - {name: d, marginal: {family: normal, mean: 0, sd: 2}, weight: -1, loadings: {economy: 0.3}}
  - {name: e, group: loans, marginal: {family: default, pd: 0.02, exposure: 30, lgd: 0.5}, loadings: {economy: -0.4}}
  - {name: f, group: loans, marginal: {family: default, pd: 0.02, exposure: 20, lgd: 0.5}, loadings: {economy: -0.4}}
dependence: {copula: t, df: 4, drivers: [{name: economy}]}
layers:
  - {name: cover, of: g/h, attach: 25, limit: 30, share: 0.8, ceded: true}
  - {name: top, of: total, attach: 40}
  - {name: retro, of: top, attach: 5, limit: 5}
measures:
  levels: [0.55, 0.99]
  exceedance:
    - {name: pair, nodes: [a, b], level: 0.95}
    - {name: groups, nodes: [g, d], level: 0.9}
    - {name: calm, nodes: [total, c], level: 0.8, tail: lower}
    - {name: some, nodes: [a, b, c], above: [5, 5, 4], at_least: 2}
    - {name: gain, nodes: [d], below: -1}
scenarios:
  - {name: larger, scale: {a: 1.5}}
  - {name: boom, given: {economy: {above_level: 0.9}}}
`

func load(t testing.TB, yaml string) *Engine {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, []byte(yaml), 0o600); err != nil {
		t.Fatal(err)
	}
	return open(t, path, job.Options{})
}

func open(t testing.TB, path string, o job.Options) *Engine {
	t.Helper()
	j, err := job.Load(path, o)
	if err != nil {
		t.Fatal(err)
	}
	cases, err := scenarios.Expand(j, nil)
	if err != nil {
		t.Fatal(err)
	}
	e := New(cases)
	if err := e.Prepare(t.Context(), Options{Workers: 2}); err != nil {
		t.Fatal(err)
	}
	return e
}

func advance(t testing.TB, e *Engine, s *State, o Options) *State {
	t.Helper()
	if err := e.Advance(t.Context(), s, o); err != nil {
		t.Fatal(err)
	}
	return s
}

func finish(t testing.TB, e *Engine, s *State, o Options) *Outcome {
	t.Helper()
	out, err := e.Finish(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func run(t testing.TB, e *Engine, o Options) *Outcome {
	t.Helper()
	return finish(t, e, advance(t, e, e.NewState(0, 1), o), o)
}

// digest stands for every bit of an outcome.
func digest(t *testing.T, out *Outcome) string {
	t.Helper()
	data, err := json.Marshal(out)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

func stored(t *testing.T, s *State) *State {
	t.Helper()
	var data bytes.Buffer
	if err := s.Write(&data); err != nil {
		t.Fatal(err)
	}
	restored, err := s.engine.ReadState(&data)
	if err != nil {
		t.Fatal(err)
	}
	return restored
}

func large(t *testing.T) *Engine {
	t.Helper()
	return load(t, strings.Replace(everything, "30001", "200001", 1))
}

func TestAnyNumberOfWorkersAndShardsGivesTheSameBits(t *testing.T) {
	e := large(t)
	want := digest(t, run(t, e, Options{Workers: 1}))
	if got := digest(t, run(t, e, Options{Workers: 5})); got != want {
		t.Error("five workers differ from one")
	}
	for _, shards := range []int{3, 16} {
		merged := stored(t, advance(t, e, e.NewState(0, shards), Options{Workers: 2}))
		for shard := 1; shard < shards; shard++ {
			if err := merged.Merge(stored(t, advance(t, e, e.NewState(shard, shards), Options{Workers: 2}))); err != nil {
				t.Fatal(err)
			}
		}
		if digest(t, finish(t, e, merged, Options{Workers: 2})) != want {
			t.Errorf("%d shards differ from one", shards)
		}
	}
}

func TestEveryCheckpointResumesToTheSameBits(t *testing.T) {
	e := large(t)
	var checkpoints []*State
	want := digest(t, run(t, e, Options{Workers: 2, Checkpoint: func(s *State) error {
		checkpoints = append(checkpoints, stored(t, s))
		return nil
	}}))
	if len(checkpoints) < 6 {
		t.Fatalf("only %d checkpoints", len(checkpoints))
	}
	for i := 0; i < len(checkpoints); i += 3 {
		if digest(t, finish(t, e, advance(t, e, checkpoints[i], Options{Workers: 3}), Options{})) != want {
			t.Errorf("checkpoint %d ends differently", i)
		}
	}
}

func TestCancellingSavesACheckpoint(t *testing.T) {
	e := large(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved *State
	err := e.Advance(ctx, e.NewState(0, 1), Options{
		CheckpointEvery: 1 << 50,
		Checkpoint:      func(s *State) error { saved = stored(t, s); return nil },
		Progress: func(_ string, done, _ int64) {
			if done > 0 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || saved == nil || saved.Next == 0 || saved.Done() {
		t.Fatalf("got %v and %+v", err, saved)
	}
	if _, err := e.Finish(t.Context(), saved, Options{}); err == nil {
		t.Error("an unfinished state gave figures")
	}
}

func TestAMissedWindowEndsInTheSameBits(t *testing.T) {
	e := load(t, everything)
	want := digest(t, run(t, e, Options{}))
	e.windowMargin = 1e-9
	s := advance(t, e, e.NewState(0, 1), Options{})
	if !s.tallies[0].MissedQuantile() {
		t.Fatal("no window missed")
	}
	if digest(t, finish(t, e, s, Options{})) != want {
		t.Error("the figures differ")
	}
}

func TestAnotherJobsStateIsRefused(t *testing.T) {
	e := load(t, everything)
	var data bytes.Buffer
	if err := advance(t, e, e.NewState(0, 9), Options{}).Write(&data); err != nil {
		t.Fatal(err)
	}
	if _, err := e.ReadState(bytes.NewReader(data.Bytes()[:data.Len()-9])); err == nil {
		t.Error("a truncated state was read")
	}
	if _, err := load(t, "seed: 2"+everything).ReadState(&data); err == nil {
		t.Error("the state of another seed was read")
	}
}

// The kernel is chosen at start-up, so each runs in a copy of the test program.
func TestEveryKernelGivesTheSameBits(t *testing.T) {
	const child = "AGGREGATE_TEST_PRINT_DIGEST"
	want := digest(t, run(t, load(t, everything), Options{}))
	for _, yaml := range []string{weightedEverything, loanBook(5000, 1)} {
		want += digest(t, run(t, load(t, yaml), Options{}))
	}
	for _, name := range []string{"gauss20", "t20", "gumbel20", "factor1000", "credit10000"} {
		want += digest(t, run(t, open(t, filepath.Join("..", "..", "bench", name+".yaml"), job.Options{Draws: "1000"}), Options{}))
	}
	if os.Getenv(child) != "" {
		name, err := kernel.Name()
		fmt.Println(name, err, want)
		return
	}
	for _, name := range kernel.Available() {
		command := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), child+"=1", "AGGREGATE_KERNEL="+name)
		if got, err := command.Output(); err != nil || !bytes.HasPrefix(got, []byte(name+" <nil> "+want)) {
			t.Errorf("kernel %s gives %s (%v), want %s", name, got, err, want)
		}
	}
}

func BenchmarkJobs(b *testing.B) {
	for _, name := range []string{"gauss20", "t20", "gumbel20", "factor1000", "credit10000"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, open(b, filepath.Join("..", "..", "bench", name+".yaml"), job.Options{}), Options{Workers: 2})
			}
		})
	}
}
