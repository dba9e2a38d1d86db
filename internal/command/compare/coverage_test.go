package compare

import (
	"flag"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/engine/books"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

var (
	coverageSeeds = flag.Int("seeds", 100, "how many seeds each pair of books of the coverage test is run with")
	everyBook     = flag.Bool("every-book", false, "run every pair of books under tail sampling, and not only the light one")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// simulator returns a function that runs a book with a seed, and keeps the run in memory.
func simulator(t *testing.T, b books.Book, settings ...string) func(seed int) *remade {
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, []byte(b.Job), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded := must(job.Load(path, job.Options{Set: settings}))
	return func(seed int) *remade {
		j := *loaded
		j.Seed = uint64(seed)
		cases := must(scenarios.Expand(&j, nil))
		e, o := engine.New(cases), engine.Options{Workers: 1}
		if err := e.Prepare(t.Context(), o); err != nil {
			t.Fatal(err)
		}
		state := e.NewState(0, 1)
		if err := e.Advance(t.Context(), state, o); err != nil {
			t.Fatal(err)
		}
		outcome, m := must(e.Finish(t.Context(), state, o)), &manifest.Manifest{Seed: j.Seed, Draws: j.Draws}
		if j.Sampling == job.TailSampling {
			m.Sampling = &manifest.Sampling{WeightColumn: store.WeightColumn}
		}
		for _, thresholds := range outcome.Thresholds {
			m.Events = append(m.Events, manifest.Event{Thresholds: thresholds})
		}
		return &remade{side{&store.Run{Manifest: m}, &outcome.Tables}, cases, e}
	}
}

// movesOf returns the moves between two runs, under the names that a book has for its figures.
func movesOf(t *testing.T, a, b *remade) map[string]*Move {
	d := &Diff{A: a.identity(), B: b.identity()}
	if d.compareFigures(a.tables, b.tables); d.A.Seed == d.B.Seed {
		if err := d.pair(t.Context(), a, b); err != nil {
			t.Fatal(err)
		}
	}
	for move := range d.moves() {
		move.judge()
	}
	moves := map[string]*Move{}
	for _, f := range d.Measures {
		if f.Scenario == results.Base {
			moves[f.Node+" "+f.Measure] = &f.Move
		}
	}
	for _, c := range d.Allocation {
		if c.Scenario == results.Base {
			moves["share of "+c.Node+" "+c.Measure] = &c.Move
		}
	}
	for _, e := range d.Exceedance {
		moves[e.Name+" in "+e.Scenario] = &e.Move
	}
	return moves
}

// movingBooks are pairs of books that differ a little.
func movingBooks() map[string][2]books.Book {
	exposures := []float64{13.1, 27.4, 31.9, 44.2, 58.7, 61.3, 79.6, 83.05, 97.8, 140.45}
	pds := []float64{0.05, 0.01, 0.03, 0.002, 0.02, 0.04, 0.005, 0.015, 0.0004, 0.008}
	gamma := func(scale float64) books.Book {
		return books.PlusANormal("", 2, "gamma", books.Numbers{"shape": 2, "scale": scale}, nil)
	}
	lognormal := func(sigma float64) books.Book {
		return books.PlusANormal("", 100, "lognormal", books.Numbers{"mu": 0, "sigma": sigma}, nil)
	}
	twoLoans := func(pd float64) books.Book { return books.Loans("", []float64{100, 60}, []float64{pd, 0.05}, 0, 0.99) }
	return map[string][2]books.Book{
		"light":     {gamma(1), gamma(1.1)},
		"heavy":     {lognormal(2.5), lognormal(2.6)},
		"two loans": {twoLoans(0.0102), twoLoans(0.0106)},
		"ten loans": {books.Loans("", exposures, pds, 0.55, 0.99), books.Loans("", exposures, pds, 0.6, 0.99)},
	}
}

func checkNoiseCovers(t *testing.T, pairs map[string][2]books.Book, settings ...string) {
	for name, pair := range pairs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			runA, runB, seeds := simulator(t, pair[0], settings...), simulator(t, pair[1], settings...), *coverageSeeds
			missed := map[string]int{}
			count := func(kind string, moves map[string]*Move) {
				for figure, before := range pair[0].Truth {
					m, want := moves[figure], pair[1].Truth[figure]-before
					if missed[figure+kind] += 0; m.Noise == nil || !(math.Abs(*m.Change-want) <= *m.Noise+1e-9*(1+math.Abs(before))) {
						missed[figure+kind]++
					}
				}
			}
			other := runB(seeds)
			for seed := range seeds {
				a, b := runA(seed), runB(seed)
				count(" with one seed", movesOf(t, a, b))
				count(" with two", movesOf(t, a, other))
				other = b
			}
			for _, figure := range slices.Sorted(maps.Keys(missed)) {
				report := t.Logf
				if 10*missed[figure] > seeds {
					report = t.Errorf
				}
				report("%s: the true move is outside the noise %d times in %d", figure, missed[figure], seeds)
			}
		})
	}
}

func TestNoiseCoversTheTrueMove(t *testing.T) {
	checkNoiseCovers(t, movingBooks())
}

func TestNoiseCoversTheTrueMoveOfWeightedRuns(t *testing.T) {
	pairs := movingBooks()
	if !*everyBook { // The pilots make a run several times as long.
		pairs = map[string][2]books.Book{"light": pairs["light"]}
	}
	checkNoiseCovers(t, pairs, "sampling=tail", "draws=8192")
}

// The total is 60 or 100 at this level, and the draws cannot tell which.
func TestAVaRThatFlipsBetweenTwoAtomsIsWithinNoise(t *testing.T) {
	loans := func(pd float64) func(int) *remade {
		return simulator(t, books.Loans("", []float64{100, 60}, []float64{pd, 0.05}, 0, 0.99))
	}
	runA, runB, flips := loans(0.0099), loans(0.0101), map[bool]int{}
	for seed := range 40 {
		a := runA(seed)
		for _, b := range []*remade{runB(seed), runB(seed + 100)} {
			moves := movesOf(t, a, b)
			m := moves["total var"]
			if math.Abs(*m.Change) != 40 || m.errorA < 40 || m.errorB < 40 {
				continue
			}
			flips[a.Manifest.Seed == b.Manifest.Seed]++
			for _, figure := range []string{"total var", "total capital", "share of loan0 var", "share of loan1 var"} {
				if m := moves[figure]; *m.BeyondNoise {
					t.Errorf("seed %d: %s moves by %v, which is beyond a noise of %v", seed, figure, *m.Change, *m.Noise)
				}
			}
		}
	}
	if flips[true] == 0 || flips[false] == 0 {
		t.Errorf("the flips, by whether the runs had one seed, are %v", flips)
	}
}
